/* Checks that the codes of an encoding with `escapes sequences` can be told apart, and inverted. */
#include <string.h>

#include "check/checker.h"

static bool starts_with(const byte_string *whole, const byte_string *start) {
    return whole->size >= start->size && memcmp(whole->bytes, start->bytes, start->size) == 0;
}

static bool has_byte(const byte_string *string, uint8_t byte) {
    return memchr(string->bytes, byte, string->size) != NULL;
}

/* ---- One line ---- */

static bool is_spacing_graphic(uint32_t code_point) {
    return code_point != ' ' && !is_control_character(code_point) &&
           bc_combining_class(code_point) == 0;
}

static const char *code_objection(const draft_code *code) {
    const draft_row *meaning = &code->meaning;
    const spec_row *row = &meaning->row;
    if (meaning->is_control || meaning->is_none || meaning->is_unassigned ||
        row->code_point == ' ' || is_control_character(row->code_point)) {
        return "a code stands for a graphic character or a mark";
    }
    if (row->accepts.count + row->translits.count + row->opens.count != 0 || row->closes != 0 ||
        row->bases != NULL || row->combining_class != 0) {
        return "the only attributes of a code are 'decode-only' and 'alone'";
    }
    if (row->is_mark && bc_combining_class(row->code_point) == 0) {
        return "this is not a mark: its combining class is 0";
    }
    if (row->alone != 0 && (!row->is_mark || !is_spacing_graphic(row->alone))) {
        return "'alone' goes with a mark, and names a spacing accent";
    }
    if (row->alone != 0 && code->bytes.size == 1 && code->bytes.bytes[0] < BC_HALF) {
        return "a mark of one ASCII byte cannot have 'alone'";
    }
    return NULL;
}

/* A line replaces the inherited one with the same bytes. */
static void add_code(checker *c, spec_sequences *all, size_t inherited, const draft_code *draft) {
    const char *objection = code_objection(draft);
    if (objection != NULL) {
        bc_complain(c->found, draft->meaning.value, "%s", objection);
        return;
    }
    const spec_row *row = &draft->meaning.row;
    spec_code code = {draft->bytes, row->code_point, row->alone, .is_mark = row->is_mark,
                      .decode_only = row->decode_only};
    for (size_t i = 0; i < inherited; i++) {
        spec_code *old = &all->codes[i];
        if (old->is_inherited && old->bytes.size == code.bytes.size &&
            starts_with(&old->bytes, &code.bytes)) {
            *old = code;
            return;
        }
    }
    *BC_ARENA_PUSH(c->memory, all->codes, all->code_count) = code;
}

/* ---- The lines together ---- */

static bool writes(const spec_code *code, uint32_t code_point) {
    return !code->decode_only && code_point != 0 &&
           (code->code_point == code_point || code->alone == code_point);
}

/* The mistake is shown at `code`, unless that is inherited. False if there is one. */
static bool check_codes_differ(checker *c, const spec_code *code, const spec_code *other) {
    location here = (code->is_inherited ? other : code)->bytes.where;
    location there = (code->is_inherited ? code : other)->bytes.where;
    if (starts_with(&code->bytes, &other->bytes) || starts_with(&other->bytes, &code->bytes)) {
        bc_complain_twice(c->found, here, there, "%s",
                          code->bytes.size == other->bytes.size
                              ? "this code is given twice"
                              : "one code cannot be the start of another");
        return false;
    }
    uint32_t shared = writes(other, code->code_point) ? code->code_point : code->alone;
    if (!code->decode_only && writes(other, shared)) {
        bc_complain_twice(c->found, here, there, "U+%04X has two codes; make one 'decode-only'",
                          shared);
        return false;
    }
    return true;
}

static void check_first_byte(checker *c, const byte_string *code) {
    if (code->size != 0 && code->bytes[0] == '?') {
        bc_complain(c->found, code->where,
                    "no code can begin with '?', which replaces what cannot be encoded");
    }
}

static size_t count_digits(const byte_string *code, const char *digits) {
    size_t count = 0;
    while (1 + count < code->size && strchr(digits, code->bytes[1 + count]) != NULL) {
        count++;
    }
    return count;
}

