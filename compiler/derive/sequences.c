/* The tables of an encoding with `escapes sequences`: its codes laid over its two sets. */
#include <stdlib.h>
#include <string.h>

#include "base/ascii.h"
#include "derive/deriver.h"
#include "tables/combining_class.h"
#include "tables/normal_tables.h"

typedef struct builder {
    bc_arena *memory;
    const spec_sequences *spec;
    const bc_chart *upper; /* empty if there is no G1 */
    bc_sequences *table;
    bool is_taken[2 * BC_HALF]; /* the byte begins a code, so it is not its set's character */
    bc_sequence *written;
    bc_substitute *substitutes;
    size_t substitute_count;
} builder;

static int by_code_point(const void *left, const void *right) {
    return bc_compare_numbers(*(const uint32_t *)left, *(const uint32_t *)right);
}

static bc_sequence sequence_of(const spec_code *code) {
    bc_sequence made = {code->code_point, code->alone, .size = (uint8_t)code->bytes.size,
                        .is_mark = code->is_mark};
    memcpy(made.bytes, code->bytes.bytes, code->bytes.size);
    return made;
}

/* ---- Codes ---- */

/* Of two codes for a character, the first that comes here is written. */
static void add_written(builder *b, bc_sequence code) {
    for (size_t i = 0; i < b->table->written_count; i++) {
        if (b->written[i].code_point == code.code_point) {
            return;
        }
    }
    b->written[b->table->written_count++] = code;
    if (code.size == 1 && code.bytes[0] == code.code_point && code.code_point < BC_HALF) {
        b->table->writes_itself[code.code_point] = 1;
    }
}

static void add_codes(builder *b) {
    bc_sequences *table = b->table;
    bc_sequence *codes = NULL;
    for (size_t i = 0; i < b->spec->code_count; i++) {
        bc_sequence code = sequence_of(&b->spec->codes[i]);
        b->is_taken[code.bytes[0]] = true;
        if (code.size == 1 && !code.is_mark) {
            table->singles[code.bytes[0]] = code.code_point;
        } else {
            *BC_ARENA_PUSH(b->memory, codes, table->code_count) = code;
        }
        if (b->spec->codes[i].decode_only) {
            continue;
        }
        add_written(b, code);
        if (code.alone != 0) {
            code.bytes[code.size++] = ' ';
            code.code_point = code.alone;
            code.alone = 0;
            code.is_mark = false;
            add_written(b, code);
        }
    }
    table->codes = codes;
}

static void add_plain_byte(builder *b, uint32_t byte, uint32_t code_point, bool decode_only) {
    if (b->is_taken[byte]) {
        return;
    }
    b->table->singles[byte] = code_point;
    if (!decode_only) {
        add_written(b, (bc_sequence){code_point, .bytes = {(uint8_t)byte}, .size = 1});
    }
}

static void add_plain_bytes(builder *b) {
    bc_sequences *table = b->table;
    table->keeps_ascii = true;
    for (uint32_t byte = ' '; byte < BC_DELETE; byte++) {
        add_plain_byte(b, byte, byte, false);
        table->keeps_ascii &= table->writes_itself[byte] != 0;
    }
    for (size_t i = 0; i < b->upper->row_count; i++) {
        const bc_chart_row *row = &b->upper->rows[i];
        add_plain_byte(b, row->code, row->code_point, row->decode_only);
    }
    qsort(b->written, table->written_count, sizeof *b->written, by_code_point);
    table->written = b->written;
}

/* ---- Characters that have no code ---- */

static bool has_code(const bc_sequences *table, uint32_t code_point) {
    bc_sequence unused;
    return bc_listed_sequence(table, code_point) != NULL ||
           bc_hex_sequence(table, code_point, &unused);
}

/* Appends characters with codes that are canonically this one. False if there are none. */
static bool add_parts(const bc_sequences *table, uint32_t code_point, bc_substitute *substitute,
                      size_t *count) {
    if (has_code(table, code_point) && *count < BC_MAX_SUBSTITUTE) {
        substitute->parts[(*count)++] = code_point;
        return true;
    }
    const bc_decomposition *whole = bc_decomposition_of(code_point);
    for (size_t i = 0; whole != NULL && i < BC_MAX_DECOMPOSITION && whole->parts[i] != 0; i++) {
        if (!add_parts(table, whole->parts[i], substitute, count)) {
            return false;
        }
    }
    return whole != NULL;
}

