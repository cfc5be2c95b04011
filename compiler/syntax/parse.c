/* Statements, one to a line. docs/specs.md describes them. */
#include "syntax/parse.h"

#include <string.h>

#include "base/ascii.h"
#include "syntax/row.h"
#include "syntax/sequences.h"

/* Where a statement may stand. */
enum {
    IN_SET = 1,
    IN_ENCODING = 2,
    ANYWHERE = 0
};

static heading *open_heading(const parser *p) {
    if (p->set != NULL) {
        return &p->set->heading;
    }
    return p->encoding != NULL ? &p->encoding->heading : NULL;
}

/* For a statement whose presence is recorded in `given`. */
static bool note_first(parser *p, location *given, location where) {
    if (!bc_is_first(p, *given)) {
        return false;
    }
    *given = where;
    return true;
}

/* A block whose name is unreadable still takes its lines, so that they are not blamed too. */
static bool take_set(parser *p) {
    word name;
    bool named = bc_take_name(p, &name);
    p->encoding = NULL;
    if (!named) {
        p->set = bc_arena_alloc(p->memory, 1, sizeof *p->set);
        return false;
    }
    p->set = BC_ARENA_PUSH(p->memory, p->tree->sets, p->tree->set_count);
    p->set->heading.name = name;
    return true;
}

static bool take_encoding(parser *p) {
    word name;
    bool named = bc_take_name(p, &name);
    p->set = NULL;
    if (!named) {
        p->encoding = bc_arena_alloc(p->memory, 1, sizeof *p->encoding);
        return false;
    }
    p->encoding = BC_ARENA_PUSH(p->memory, p->tree->encodings, p->tree->encoding_count);
    p->encoding->heading.name = name;
    return true;
}

static bool take_title(parser *p) {
    word *title = &open_heading(p)->title;
    return bc_is_first(p, title->where) && bc_take_string(p, title);
}

/* "alias" name+ */
static bool take_aliases(parser *p) {
    heading *head = open_heading(p);
    do {
        word alias;
        if (!bc_take_name(p, &alias)) {
            return false;
        }
        if (head->alias_count == LIST_MAX_ITEMS) {
            bc_complain(p->found, alias.where, "a list has at most %d items", LIST_MAX_ITEMS);
            return false;
        }
        *BC_ARENA_PUSH(p->memory, head->aliases, head->alias_count) = alias;
    } while (!bc_at_line_end(p));
    return true;
}

static bool take_shape(parser *p) {
    static const char *const shapes[] = {[BC_SET_94] = "94",
                                         [BC_SET_96] = "96",
                                         [BC_SET_MULTIBYTE] = "three-byte",
                                         [BC_SET_CONTROLS] = "controls",
                                         [BC_SET_128] = "128"};
    size_t choice;
    if (!note_first(p, &p->set->shape_at, p->next.where) ||
        !bc_take_choice(p, "shape", NAMES(shapes), &choice)) {
        return false;
    }
    p->set->shape = (bc_set_shape)choice;
    return true;
}

static bool take_extends(parser *p) {
    word *base = &open_heading(p)->extends;
    return bc_is_first(p, base->where) && bc_take_name(p, base);
}

static bool take_set_final(parser *p) {
    return bc_is_first(p, p->set->final.where) && bc_take_final(p, &p->set->final);
}

static bool take_unimarc(parser *p) {
    if (!bc_is_first(p, p->set->unimarc.where)) {
        return false;
    }
    const char *digits = bc_copy_text(p, p->next.where);
    if (strspn(digits, "0123456789") != 2 || digits[2] != '\0') {
        return bc_expected(p, "two digits, such as 05");
    }
    p->set->unimarc = (word){bc_advance(p), digits};
    return true;
}

static bool take_count(parser *p) {
    return note_first(p, &p->set->count_at, p->next.where) && bc_take_number(p, &p->set->count);
}

static bool take_word(parser *p, const char *text) {
    return bc_skip_word(p, text) || bc_expected(p, bc_arena_format(p->memory, "'%s'", text));
}

/* "compose" code-point code-point "as" code-point */
static bool take_composition(parser *p) {
    bc_composition rule;
    if (!bc_take_code_point(p, &rule.first) || !bc_take_code_point(p, &rule.second) ||
        !take_word(p, "as") || !bc_take_code_point(p, &rule.composed)) {
        return false;
    }
    *BC_ARENA_PUSH(p->memory, p->set->compositions, p->set->composition_count) =
        (spec_composition){p->keyword, rule};
    return true;
}

