/* What can be told from one row. */
#include <string.h>
#include <utf8proc.h>

#include "check/checker.h"

/* Some vendors' three-byte codes stray outside the graphic range. They can be read, as long as
 * they hold no byte that ends a line or field or that shifts. */
static bool is_three_byte_code(const spec_row *row) {
    if (row->code >> 16 <= 0x20) {
        return false;
    }
    for (int shift = 0; shift < 24; shift += 8) {
        uint32_t byte = row->code >> shift & 0xFF;
        bool is_graphic = byte > 0x20 && byte < 0x7F;
        bool is_harmless = byte < 0x80 && byte >= 0x10 && !strchr("\x1B\x1D\x1E\x1F", (int)byte);
        if (!is_graphic && !(row->decode_only && is_harmless)) {
            return false;
        }
    }
    return true;
}

static bool check_position(checker *c, spec_row *row, bc_set_shape shape) {
    static const char *const ranges[] = {
        [BC_SET_94] = "a set of 94 has the positions 2/1 to 7/14, or 10/1 to 15/14",
        [BC_SET_96] = "a set of 96 has the positions 2/0 to 7/15, or 10/0 to 15/15",
        [BC_SET_MULTIBYTE] = "a three-byte code has three bytes from 21 to 7E, such as 0x213021",
        [BC_SET_CONTROLS] = "a set of controls has the positions 8/0 to 9/15",
        [BC_SET_128] = "a set of 128 has the positions 0x80 to 0xFF"};
    /* Many standards print their table in the right half. */
    if (shape != BC_SET_128 && row->code >= 0xA0 && row->code <= 0xFF) {
        row->code -= 0x80;
    }
    const bool fits[] = {[BC_SET_94] = row->code > 0x20 && row->code < 0x7F,
                         [BC_SET_96] = row->code >= 0x20 && row->code <= 0x7F,
                         [BC_SET_MULTIBYTE] = is_three_byte_code(row),
                         [BC_SET_CONTROLS] = row->code >= 0x80 && row->code <= 0x9F,
                         [BC_SET_128] = row->code >= 0x80 && row->code <= 0xFF};
    if (!fits[shape]) {
        bc_complain(c->found, row->where, "%s", ranges[shape]);
    }
    return fits[shape];
}

static bool check_kind(checker *c, const draft_row *draft, bc_set_shape shape) {
    if (shape == BC_SET_CONTROLS && !draft->is_control) {
        bc_complain(c->found, draft->kind, "every row of a set of controls says 'control'");
    } else if (shape != BC_SET_CONTROLS && draft->is_control) {
        bc_complain(c->found, draft->kind, "a control belongs in a set with 'shape controls'");
    } else if (shape == BC_SET_MULTIBYTE && draft->row.is_mark) {
        bc_complain(c->found, draft->kind, "a three-byte set cannot have marks");
    } else if (shape == BC_SET_128 && draft->row.is_mark) {
        bc_complain(c->found, draft->kind,
                    "a code page has its marks after their letter, so leave out 'mark'");
    } else if (draft->is_none && !draft->is_control) {
        bc_complain(c->found, draft->value,
                    "only a control can be 'none'; give this character a private-use code point");
    } else {
        return true;
    }
    return false;
}

/* C0, SPACE and DEL pass through every encoding, so no table may claim them. */
static void check_meaning(checker *c, const draft_row *draft, uint32_t code_point) {
    if (draft->is_control && code_point < 0x80) {
        bc_complain(c->found, draft->value, "a control cannot stand for U+%04X, which is ASCII",
                    code_point);
    } else if (!draft->is_control && (code_point == ' ' || is_control_character(code_point))) {
        bc_complain(c->found, draft->value,
                    "a graphic character cannot stand for U+%04X, which is %s", code_point,
                    code_point == ' ' ? "SPACE" : "a control");
    } else if (draft->is_control && bc_combining_class(code_point) != 0) {
        bc_complain(c->found, draft->value, "a control cannot stand for U+%04X, which is a mark",
                    code_point);
    }
}

static bool is_private_use(uint32_t code_point) {
    return utf8proc_category((utf8proc_int32_t)code_point) == UTF8PROC_CATEGORY_CO;
}

