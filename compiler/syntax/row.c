#include "syntax/row.h"

#include <string.h>

typedef enum attribute {
    DECODE_ONLY,
    ACCEPT,
    TRANSLIT,
    CLASS,
    OPENS,
    CLOSES,
    BASES,
    ALONE
} attribute;

static const char *const attributes[] = {"decode-only", "accept", "translit", "class",
                                         "opens",       "closes", "bases",    "alone"};

static bool take_class(parser *p, draft_row *draft) {
    size_t number;
    draft->combining_class = p->next.where;
    if (!bc_take_number(p, &number)) {
        return false;
    }
    if (number < 1 || number > 254) {
        bc_complain(p->found, draft->combining_class, "a combining class is from 1 to 254");
        return false;
    }
    draft->row.combining_class = (uint8_t)number;
    return true;
}

static bool take_bases(parser *p, spec_row *row) {
    word letters;
    if (!bc_take_string(p, &letters)) {
        return false;
    }
    size_t length = strspn(letters.text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
    if (length == 0 || length > 52 || letters.text[length] != '\0') {
        bc_complain(p->found, letters.where, "'bases' lists ASCII letters, such as \"AEae\"");
        return false;
    }
    row->bases = letters.text;
    return true;
}

/* attribute = "decode-only" | ("accept" | "translit" | "opens") code-points | "class" number
 *           | ("closes" | "alone") code-point | "bases" string */
static bool take_attribute(parser *p, draft_row *draft, unsigned *seen) {
    location at = p->next.where;
    size_t choice;
    if (!bc_take_choice(p, "attribute", NAMES(attributes), &choice)) {
        return false;
    }
    if (*seen & 1U << choice) {
        bc_complain(p->found, at, "this row already has '%s'", attributes[choice]);
        return false;
    }
    *seen |= 1U << choice;
    spec_row *row = &draft->row;
    switch ((attribute)choice) {
    case DECODE_ONLY:
        row->decode_only = true;
        return true;
    case ACCEPT:
        return bc_take_code_points(p, &row->accepts);
    case TRANSLIT:
        return bc_take_code_points(p, &row->translits);
    case CLASS:
        return take_class(p, draft);
    case OPENS:
        return bc_take_code_points(p, &row->opens);
    case CLOSES:
        return bc_take_code_point(p, &row->closes);
    case BASES:
        return take_bases(p, row);
    case ALONE:
        return bc_take_code_point(p, &row->alone);
    }
    return false;
}

/* A name never starts in lower case, so a mistyped attribute cannot pass for one. */
static bool at_attribute(const parser *p) {
    location at = p->next.where;
    return p->next.kind == TOKEN_WORD && at.file->text[at.offset] >= 'a';
}

/* value = ("mark" | "control")? (code-point | "none") | "unassigned" */
static bool take_value(parser *p, draft_row *draft) {
    static const char *const words[] = {"mark", "control", "none", "unassigned"};
    draft->kind = p->next.where;
    draft->row.is_mark = bc_skip_word(p, "mark");
    draft->is_control = !draft->row.is_mark && bc_skip_word(p, "control");
    bool has_kind = draft->row.is_mark || draft->is_control;
    draft->value = p->next.where;
    draft->is_none = bc_skip_word(p, "none");
    draft->is_unassigned = !has_kind && !draft->is_none && bc_skip_word(p, "unassigned");
    if (draft->is_none || draft->is_unassigned) {
        return true;
    }
    if (!has_kind && at_attribute(p)) {
        bc_complain_unknown(p->found, p->next.where, "kind of row", bc_copy_text(p, p->next.where),
                            NAMES(words));
        return false;
    }
    return bc_take_code_point(p, &draft->row.code_point);
}

static bool take_character_name(parser *p, spec_row *row) {
    if (p->next.kind == TOKEN_CODE_POINT) {
        bc_complain(p->found, p->next.where, "a position stands for one code point");
        return false;
    }
    row->name = "";
    if (!bc_at_line_end(p)) {
        location *name = &p->next.where;
        name->length = bc_scan_text(name->file, name->offset) - name->offset;
        row->name = bc_copy_text(p, bc_advance(p));
    }
    return bc_take_line_end(p);
}

/* meaning = value attribute* name? */
bool bc_take_meaning(parser *p, draft_row *draft) {
    if (!take_value(p, draft)) {
        return false;
    }
    for (unsigned seen = 0; !draft->is_unassigned && at_attribute(p);) {
        if (!take_attribute(p, draft, &seen)) {
            return false;
        }
    }
    return take_character_name(p, &draft->row);
}

/* row = position meaning */
bool bc_take_row(parser *p) {
    draft_row draft = {.row = {.where = p->next.where, .code = p->next.value}};
    bc_advance(p);
    if (!bc_take_meaning(p, &draft)) {
        return false;
    }
    *BC_ARENA_PUSH(p->memory, p->set->rows, p->set->row_count) = draft;
    return true;
}
