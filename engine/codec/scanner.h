/* How re2c's scanners read their input. Its sentinel methods read one byte past the end, which a
 * caller's buffer may not have. So each scanner keeps an index `at`, and defines a YYPEEK() that
 * gives 0 from the end on. */
#ifndef BC_SCANNER_H
#define BC_SCANNER_H

#define YYCTYPE uint8_t
#define YYSKIP() (at++)
#define YYBACKUP() (backup = at)
#define YYRESTORE() (at = backup)

#endif
