/* What the scanners of the textual forms share. A function that scans has a bc_scan *scan, and the
 * pointers `at` and `marker`. Past the end it sees NUL, which no rule of several bytes takes. */
/*!re2c
    re2c:api = custom;
    re2c:api:style = free-form;
    re2c:yyfill:enable = 0;
    re2c:bit-vectors = 1;
    re2c:define:YYCTYPE = "uint8_t";
    re2c:define:YYPEEK = "bc_byte_at(scan, at)";
    re2c:define:YYSKIP = "at++;";
    re2c:define:YYBACKUP = "marker = at;";
    re2c:define:YYRESTORE = "at = marker;";

    any = [^\x00];
    blank = [ \t\r\n];
    digit = [0-9];
    hex = [0-9A-Fa-f];
    printable = [\x20-\x7E];
    bom = "\xEF\xBB\xBF";
*/
