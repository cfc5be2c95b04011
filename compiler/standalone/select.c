#include "standalone/select.h"

static bool is_own_set(const spec_encoding *encoding, const spec_set *set) {
    bool is_own = set == encoding->controls;
    for (size_t i = 0; i < MODEL_SLOTS; i++) {
        is_own |= set == encoding->slots[i];
    }
    for (size_t i = 0; i < encoding->call_count; i++) {
        is_own |= set == encoding->calls[i].set;
    }
    return is_own;
}

/* An encoder never writes a set that only a designation reaches, so it needs no inverse. */
static spec_set for_decoding_only(arena *memory, const spec_set *set) {
    spec_set copy = *set;
    copy.rows = arena_alloc(memory, set->row_count, sizeof *copy.rows);
    for (size_t i = 0; i < set->row_count; i++) {
        copy.rows[i] = set->rows[i];
        copy.rows[i].decode_only = true;
        copy.rows[i].accepts = copy.rows[i].translits = (code_points){0};
    }
    return copy;
}

static void repoint(spec_encoding *encoding, const spec_set *from, const spec_set *to) {
    if (encoding->controls == from) {
        encoding->controls = to;
    }
    for (size_t i = 0; i < MODEL_SLOTS; i++) {
        if (encoding->slots[i] == from) {
            encoding->slots[i] = to;
        }
    }
    for (size_t i = 0; i < encoding->call_count; i++) {
        if (encoding->calls[i].set == from) {
            encoding->calls[i].set = to;
        }
    }
}

model select_encoding(arena *memory, const model *specs, const spec_encoding *encoding) {
    spec_encoding *copy = arena_alloc(memory, 1, sizeof *copy);
    *copy = *encoding;
    copy->calls = arena_alloc(memory, encoding->call_count, sizeof *copy->calls);
    for (size_t i = 0; i < encoding->call_count; i++) {
        copy->calls[i] = encoding->calls[i];
    }
    model part = *specs;
    part.encodings = copy;
    part.encoding_count = 1;
    part.sets = arena_alloc(memory, specs->set_count, sizeof *part.sets);
    part.set_count = 0;
    for (size_t i = 0; i < specs->set_count; i++) {
        const spec_set *set = &specs->sets[i];
        if (is_own_set(encoding, set)) {
            part.sets[part.set_count] = *set;
            repoint(copy, set, &part.sets[part.set_count++]);
        } else if (encoding->iso_2022 && set->final[0] != '\0') {
            part.sets[part.set_count++] = for_decoding_only(memory, set);
        }
    }
    return part;
}
