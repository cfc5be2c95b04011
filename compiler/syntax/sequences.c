#include "syntax/sequences.h"

#include "syntax/row.h"

/* Controls, SPACE and DEL pass through every encoding, so no code may hold one. */
static bool add_byte(parser *p, location where, uint32_t byte, byte_string *string, size_t most) {
    if (byte <= ' ' || byte == BC_DELETE || byte > 0xFF) {
        bc_complain(p->found, where, "a byte here is from 0x21 to 0xFF, and not 0x7F");
        return false;
    }
    if (string->size == most) {
        bc_complain(p->found, where, "this has at most %zu byte%s", most, most == 1 ? "" : "s");
        return false;
    }
    string->bytes[string->size++] = (uint8_t)byte;
    return true;
}

static bool take_ascii(parser *p, byte_string *string, size_t most) {
    word text;
    if (!bc_take_string(p, &text)) {
        return false;
    }
    if (text.text[0] == '\0') {
        bc_complain(p->found, text.where, "this text is empty");
        return false;
    }
    for (const uint8_t *at = (const uint8_t *)text.text; *at != '\0'; at++) {
        if (*at >= BC_HALF) {
            bc_complain(p->found, text.where,
                        "only ASCII can be given as text; write other bytes as 0xE5 is");
            return false;
        }
        if (!add_byte(p, text.where, *at, string, most)) {
            return false;
        }
    }
    return true;
}

/* bytes = (string | position)+ */
static bool take_bytes(parser *p, byte_string *string, size_t most) {
    *string = (byte_string){.where = p->next.where};
    for (;;) {
        if (p->next.kind == TOKEN_STRING) {
            if (!take_ascii(p, string, most)) {
                return false;
            }
        } else if (p->next.kind == TOKEN_POSITION) {
            if (!add_byte(p, p->next.where, p->next.value, string, most)) {
                return false;
            }
            bc_advance(p);
        } else {
            return string->size != 0 || bc_expected(p, "bytes, such as \"@*\" or 0x9F 0x81");
        }
    }
}

/* The statements of the open encoding, which now has one. */
static draft_sequences *open_sequences(parser *p) {
    draft_sequences *draft = &p->encoding->sequences;
    if (draft->first.file == NULL) {
        draft->first = p->keyword;
    }
    return draft;
}

/* "code" bytes meaning */
bool bc_take_code(parser *p) {
    draft_sequences *draft = open_sequences(p);
    draft_code code = {0};
    if (!take_bytes(p, &code.bytes, BC_MAX_SEQUENCE) || !bc_take_meaning(p, &code.meaning)) {
        return false;
    }
    *BC_ARENA_PUSH(p->memory, draft->codes, draft->code_count) = code;
    return true;
}

/* range = code-point "to" code-point */
static bool take_range(parser *p, bc_code_range *range) {
    location where = p->next.where;
    if (!bc_take_code_point(p, &range->first) ||
        !(bc_skip_word(p, "to") || bc_expected(p, "'to'")) ||
        !bc_take_code_point(p, &range->last)) {
        return false;
    }
    if (range->first < 0xA0 || range->first > range->last || range->last > 0xFFFF) {
        bc_complain(p->found, where, "a range of marks goes upwards, within U+00A0 to U+FFFF");
        return false;
    }
    return true;
}

/* "hex" bytes ("marks" range+)? */
bool bc_take_hex(parser *p) {
    spec_hex *hex = &open_sequences(p)->hex;
    if (!bc_is_first(p, hex->lead.where) || !take_bytes(p, &hex->lead, 1)) {
        return false;
    }
    for (bool more = bc_skip_word(p, "marks"); more; more = p->next.kind == TOKEN_CODE_POINT) {
        if (hex->mark_count == LIST_MAX_ITEMS) {
            bc_complain(p->found, p->next.where, "a list has at most %d items", LIST_MAX_ITEMS);
            return false;
        }
        if (!take_range(p, BC_ARENA_PUSH(p->memory, hex->marks, hex->mark_count))) {
            return false;
        }
    }
    return true;
}

/* "prefixes" bytes */
bool bc_take_prefixes(parser *p) {
    byte_string *prefixes = &open_sequences(p)->prefixes;
    return bc_is_first(p, prefixes->where) && take_bytes(p, prefixes, BC_MAX_PREFIXES);
}

/* "verbatim" "after" string+ */
bool bc_take_verbatim(parser *p) {
    draft_sequences *draft = open_sequences(p);
    if (!bc_is_first(p, draft->opener_count != 0 ? draft->openers[0].where : (location){0}) ||
        !(bc_skip_word(p, "after") || bc_expected(p, "'after'"))) {
        return false;
    }
    do {
        if (draft->opener_count == LIST_MAX_ITEMS) {
            bc_complain(p->found, p->next.where, "a list has at most %d items", LIST_MAX_ITEMS);
            return false;
        }
        byte_string opener = {.where = p->next.where};
        if (!take_ascii(p, &opener, BC_MAX_OPENER)) {
            return false;
        }
        *BC_ARENA_PUSH(p->memory, draft->openers, draft->opener_count) = opener;
    } while (!bc_at_line_end(p));
    return true;
}
