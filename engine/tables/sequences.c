#include "tables/sequences.h"

#include <stdlib.h>
#include <string.h>

static const char hex_digits[] = "0123456789ABCDEF";

static bc_sequence_match match_listed_code(const bc_sequences *table, const uint8_t *bytes,
                                           size_t size, bc_sequence *found) {
    bc_sequence_match best = BC_SEQUENCE_UNASSIGNED;
    for (size_t i = 0; i < table->code_count; i++) {
        const bc_sequence *code = &table->codes[i];
        if (code->bytes[0] != bytes[0]) {
            continue;
        }
        size_t shared = 1;
        while (shared < bc_least(size, code->size) && code->bytes[shared] == bytes[shared]) {
            shared++;
        }
        if (shared == code->size) {
            *found = *code;
            return BC_SEQUENCE_WHOLE;
        }
        best = shared == size || best == BC_SEQUENCE_CUT ? BC_SEQUENCE_CUT : BC_SEQUENCE_MALFORMED;
    }
    return best;
}

static bc_sequence spell_in_hex(const bc_sequences *table, uint32_t code_point) {
    bc_sequence code = {code_point, .bytes = {table->hex_lead}, .size = 1 + BC_HEX_DIGITS};
    for (size_t i = 0; i < BC_HEX_DIGITS; i++) {
        code.bytes[BC_HEX_DIGITS - i] = (uint8_t)hex_digits[code_point >> 4 * i & 15];
    }
    for (size_t i = 0; i < table->hex_mark_count; i++) {
        code.is_mark |=
            code_point >= table->hex_marks[i].first && code_point <= table->hex_marks[i].last;
    }
    return code;
}

/* A code for a C0 control would let text make a separator or an escape. */
static bool may_be_in_hex(uint32_t code_point) {
    return code_point >= ' ' && code_point != BC_DELETE && code_point <= 0xFFFF &&
           (code_point < 0xD800 || code_point > 0xDFFF);
}

static bc_sequence_match match_hex_code(const bc_sequences *table, const uint8_t *bytes,
                                        size_t size, bc_sequence *found) {
    uint32_t value = 0;
    for (size_t i = 1; i <= BC_HEX_DIGITS; i++) {
        if (i == size) {
            return BC_SEQUENCE_CUT;
        }
        int upper = bytes[i] >= 'a' && bytes[i] <= 'f' ? bytes[i] - 'a' + 'A' : bytes[i];
        const char *digit = memchr(hex_digits, upper, sizeof hex_digits - 1);
        if (digit == NULL) {
            return BC_SEQUENCE_MALFORMED;
        }
        value = value << 4 | (uint32_t)(digit - hex_digits);
    }
    /* A listed code overrides its digits, in whichever case they come. */
    const bc_sequence spelt = spell_in_hex(table, value);
    *found = spelt;
    return match_listed_code(table, spelt.bytes, spelt.size, found) == BC_SEQUENCE_WHOLE ||
                   may_be_in_hex(value)
               ? BC_SEQUENCE_WHOLE
               : BC_SEQUENCE_UNASSIGNED;
}

BC_FUNCTION bc_sequence_match bc_match_sequence(const bc_sequences *table, const uint8_t *bytes,
                                                size_t size, bc_sequence *found) {
    *found = (bc_sequence){table->singles[bytes[0]], .bytes = {bytes[0]}, .size = 1};
    if (found->code_point != 0) {
        return BC_SEQUENCE_WHOLE;
    }
    bc_sequence_match match = match_listed_code(table, bytes, size, found);
    if (match != BC_SEQUENCE_WHOLE && match != BC_SEQUENCE_CUT && table->hex_lead != 0 &&
        bytes[0] == table->hex_lead) {
        match = match_hex_code(table, bytes, size, found);
    }
    if (match == BC_SEQUENCE_CUT) {
        found->size = (uint8_t)size;
    }
    return match;
}

/* Sequences and substitutes both begin with their code point. */
static int by_leading_code_point(const void *left, const void *right) {
    return bc_compare_numbers(*(const uint32_t *)left, *(const uint32_t *)right);
}

BC_FUNCTION const bc_sequence *bc_listed_sequence(const bc_sequences *table, uint32_t code_point) {
    return bsearch(&code_point, table->written, table->written_count, sizeof *table->written,
                   by_leading_code_point);
}

BC_FUNCTION bool bc_hex_sequence(const bc_sequences *table, uint32_t code_point,
                                 bc_sequence *code) {
    if (table->hex_lead == 0 || !may_be_in_hex(code_point)) {
        return false;
    }
    bc_sequence listed;
    *code = spell_in_hex(table, code_point);
    return match_listed_code(table, code->bytes, code->size, &listed) != BC_SEQUENCE_WHOLE;
}

BC_FUNCTION const bc_substitute *bc_substitute_for(const bc_sequences *table, uint32_t code_point) {
    if (table->substitute_count == 0) {
        return NULL;
    }
    return bsearch(&code_point, table->substitutes, table->substitute_count,
                   sizeof *table->substitutes, by_leading_code_point);
}

BC_FUNCTION int bc_compare_compositions(const void *left, const void *right) {
    const bc_composition *a = left;
    const bc_composition *b = right;
    int order = bc_compare_numbers(a->first, b->first);
    return order != 0 ? order : bc_compare_numbers(a->second, b->second);
}

BC_FUNCTION uint32_t bc_compose_in_sequences(const bc_sequences *table, uint32_t first,
                                             uint32_t second) {
    if (table->composition_count == 0) {
        return 0;
    }
    const bc_composition key = {first, second, 0};
    const bc_composition *found = bsearch(&key, table->compositions, table->composition_count,
                                          sizeof key, bc_compare_compositions);
    return found != NULL ? found->composed : 0;
}
