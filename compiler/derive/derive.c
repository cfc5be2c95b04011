#include "derive/derive.h"

#include "derive/deriver.h"
#include "tables/build.h"

static bc_encoding *derive_encoding(const deriver *d, const spec_encoding *spec) {
    bc_encoding *encoding = bc_arena_alloc(d->memory, 1, sizeof *encoding);
    *encoding = (bc_encoding){.name = spec->name,
                              .title = spec->title,
                              .aliases = spec->aliases,
                              .controls = derived_set(d, spec->controls),
                              .iso_2022 = spec->escapes == ESCAPES_ISO_2022,
                              .seven_bit = spec->seven_bit,
                              .references = spec->references,
                              .replacement = spec->replacement,
                              .rules = d->rules};
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        encoding->slots[slot] = derived_set(d, spec->slots[slot]);
        encoding->labelled_as[slot] = derived_set(d, spec->labelled_as[slot]);
    }
    encoding->calls = bc_derive_calls(d, spec, &encoding->call_count);
    return encoding;
}

/* ISO 2022 encodings all know the same escapes, unless a set has taken over another's. */
static const bc_encoding *derive_named_encoding(const deriver *d, const spec_encoding *spec,
                                                const bc_escapes *iso_2022) {
    bc_encoding *encoding = derive_encoding(d, spec);
    if (spec->escapes == ESCAPES_SEQUENCES) {
        encoding->sequences = bc_derive_sequences(d, spec);
        return encoding;
    }
    if (spec->escapes != ESCAPES_NONE) {
        bool is_usual = spec->escapes == ESCAPES_ISO_2022 && spec->takeover_count == 0;
        encoding->escapes = is_usual ? iso_2022 : bc_derive_escapes(d, spec);
    }
    encoding->encoder_tables = bc_build_encoder_tables(d->memory, encoding);
    return encoding;
}

bibconv_registry bc_derive(bc_arena *memory, const model *specs) {
    deriver d = {memory, specs, bc_derive_rules(memory, specs),
                 bc_arena_alloc(memory, specs->set_count, sizeof(bc_set))};
    for (size_t i = 0; i < specs->set_count; i++) {
        d.sets[i] = bc_derive_set(&d, &specs->sets[i]);
    }
    bc_encoding *combination = derive_encoding(&d, &specs->combination);
    combination->escapes = bc_derive_escapes(&d, &specs->combination);

    const bc_set **sets = bc_arena_alloc(memory, specs->set_count + 1, sizeof(bc_set *));
    const bc_encoding **encodings =
        bc_arena_alloc(memory, specs->encoding_count + 1, sizeof(bc_encoding *));
    bibconv_registry derived = {.sets = sets, .encodings = encodings, .combination = combination};
    for (int code_pages = 0; code_pages < 2; code_pages++) {
        for (size_t i = 0; i < specs->set_count; i++) {
            if ((d.sets[i].shape == BC_SET_128) == code_pages) {
                *sets++ = &d.sets[i];
            }
        }
        for (size_t i = 0; i < specs->encoding_count; i++) {
            if ((specs->encodings[i].escapes == ESCAPES_NONE) == code_pages) {
                *encodings++ =
                    derive_named_encoding(&d, &specs->encodings[i], combination->escapes);
            }
        }
    }
    return derived;
}