/* ("g0" | "g1" | "g2" | "g3") name */
static bool take_slot(parser *p) {
    word *slot = &p->encoding->slots[p->keyword.file->text[p->keyword.offset + 1] - '0'];
    return bc_is_first(p, slot->where) && bc_take_name(p, slot);
}

static bool take_controls(parser *p) {
    return bc_is_first(p, p->encoding->controls.where) && bc_take_name(p, &p->encoding->controls);
}

static bool take_escapes(parser *p) {
    static const char *const styles[] = {[ESCAPES_ISO_2022] = "iso-2022",
                                         [ESCAPES_MARC_8] = "marc-8",
                                         [ESCAPES_NONE] = "none",
                                         [ESCAPES_SEQUENCES] = "sequences"};
    size_t choice;
    if (!note_first(p, &p->encoding->escapes_at, p->next.where) ||
        !bc_take_choice(p, "style of escapes", NAMES(styles), &choice)) {
        return false;
    }
    p->encoding->escapes = (escape_style)choice;
    return true;
}

/* "call" name final "short"? */
static bool take_call(parser *p) {
    draft_call call;
    if (!bc_take_name(p, &call.set) || !bc_take_final(p, &call.final)) {
        return false;
    }
    call.is_short = bc_skip_word(p, "short");
    *BC_ARENA_PUSH(p->memory, p->encoding->calls, p->encoding->call_count) = call;
    return true;
}

static bool take_references(parser *p) {
    return note_first(p, &p->encoding->references, p->keyword);
}

static bool take_seven_bit(parser *p) {
    return note_first(p, &p->encoding->seven_bit, p->keyword);
}

static bool take_replacement(parser *p) {
    return note_first(p, &p->encoding->replacement_at, p->next.where) &&
           bc_take_code_point(p, &p->encoding->replacement);
}

/* "pair" code-points "with" code-points "side-by-side"? */
static bool take_pair(parser *p) {
    spec_pair pair = {.where = p->keyword};
    if (!bc_take_code_points(p, &pair.inner) || !take_word(p, "with") ||
        !bc_take_code_points(p, &pair.outer)) {
        return false;
    }
    pair.side_by_side = bc_skip_word(p, "side-by-side");
    *BC_ARENA_PUSH(p->memory, p->tree->pairs, p->tree->pair_count) = pair;
    return true;
}

/* "double" code-point "halves" code-point code-point */
static bool take_double(parser *p) {
    spec_double rule = {.where = p->next.where};
    if (!bc_take_code_point(p, &rule.whole) || !take_word(p, "halves") ||
        !bc_take_code_point(p, &rule.left) || !bc_take_code_point(p, &rule.right)) {
        return false;
    }
    *BC_ARENA_PUSH(p->memory, p->tree->doubles, p->tree->double_count) = rule;
    return true;
}

/* "translit" code-points "as" code-point */
static bool take_translit(parser *p) {
    code_points from = {0};
    uint32_t to;
    if (!bc_take_code_points(p, &from) || !take_word(p, "as") || !bc_take_code_point(p, &to)) {
        return false;
    }
    for (size_t i = 0; i < from.count; i++) {
        *BC_ARENA_PUSH(p->memory, p->tree->translits, p->tree->translit_count) =
            (spec_translit){p->keyword, from.items[i], to};
    }
    return true;
}

/* "combination" "controls" name "replacement" code-point */
static bool take_combination(parser *p) {
    draft_encoding *draft = &p->tree->combination;
    return note_first(p, &draft->heading.name.where, p->keyword) && take_word(p, "controls") &&
           bc_take_name(p, &draft->controls) && take_word(p, "replacement") &&
           bc_take_code_point(p, &draft->replacement);
}

static const struct statement {
    const char *keyword;
    int place;
    bool (*take)(parser *p);
} statements[] = {
    {"set", ANYWHERE, take_set},
    {"encoding", ANYWHERE, take_encoding},
    {"title", IN_SET | IN_ENCODING, take_title},
    {"alias", IN_SET | IN_ENCODING, take_aliases},
    {"shape", IN_SET, take_shape},
    {"extends", IN_SET | IN_ENCODING, take_extends},
    {"final", IN_SET, take_set_final},
    {"unimarc", IN_SET, take_unimarc},
    {"count", IN_SET, take_count},
    {"compose", IN_SET, take_composition},
    {"g0", IN_ENCODING, take_slot},
    {"g1", IN_ENCODING, take_slot},
    {"g2", IN_ENCODING, take_slot},
    {"g3", IN_ENCODING, take_slot},
    {"controls", IN_ENCODING, take_controls},
    {"escapes", IN_ENCODING, take_escapes},
    {"call", IN_ENCODING, take_call},
    {"references", IN_ENCODING, take_references},
    {"replacement", IN_ENCODING, take_replacement},
    {"7bit", IN_ENCODING, take_seven_bit},
    {"code", IN_ENCODING, bc_take_code},
    {"hex", IN_ENCODING, bc_take_hex},
    {"prefixes", IN_ENCODING, bc_take_prefixes},
    {"verbatim", IN_ENCODING, bc_take_verbatim},
    {"pair", ANYWHERE, take_pair},
    {"double", ANYWHERE, take_double},
    {"translit", ANYWHERE, take_translit},
    {"combination", ANYWHERE, take_combination},
};

