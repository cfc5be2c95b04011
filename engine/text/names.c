#include "text/names.h"

#include <iconv.h>
#include <string.h>
#include <strings.h>

static bool append(bc_name *name, const char *text) {
    size_t used = strlen(name->canonical);
    size_t size = strlen(text) + 1;
    if (size > BC_MAX_NAME - used) {
        return false;
    }
    memcpy(name->canonical + used, text, size);
    return true;
}

static void start_name(bc_name *name, bc_name_kind kind) {
    name->kind = kind;
    name->ignore = false;
    name->translit = false;
    name->canonical[0] = '\0';
}

/* Ends `text` at the first `separator`, and returns what followed it, or NULL. */
static char *cut_at(char *text, const char *separator) {
    char *found = strstr(text, separator);
    if (found == NULL) {
        return NULL;
    }
    *found = '\0';
    return found + strlen(separator);
}

/* ---- Compiled encodings ---- */

static bool name_encoding(bc_name *name, const bc_encoding *encoding, bool seven_bit) {
    start_name(name, BC_NAME_COMPILED);
    name->encoding = *encoding;
    if (seven_bit) {
        bc_use_seven_bits(&name->encoding);
    }
    bool changed = seven_bit && !encoding->seven_bit;
    return (encoding->iso_2022 || !changed) && append(name, encoding->name) &&
           append(name, changed ? ",7bit" : "");
}

/* Whether `named` can stand in for `composed`, which lacks the tables made for it in advance. */
static bool behaves_like(const bc_encoding *named, const bc_encoding *composed) {
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        if (named->slots[slot] != composed->slots[slot]) {
            return false;
        }
    }
    return named->escapes == composed->escapes && named->controls == composed->controls &&
           named->references == composed->references &&
           named->replacement == composed->replacement &&
           (composed->seven_bit || !named->seven_bit);
}

bool bc_name_of_sets(bc_name *name, const bibconv_registry *registry,
                     const bc_set *const slots[BC_SLOTS], bool seven_bit) {
    static const char prefixes[BC_SLOTS][5] = {"g0=", ",g1=", ",g2=", ",g3="};
    bool only_g0 = slots[1] == NULL && slots[2] == NULL && slots[3] == NULL;
    bc_encoding composed;
    if (!bc_combine_sets(&composed, registry, slots, seven_bit || only_g0)) {
        return false;
    }
    for (const bc_encoding *const *named = bc_registry_encodings(registry); *named != NULL;
         named++) {
        if (behaves_like(*named, &composed)) {
            return name_encoding(name, *named, composed.seven_bit);
        }
    }
    start_name(name, BC_NAME_COMPILED);
    name->encoding = composed;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        if (slots[slot] != NULL &&
            !(append(name, prefixes[slot]) && append(name, slots[slot]->name))) {
            return false;
        }
    }
    return append(name, seven_bit && !only_g0 ? ",7bit" : "");
}

/* Takes one "gN=set". A slot may be given only once. */
static bool assign_slot(const bibconv_registry *registry, const bc_set *slots[BC_SLOTS],
                        char *item) {
    static const char *const keys[BC_SLOTS] = {"g0", "g1", "g2", "g3"};
    const char *value = cut_at(item, "=");
    for (size_t slot = 0; value != NULL && slot < BC_SLOTS; slot++) {
        if (bc_names_match(item, keys[slot]) && slots[slot] == NULL) {
            slots[slot] = bc_set_named(registry, value);
            return slots[slot] != NULL;
        }
    }
    return false;
}

static bool parse_combination(bc_name *name, const bibconv_registry *registry, char *item) {
    const bc_set *slots[BC_SLOTS] = {NULL};
    bool seven_bit = false;
    while (item != NULL) {
        char *rest = cut_at(item, ",");
        if (bc_names_match(item, "7bit")) {
            seven_bit = true;
        } else if (!assign_slot(registry, slots, item)) {
            return false;
        }
        item = rest;
    }
    return bc_name_of_sets(name, registry, slots, seven_bit);
}

/* ---- Other encodings ---- */

static bool parse_wide(bc_name *name, const char *text) {
    static const struct {
        char name[9];
        bc_wide_form form;
    } known[] = {
        {"utf-16", {2, BC_ORDER_MARKED}},   {"utf-16le", {2, BC_ORDER_LITTLE}},
        {"utf-16be", {2, BC_ORDER_BIG}},    {"utf-32", {4, BC_ORDER_MARKED}},
        {"utf-32le", {4, BC_ORDER_LITTLE}}, {"utf-32be", {4, BC_ORDER_BIG}},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (bc_names_match(text, known[i].name)) {
            start_name(name, BC_NAME_WIDE);
            name->wide = known[i].form;
            return append(name, known[i].name);
        }
    }
    return false;
}