static void check_against_hex(checker *c, const spec_hex *hex, const byte_string *code) {
    if (hex->lead.size == 0 || code->bytes[0] != hex->lead.bytes[0]) {
        return;
    }
    bool overrides =
        code->size == 1 + BC_HEX_DIGITS && count_digits(code, "0123456789ABCDEF") == BC_HEX_DIGITS;
    if (!overrides && (code->size == 1 || count_digits(code, "0123456789ABCDEFabcdef") != 0)) {
        bc_complain_twice(c->found, code->where, hex->lead.where,
                          "a code that begins like a hexadecimal one must be a whole one, with "
                          "four digits in upper case");
    }
}

static bool is_mark_byte(const spec_sequences *all, uint8_t byte) {
    for (size_t i = 0; i < all->code_count; i++) {
        const spec_code *code = &all->codes[i];
        if (code->is_mark && code->bytes.size == 1 && code->bytes.bytes[0] == byte) {
            return true;
        }
    }
    return false;
}

static const char *prefix_objection(const spec_sequences *all) {
    const byte_string *prefixes = &all->prefixes;
    uint8_t last = prefixes->bytes[prefixes->size - 1];
    bool last_fits = is_mark_byte(all, last);
    bool has_every_mark = all->hex.mark_count == 0;
    for (size_t i = 0; i < all->code_count; i++) {
        const byte_string *code = &all->codes[i].bytes;
        has_every_mark &=
            !all->codes[i].is_mark || (code->size == 1 && has_byte(prefixes, code->bytes[0]));
        if (code->size > 1 && code->bytes[0] == last) {
            last_fits = true;
            if (has_byte(prefixes, code->bytes[1])) {
                return "no code can begin with two prefixes";
            }
        }
    }
    for (size_t i = 0; i + 1 < prefixes->size; i++) {
        if (memchr(prefixes->bytes + i + 1, prefixes->bytes[i], prefixes->size - i - 1) != NULL) {
            return "a prefix is given twice";
        }
        last_fits &= is_mark_byte(all, prefixes->bytes[i]);
    }
    if (!last_fits) {
        return "each prefix is a mark of one byte, but the last may be the first byte of codes";
    }
    return has_every_mark ? NULL : "every mark of the encoding must be one of its prefixes";
}

static void check_together(checker *c, const spec_sequences *all) {
    check_first_byte(c, &all->hex.lead);
    for (size_t i = 0; i < all->code_count; i++) {
        check_first_byte(c, &all->codes[i].bytes);
        check_against_hex(c, &all->hex, &all->codes[i].bytes);
        for (size_t k = 0; k < i && check_codes_differ(c, &all->codes[i], &all->codes[k]); k++) {
        }
    }
    const char *objection = all->prefixes.size != 0 ? prefix_objection(all) : NULL;
    if (objection != NULL) {
        bc_complain(c->found, all->prefixes.where, "%s", objection);
    }
}

void bc_check_sequences(checker *c, const draft_encoding *draft, spec_encoding *encoding) {
    const draft_sequences *own = &draft->sequences;
    spec_sequences *all = &encoding->sequences;
    const spec_sequences base = *all;
    size_t mistakes_before = c->found->count;
    all->codes = NULL;
    all->code_count = 0;
    for (size_t i = 0; i < base.code_count; i++) {
        spec_code *code = BC_ARENA_PUSH(c->memory, all->codes, all->code_count);
        *code = base.codes[i];
        code->is_inherited = true;
    }
    for (size_t i = 0; i < own->code_count; i++) {
        add_code(c, all, base.code_count, &own->codes[i]);
        if (all->code_count > MODEL_MAX_CODES) {
            bc_complain(c->found, own->codes[i].bytes.where,
                        "an encoding has at most %d 'code' lines", MODEL_MAX_CODES);
            return;
        }
    }
    all->hex = own->hex.lead.size != 0 ? own->hex : base.hex;
    all->prefixes = own->prefixes.size != 0 ? own->prefixes : base.prefixes;
    if (own->opener_count != 0) {
        all->openers = own->openers;
        all->opener_count = own->opener_count;
    }
    if (!draft->heading.damaged && c->found->count == mistakes_before) {
        check_together(c, all);
    }
}
