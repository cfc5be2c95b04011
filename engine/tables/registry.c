#include "tables/registry.h"

#include "base/ascii.h"

const bc_set *const *bc_registry_sets(const bibconv_registry *registry) {
    return (registry != NULL ? registry : &bc_built_in_registry)->sets;
}

const bc_encoding *const *bc_registry_encodings(const bibconv_registry *registry) {
    return (registry != NULL ? registry : &bc_built_in_registry)->encodings;
}

static const bc_set *find_set(const bc_set *const *sets, const char *name) {
    while (*sets != NULL && !bc_is_called(name, (*sets)->name, (*sets)->aliases)) {
        sets++;
    }
    return *sets;
}

const bc_set *bc_set_named(const bibconv_registry *registry, const char *name) {
    return find_set(bc_registry_sets(registry), name);
}

const bc_encoding *bc_encoding_named(const bibconv_registry *registry, const char *name) {
    const bc_encoding *const *encodings = bc_registry_encodings(registry);
    while (*encodings != NULL && !bc_is_called(name, (*encodings)->name, (*encodings)->aliases)) {
        encodings++;
    }
    return *encodings;
}

bool bc_combine_sets(bc_encoding *encoding, const bibconv_registry *registry,
                     const bc_set *const slots[BC_SLOTS], bool seven_bit) {
    bool has_loaded_set = false;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        has_loaded_set |= slots[slot] != NULL && slots[slot]->is_loaded;
    }
    /* Loading specs changes nothing for a combination that uses none of them. */
    *encoding = *(has_loaded_set ? registry : &bc_built_in_registry)->combination;
    encoding->seven_bit = seven_bit;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_set *set = slots[slot];
        if (set != NULL && has_loaded_set &&
            (set = find_set(registry->compiled_sets, set->name)) == NULL) {
            return false;
        }
        if (!bc_fits_slot(set, slot)) {
            return false;
        }
        encoding->slots[slot] = encoding->labelled_as[slot] = set;
    }
    return true;
}

void bc_use_seven_bits(bc_encoding *encoding) {
    if (!encoding->seven_bit) {
        encoding->seven_bit = true;
        encoding->encoder_tables = NULL;
    }
}
