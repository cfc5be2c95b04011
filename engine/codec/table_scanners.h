/* The scanners for encodings that are loaded at run time, when there is no re2c to generate any.
 * They find designations in the table of the encoding's bc_escapes. */
#ifndef BC_TABLE_SCANNERS_H
#define BC_TABLE_SCANNERS_H

#include "tables/encoding.h"

extern const bc_scanners bc_iso_2022_table_scanners;
extern const bc_scanners bc_marc_8_table_scanners;

#endif