/* Of two substitutes for a character, the first that comes here is written. */
static void add_substitute(builder *b, uint32_t from, uint32_t to, bool is_look_alike) {
    bc_substitute made = {from, .is_look_alike = is_look_alike};
    size_t count = 0;
    if (has_code(b->table, from) || !add_parts(b->table, to, &made, &count)) {
        return;
    }
    for (size_t i = 0; i < b->substitute_count; i++) {
        if (b->substitutes[i].code_point == from) {
            return;
        }
    }
    *BC_ARENA_PUSH(b->memory, b->substitutes, b->substitute_count) = made;
}

static void add_fallbacks(builder *b, bc_mapping_kind kind) {
    for (size_t i = 0; i < b->upper->fallback_count; i++) {
        const bc_fallback *fallback = &b->upper->fallbacks[i];
        if (fallback->kind == kind && !b->is_taken[fallback->code]) {
            add_substitute(b, fallback->code_point, b->table->singles[fallback->code],
                           kind == BC_MAPS_SIMILAR);
        }
    }
}

static void add_substitutes(builder *b, const bc_rules *rules) {
    add_fallbacks(b, BC_MAPS_ACCEPTED);
    for (size_t i = 0; i < bc_decomposition_count; i++) {
        add_substitute(b, bc_decompositions[i].code_point, bc_decompositions[i].code_point, false);
    }
    add_fallbacks(b, BC_MAPS_SIMILAR);
    for (size_t i = 0; i < rules->translit_count; i++) {
        add_substitute(b, rules->translits[i].from, rules->translits[i].to, true);
    }
    if (b->substitutes != NULL) {
        qsort(b->substitutes, b->substitute_count, sizeof *b->substitutes, by_code_point);
    }
    b->table->substitutes = b->substitutes;
    b->table->substitute_count = b->substitute_count;
}

/* So that NFD is written with the letters that the encoding has whole. */
static void add_compositions(builder *b) {
    bc_sequences *table = b->table;
    bc_composition *all = NULL;
    for (size_t i = 0; i < table->written_count; i++) {
        const bc_decomposition *found = bc_decomposition_of(table->written[i].code_point);
        if (found != NULL && found->parts[1] != 0 && found->parts[2] == 0 &&
            bc_combining_class(found->parts[0]) == 0 && !table->written[i].is_mark) {
            *BC_ARENA_PUSH(b->memory, all, table->composition_count) =
                (bc_composition){found->parts[0], found->parts[1], found->code_point};
        }
    }
    if (all != NULL) {
        qsort(all, table->composition_count, sizeof *all, bc_compare_compositions);
    }
    table->compositions = all;
}

/* ---- Context ---- */

static void add_prefixes(builder *b) {
    bc_sequences *table = b->table;
    const byte_string *prefixes = &b->spec->prefixes;
    memcpy(table->prefixes, prefixes->bytes, prefixes->size);
    table->prefix_count = prefixes->size;
    for (size_t i = 0; prefixes->size != 0 && i < table->code_count; i++) {
        const bc_sequence *code = &table->codes[i];
        if (!code->is_mark && code->bytes[0] == prefixes->bytes[prefixes->size - 1]) {
            table->lead_prefix = code->bytes[0];
        }
    }
}

static void add_openers(builder *b) {
    bc_opener *openers = NULL;
    for (size_t i = 0; i < b->spec->opener_count; i++) {
        const byte_string *given = &b->spec->openers[i];
        bc_opener made = {0, 0};
        for (size_t k = 0; k < given->size; k++) {
            made.text = made.text << 8 | (uint8_t)bc_ascii_lower((char)given->bytes[k]);
            made.mask = made.mask << 8 | 0xFF;
        }
        *BC_ARENA_PUSH(b->memory, openers, b->table->opener_count) = made;
    }
    b->table->openers = openers;
}

const bc_sequences *bc_derive_sequences(const deriver *d, const spec_encoding *spec) {
    static const bc_chart no_chart = {.row_count = 0};
    const bc_set *upper = derived_set(d, spec->slots[1]);
    const spec_hex *hex = &spec->sequences.hex;
    builder b = {d->memory, &spec->sequences, upper != NULL ? upper->chart : &no_chart,
                 .table = bc_arena_alloc(d->memory, 1, sizeof(bc_sequences))};
    /* A code may be written for its mark, and for the accent that it is alone. */
    b.written =
        bc_arena_alloc(d->memory, 2 * (spec->sequences.code_count + BC_HALF), sizeof *b.written);
    b.table->hex_lead = hex->lead.bytes[0];
    b.table->hex_marks = hex->marks;
    b.table->hex_mark_count = hex->mark_count;
    b.is_taken[b.table->hex_lead] = true;
    add_codes(&b);
    add_plain_bytes(&b);
    add_substitutes(&b, d->rules);
    add_compositions(&b);
    add_prefixes(&b);
    add_openers(&b);
    return b.table;
}
