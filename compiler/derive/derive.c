#include "derive/derive.h"

const derived *derive(arena *memory, const model *specs) {
    derived *facts = arena_alloc(memory, 1, sizeof *facts);
    facts->specs = specs;
    derive_characters(memory, facts);
    derive_mark_kinds(facts);
    facts->fast = arena_alloc(memory, specs->encoding_count, sizeof *facts->fast);
    for (size_t i = 0; i < specs->encoding_count; i++) {
        derive_fast_tables(memory, facts, &specs->encodings[i], &facts->fast[i]);
    }
    return facts;
}