/* The system minds punctuation, so a name is tried in each of the ways that it spells its own. */
typedef enum spelling {
    AS_GIVEN,
    BARE,                 /* cp1251 */
    HYPHEN_BEFORE_NUMBER, /* windows-1251 */
    HYPHEN_AFTER_NUMBER,  /* koi8-ru */
    SPELLING_COUNT
} spelling;

static bool wants_hyphen(spelling style, char before, char after) {
    return (style == HYPHEN_BEFORE_NUMBER && bc_is_ascii_letter(before) &&
            bc_is_ascii_digit(after)) ||
           (style == HYPHEN_AFTER_NUMBER && bc_is_ascii_digit(before) && bc_is_ascii_letter(after));
}

/* A slash never gets through: the system would read options after it. */
static bool respell(char spelt[BC_MAX_NAME], const char *text, spelling style) {
    size_t size = 0;
    bool has_substance = false;
    for (; *text != '\0' && size + 2 < BC_MAX_NAME; text++) {
        if (bc_is_ascii_letter(*text) || bc_is_ascii_digit(*text)) {
            if (size > 0 && wants_hyphen(style, spelt[size - 1], *text)) {
                spelt[size++] = '-';
            }
            spelt[size++] = bc_ascii_lower(*text);
            has_substance = true;
        } else if (!bc_is_ascii_punctuation(*text)) {
            return false;
        } else if (style == AS_GIVEN) {
            spelt[size++] = (char)(strchr(".:_", *text) != NULL ? *text : '-');
        }
    }
    spelt[size] = '\0';
    return has_substance && *text == '\0';
}

static bool parse_system(bc_name *name, const char *text) {
    start_name(name, BC_NAME_SYSTEM);
    for (int style = 0; style < SPELLING_COUNT; style++) {
        if (respell(name->canonical, text, (spelling)style)) {
            iconv_t probe = iconv_open("UTF-8", name->canonical);
            if ((intptr_t)probe != -1) {
                iconv_close(probe);
                return true;
            }
        }
    }
    return false;
}

static bool is_listed_name(const bc_encoding *encoding, const char *text) {
    bool is_listed = strcasecmp(text, encoding->name) == 0;
    for (const char *const *alias = encoding->aliases; *alias != NULL; alias++) {
        is_listed |= strcasecmp(text, *alias) == 0;
    }
    return is_listed;
}

/* A code page has many names, and messages and reports use the one that was given: "latin1", or
 * "windows-1251" for WINDOWS1251. */
static bool name_code_page(bc_name *name, const bc_encoding *page, const char *text) {
    start_name(name, BC_NAME_CODE_PAGE);
    name->encoding = *page;
    for (int style = 0; style < HYPHEN_AFTER_NUMBER; style++) {
        if (respell(name->canonical, text, (spelling)style) &&
            is_listed_name(page, name->canonical)) {
            return true;
        }
    }
    return respell(name->canonical, text, AS_GIVEN);
}

/* ---- Whole names ---- */

static bool parse_without_endings(bc_name *name, const bibconv_registry *registry, char *text) {
    if (bc_names_match(text, "utf-8")) {
        start_name(name, BC_NAME_UTF8);
        return append(name, "utf-8");
    }
    if (strchr(text, '=') != NULL) {
        return parse_combination(name, registry, text);
    }
    const char *option = cut_at(text, ",");
    const bc_encoding *named = bc_encoding_named(registry, text);
    if (option != NULL) {
        return named != NULL && bc_names_match(option, "7bit") && name_encoding(name, named, true);
    }
    if (named != NULL) {
        return bc_is_code_page(named) ? name_code_page(name, named, text)
                                      : name_encoding(name, named, false);
    }
    return parse_wide(name, text) || parse_system(name, text);
}

/* As in glibc, endings are parted by slashes or commas, and may be empty. */
static bool parse_endings(bc_name *name, char *ending) {
    while (ending != NULL) {
        char *rest = strpbrk(ending, "/,");
        if (rest != NULL) {
            *rest++ = '\0';
        }
        if (bc_names_match(ending, "ignore")) {
            name->ignore = true;
        } else if (bc_names_match(ending, "translit")) {
            name->translit = true;
        } else if (*ending != '\0') {
            return false;
        }
        ending = rest;
    }
    return true;
}

bool bc_name_parse(bc_name *name, const bibconv_registry *registry, const char *text) {
    char copy[BC_MAX_NAME];
    size_t size = text != NULL ? strnlen(text, BC_MAX_NAME) : BC_MAX_NAME;
    if (size == BC_MAX_NAME) {
        return false;
    }
    memcpy(copy, text, size + 1);
    char *endings = cut_at(copy, "//");
    return parse_without_endings(name, registry, copy) && parse_endings(name, endings);
}
