#include "tables/registry.h"

#include "codec/reference.h"
#include "tables/repertoire.h"

BC_FUNCTION bool bc_encoding_compose(bc_encoding *encoding, const bc_set *const slots[BC_SLOTS],
                                     bool seven_bit) {
    *encoding = bc_composed_encoding;
    encoding->seven_bit = seven_bit;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_set *set = slots[slot];
        encoding->slots[slot] = set;
        /* In the left half, SPACE and DEL hide two positions of a 96-set, and are part of some
         * codes of a multibyte set. */
        if (set != NULL &&
            (set->shape == BC_SET_CONTROLS || (set->shape != BC_SET_94 && slot == 0))) {
            return false;
        }
    }
    return slots[0] != NULL;
}

BC_FUNCTION bool bc_encoding_spells_references(const bc_encoding *encoding) {
    bc_repertoire repertoire;
    bc_repertoire_init(&repertoire, encoding);
    for (const char *letter = BC_REFERENCE_ALPHABET; *letter != '\0'; letter++) {
        if (bc_repertoire_find(&repertoire, (uint8_t)*letter, BC_WAY_EXACT, BC_PLACE_NONE).place ==
            BC_PLACE_NONE) {
            return false;
        }
    }
    return true;
}

BC_FUNCTION bool bc_encoding_keeps_ascii(const bc_encoding *encoding) {
    return encoding->slots[0]->tables->is_ascii;
}
