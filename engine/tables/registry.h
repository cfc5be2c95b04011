/* A registry: the sets and encodings that names are looked up in. It never changes once it is made,
 * so threads share it. Each function here takes NULL for the built-in one. */
#ifndef BC_REGISTRY_H
#define BC_REGISTRY_H

#include "base/arena.h"
#include "bibconv.h"
#include "tables/encoding.h"

struct bibconv_registry {
    /* Both end with NULL. A loaded registry has the user's first, and then each built-in one whose
     * name the user has not taken. */
    const bc_set *const *sets;
    const bc_encoding *const *encodings;
    const bc_encoding *combination; /* an encoding with empty slots, for a combination to fill */

    /* Of a loaded registry only. A user's rules can change what the marks of a standard set do, so
     * those sets are compiled again with the user's. These are the sets of that compilation. */
    const bc_set *const *compiled_sets;
    bc_arena memory;
};

extern const bibconv_registry bc_built_in_registry;

/* Both end with NULL. */
const bc_set *const *bc_registry_sets(const bibconv_registry *registry);
const bc_encoding *const *bc_registry_encodings(const bibconv_registry *registry);

/* By name or alias; NULL if there is none. */
const bc_set *bc_set_named(const bibconv_registry *registry, const char *name);
const bc_encoding *bc_encoding_named(const bibconv_registry *registry, const char *name);

/* An ISO 2022 encoding of the given sets, without a name or encoder tables. False if G0 is missing
 * or a set cannot go in its slot. */
bool bc_combine_sets(bc_encoding *encoding, const bibconv_registry *registry,
                     const bc_set *const slots[BC_SLOTS], bool seven_bit);

/* Makes a copy of an ISO 2022 encoding write shifts instead of high bytes. */
void bc_use_seven_bits(bc_encoding *encoding);

#endif
