#include "formats/unread_forms.h"

#include "formats/scan.h"

/*!include:re2c "scanner.re" */
/*!re2c
    pica_tag = [012] digit digit [A-Z@] ("/" digit{2,3})?;
*/

static bc_unread_form like_marc(const char *name) {
    return (bc_unread_form){name, name != NULL};
}

/* MARC may well come after Dublin Core or the like, in one wrapper. */
static bc_unread_form find_in_xml(bc_scan *scan, const uint8_t *at) {
    const char *other = NULL;
    const uint8_t *marker = at;
    while ((at = bc_scan_for_byte(scan, at, '<')) < scan->end) {
        /*!re2c
            open = "<" ([A-Za-z_] [A-Za-z0-9_.-]* ":")?;
            after = [ \t\r\n/>];

            open "datafield" blank+ "tag=" ["'] pica_tag ["']  { return like_marc("PICA XML"); }
            open ("controlfield" | "datafield") after          { return like_marc(NULL); }
            open "datensatz" after                             { return like_marc("MABxml"); }
            open ("oai_marc" | "fixfield" | "varfield") after  { return like_marc("oai_marc"); }
            open "d" digit{3} blank+ "i1="                     { return like_marc("TurboMARC"); }
            open "mods" "Collection"? after                    { other = "MODS"; continue; }
            open "dc" after                                    { other = "Dublin Core"; continue; }
            open "RDF" after                                   { other = "RDF/XML"; continue; }
            open 'ONIXMessage' after                           { other = "ONIX"; continue; }
            *                                                  { continue; }
        */
    }
    return (bc_unread_form){other, false};
}

static const char *name_json(bc_scan *scan, const uint8_t *at) {
    const uint8_t *marker = at;
    while ((at = bc_scan_for_byte(scan, at, '"')) < scan->end) {
        /*!re2c
            colon = blank* ":" blank*;

            ["] "fields" ["] colon "[" blank* "{" blank* ["] digit{3} ["]  { return NULL; }
            ["] ("controlfield" | "datafield") "s"? ["] colon "["
                | ["] "tag" ["] colon ["] digit{3} ["]
                    { return "a dialect of JSON other than MARC-in-JSON"; }
            *       { continue; }
        */
    }
    return NULL;
}

static const char *name_pica(bc_scan *scan, const uint8_t *at) {
    const uint8_t *marker = at;
    /*!re2c
        (printable{0,40} [\x1D\x1E] [\r\n]*){0,3} pica_tag " \x1F"  { return "normalized PICA+"; }
        pica_tag " $" printable+ [\r\n]+ pica_tag " $"              { return "plain PICA+"; }
        *                                                           { return NULL; }
    */
}

bc_unread_form bc_find_unread_form(const uint8_t *bytes, size_t size) {
    bc_scan scan = bc_scan_of(bytes, bytes + size);
    const uint8_t *at = bc_skip_padding(&scan, bytes);
    uint8_t first = bc_byte_at(&scan, at);
    return first == '<'                   ? find_in_xml(&scan, at)
           : first == '{' || first == '[' ? like_marc(name_json(&scan, at))
                                          : like_marc(name_pica(&scan, at));
}
