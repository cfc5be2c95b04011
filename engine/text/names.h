/* What the name of an encoding means. */
#ifndef BC_NAMES_H
#define BC_NAMES_H

#include "base/ascii.h"
#include "tables/registry.h"
#include "unicode/form.h"

enum {
    BC_MAX_NAME = 256 /* bytes, with the NUL; a longer name is unknown */
};

typedef enum bc_name_kind {
    BC_NAME_COMPILED,  /* from the specs: named, or a combination of sets; see also `sequences` */
    BC_NAME_CODE_PAGE, /* from the specs too, but without escapes or references */
    BC_NAME_UTF8,
    BC_NAME_WIDE,  /* UTF-16 or UTF-32 */
    BC_NAME_SYSTEM /* known to the system's iconv(3) */
} bc_name_kind;

typedef struct bc_name {
    bc_name_kind kind;
    bc_encoding encoding; /* if it is from the specs */
    bc_wide_form wide;    /* if BC_NAME_WIDE */
    bool ignore;          /* the name ended in //IGNORE */
    bool translit;        /* the name ended in //TRANSLIT */
    /* Without those endings, in lower case, and itself a name of the same meaning: "marc-8",
     * "iso-5428,7bit", "g0=iso-646,g1=iso-6438", "utf-8", a code page as it was spelt, or
     * a spelling that iconv_open() takes. */
    char canonical[BC_MAX_NAME];
} bc_name;

/* False if `text` names no encoding. The system is asked only about names that are not ours. */
bool bc_name_parse(bc_name *name, const bibconv_registry *registry, const char *text);

/* The name of a combination, as if it had been spelt out: that of a named encoding if one has the
 * same sets, and 7-bit if there is only G0. False if the sets cannot be combined so. */
bool bc_name_of_sets(bc_name *name, const bibconv_registry *registry,
                     const bc_set *const slots[BC_SLOTS], bool seven_bit);

#endif