enum {
    STATEMENT_COUNT = sizeof statements / sizeof *statements
};

static bool is_in_place(parser *p, int place) {
    static const char *const openers[] = {[IN_SET] = "a 'set'",
                                          [IN_ENCODING] = "an 'encoding'",
                                          [IN_SET | IN_ENCODING] = "a 'set' or 'encoding'"};
    int open = (p->set != NULL ? IN_SET : 0) | (p->encoding != NULL ? IN_ENCODING : 0);
    if (place == ANYWHERE || (place & open) != 0) {
        return true;
    }
    bc_complain(p->found, p->keyword, "this line belongs under %s line", openers[place]);
    return false;
}

/* line = row | keyword ... */
static bool take_line(parser *p) {
    p->keyword = p->next.where;
    if (p->next.kind == TOKEN_POSITION) {
        return is_in_place(p, IN_SET) && bc_take_row(p);
    }
    const char *keywords[STATEMENT_COUNT];
    for (size_t i = 0; i < STATEMENT_COUNT; i++) {
        keywords[i] = statements[i].keyword;
        if (bc_skip_word(p, keywords[i])) {
            return is_in_place(p, statements[i].place) && statements[i].take(p) &&
                   bc_take_line_end(p);
        }
    }
    const char *given = bc_copy_text(p, p->keyword);
    if (p->next.kind != TOKEN_WORD || (p->set != NULL && given[0] <= '9')) {
        return bc_expected(p, "a keyword, or a position such as 4/1, 0x41 or 0x213021");
    }
    bc_complain_unknown(p->found, p->keyword, "keyword", given, NAMES(keywords));
    return false;
}

static bool is_readable(const source *file, mistakes *found) {
    location start = {file, bc_source_start(file), 0};
    if (file->length > SOURCE_MAX_BYTES) {
        bc_complain(found, start, "a spec file has at most %d bytes", SOURCE_MAX_BYTES);
        return false;
    }
    if (file->length >= 2 &&
        (memcmp(file->text, "\xFF\xFE", 2) == 0 || memcmp(file->text, "\xFE\xFF", 2) == 0)) {
        bc_complain(found, start, "this file is UTF-16; save it as UTF-8");
        return false;
    }
    return true;
}

/* Where the rows that begin at `offset` end: before the first line that opens with no digit. */
static size_t end_of_rows(const source *file, size_t offset) {
    for (;;) {
        const char *end = memchr(file->text + offset, '\n', file->length - offset);
        offset = end != NULL ? (size_t)(end - file->text) : file->length;
        if (offset + 1 >= file->length || !bc_is_ascii_digit(file->text[offset + 1])) {
            return offset;
        }
        offset++;
    }
}

static void parse(syntax *tree, const source *file, bool reads_rows, mistakes *found) {
    if (!is_readable(file, found)) {
        return;
    }
    parser p = {.memory = found->memory, .found = found, .tree = tree};
    for (p.next = bc_scan_token(file, bc_source_start(file)); p.next.kind != TOKEN_FILE_END;
         bc_advance(&p)) {
        if (!reads_rows && p.next.kind == TOKEN_POSITION) {
            p.next = bc_scan_token(file, end_of_rows(file, p.next.where.offset));
        } else if (!bc_at_line_end(&p) && !take_line(&p)) {
            heading *open = open_heading(&p);
            if (open != NULL) {
                open->damaged = true;
            }
            p.next = bc_scan_token(file, bc_scan_line(file, p.next.where.offset));
        }
    }
}

void bc_parse_file(syntax *tree, const source *file, mistakes *found) {
    parse(tree, file, true, found);
}

void bc_parse_outline(syntax *tree, const source *file, mistakes *found) {
    parse(tree, file, false, found);
}