static void check_other_spellings(checker *c, const draft_row *draft, code_points list) {
    if (list.count > 0 && (draft->row.decode_only || draft->is_none)) {
        bc_complain(c->found, draft->value,
                    "encoders never write this row, so it cannot have 'accept' or 'translit'");
        return;
    }
    bool combines = draft->row.is_mark || bc_combining_class(draft->row.code_point) != 0;
    for (size_t i = 0; i < list.count; i++) {
        uint32_t other = list.items[i];
        check_meaning(c, draft, other);
        if (!is_private_use(other) && combines != (bc_combining_class(other) != 0)) {
            bc_complain(c->found, draft->value, "U+%04X and U+%04X must both be marks, or neither",
                        draft->row.code_point, other);
        }
    }
}

static const spec_double *resolve_double(checker *c, const draft_row *draft, uint32_t whole) {
    for (size_t i = 0; i < c->specs->double_count; i++) {
        if (c->specs->doubles[i].whole == whole) {
            return &c->specs->doubles[i];
        }
    }
    bc_complain(c->found, draft->value, "no 'double' line declares U+%04X", whole);
    return NULL;
}

static void check_halves(checker *c, const draft_row *draft) {
    const spec_row *row = &draft->row;
    if (row->opens.count > BC_MAX_DOUBLES) {
        bc_complain(c->found, draft->value, "a mark opens at most %d double diacritics",
                    BC_MAX_DOUBLES);
        return;
    }
    bool is_left = row->opens.count == 0;
    for (size_t i = 0; i < row->opens.count; i++) {
        const spec_double *rule = resolve_double(c, draft, row->opens.items[i]);
        is_left |= rule == NULL || rule->left == row->code_point;
    }
    if (!is_left) {
        bc_complain(c->found, draft->value, "U+%04X is not the left half of what it opens",
                    row->code_point);
    }
    const spec_double *closed = row->closes != 0 ? resolve_double(c, draft, row->closes) : NULL;
    if (closed != NULL && closed->right != row->code_point) {
        bc_complain(c->found, draft->value, "the right half of U+%04X is U+%04X", closed->whole,
                    closed->right);
    }
}

static void check_class(checker *c, draft_row *draft) {
    spec_row *row = &draft->row;
    bool is_declared = draft->combining_class.file != NULL;
    if (row->code_point > 0xFFFF) {
        bc_complain(c->found, draft->value, "a mark cannot be above U+FFFF");
    } else if (is_private_use(row->code_point)) {
        if (!is_declared) {
            bc_complain(
                c->found, draft->value,
                "a private-use mark needs 'class 230' (above), 'class 220' (below) or another");
        }
    } else if (is_declared) {
        bc_complain(c->found, draft->combining_class,
                    "only a private-use mark has 'class'; Unicode gives the class of U+%04X",
                    row->code_point);
    } else {
        row->combining_class = bc_combining_class(row->code_point);
        if (row->combining_class == 0) {
            bc_complain(c->found, draft->value, "U+%04X is not a mark: its combining class is 0",
                        row->code_point);
        }
    }
}

static void check_mark(checker *c, draft_row *draft) {
    const spec_row *row = &draft->row;
    check_class(c, draft);
    check_halves(c, draft);
    if (row->alone == 0) {
        return;
    }
    check_meaning(c, draft, row->alone);
    if (row->bases == NULL) {
        bc_complain(c->found, draft->value, "'alone' needs 'bases'");
    } else if (bc_combining_class(row->alone) != 0) {
        bc_complain(c->found, draft->value, "'alone' names a spacing accent, but U+%04X is a mark",
                    row->alone);
    }
}

bool bc_check_row(checker *c, draft_row *draft, bc_set_shape shape) {
    spec_row *row = &draft->row;
    if (!check_position(c, row, shape)) {
        return false;
    }
    if (draft->is_unassigned) {
        return true;
    }
    if (!check_kind(c, draft, shape)) {
        return false;
    }
    /* Code pages have the C1 controls among their letters. */
    if (!draft->is_none && !(shape == BC_SET_128 && row->code_point >= 0x80)) {
        check_meaning(c, draft, row->code_point);
    }
    check_other_spellings(c, draft, row->accepts);
    check_other_spellings(c, draft, row->translits);
    if (row->is_mark) {
        check_mark(c, draft);
    } else if (row->combining_class != 0 || row->opens.count > 0 || row->closes != 0 ||
               row->bases != NULL || row->alone != 0) {
        bc_complain(c->found, draft->value,
                    "only a mark can have 'class', 'opens', 'closes', 'bases' or 'alone'");
    }
    return true;
}
