/* What the fast paths of an encoder may write for one character: just what the general path would.
 * A character whose result depends on more than its own marks gets no entry. */
#ifndef BC_FAST_ENTRY_H
#define BC_FAST_ENTRY_H

#include "tables/encoder_tables.h"

/* The formats are those of encoder_tables.h. Each is zero if that path must not take it. */
typedef struct bc_fast_entry {
    uint32_t letter;
    uint32_t ordered;
    bc_units units;
} bc_fast_entry;

/* An encoding, and the facts about it that every entry depends on. */
typedef struct bc_entry_context {
    const bc_encoding *encoding;
    const bc_repertoire *repertoire;
    uint32_t last_second;                      /* the highest of any composition */
    bool has_free_marks;                       /* which may sit on any letter */
    bool has_own_marks[BC_PLACE_CONTROLS + 1]; /* a letter there takes other codes for its marks */
} bc_entry_context;

bc_entry_context bc_make_entry_context(const bc_encoding *encoding,
                                       const bc_repertoire *repertoire);

/* For a code point up to U+FFFF. */
bc_fast_entry bc_make_fast_entry(const bc_entry_context *context, uint32_t code_point);

BC_INLINE bool bc_is_one_unit(const bc_units *units) {
    return units->classes[0] != BC_CLASS_NONE && units->classes[0] != BC_CLASS_COMPOSES &&
           units->classes[1] == BC_CLASS_NONE;
}

BC_INLINE bool bc_is_bare_base(const bc_units *units) {
    return bc_is_one_unit(units) &&
           (units->classes[0] & (BC_CLASS_MARK | BC_CLASS_KIND)) == BC_CLASS_BASE;
}

#endif
