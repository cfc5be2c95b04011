#include "model/ngrams.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/bytes.h"
#include "detect/model.h"
#include "model/lines.h"

enum {
    SLOTS = 1 << BC_NGRAM_BITS,
    MOST_PARTS = 8,
    LATIN_END = 0x300,
    PAGES = BC_MODEL_END / BC_SYMBOL_PAGE
};

static bc_symbol symbols[BC_COMPOSE];
static size_t symbol_count = 1;
static uint16_t entries[BC_MODEL_END]; /* by code point */
static bool is_letter[BC_MODEL_END];   /* it has a symbol of its own */
static uint8_t group_costs[BC_MAX_GROUPS][BC_MAX_GROUPS];
static size_t group_count;
static uint16_t unseen_symbols[BC_MAX_GROUPS];
static uint8_t case_costs[3 * 3 * 2];
static uint32_t ngrams[SLOTS];
static size_t ngram_count;

/* ---- Reading ---- */

static uint8_t next_cost(char **text) {
    require(**text >= '!' && **text <= '~', "a cost was expected");
    return (uint8_t)(*(*text)++ - '!');
}

static uint32_t next_member(char **text) {
    uint32_t code_point = next_character(text);
    require(code_point < BC_MODEL_END, "a character is past U+FFFF");
    return code_point % BC_MODEL_END;
}

/* Characters without n-grams share a symbol with those of the same group and cost. */
static uint16_t symbol_for(uint8_t cost, bool has_ngrams) {
    require(group_count != 0, "no group is open");
    bc_symbol wanted = {(uint8_t)(group_count - 1), cost, 0, has_ngrams};
    for (size_t i = 1; !has_ngrams && i < symbol_count; i++) {
        if (memcmp(&symbols[i], &wanted, sizeof wanted) == 0) {
            return (uint16_t)i;
        }
    }
    require(symbol_count < BC_COUNT(symbols), "there are too many letters");
    symbols[symbol_count % BC_COUNT(symbols)] = wanted;
    return (uint16_t)symbol_count++;
}

static void read_costs(char *text, uint8_t *costs, size_t most) {
    for (size_t i = 0; i < most && *text != '\0'; i++) {
        costs[i] = next_cost(&text);
    }
    require(*text == '\0', "there are too many costs");
}

static void read_group(char *text) {
    require(group_count++ < BC_MAX_GROUPS, "there are too many groups");
    text += strcspn(text, " ");
    next_character(&text);
    unseen_symbols[(group_count - 1) % BC_MAX_GROUPS] = symbol_for(next_cost(&text), false);
    next_character(&text);
    read_costs(text, group_costs[(group_count - 1) % BC_MAX_GROUPS], BC_MAX_GROUPS);
}

static void read_members(char *text) {
    while (*text != '\0') {
        const char *start = text;
        unsigned long first = strtoul(text, &text, 16);
        unsigned long last = *text == '-' ? strtoul(text + 1, &text, 16) : first;
        require(text != start && last < BC_MODEL_END, "a range of code points was expected");
        for (; first <= last; first++) {
            entries[first % BC_MODEL_END] = unseen_symbols[(group_count - 1) % BC_MAX_GROUPS];
        }
    }
}

static void read_characters(char *text, bool has_ngrams) {
    while (*text != '\0') {
        uint32_t code_point = next_member(&text);
        entries[code_point] = symbol_for(next_cost(&text), has_ngrams);
        is_letter[code_point] = has_ngrams;
    }
}

/* The entry of a key, which is made with `initial` if there is none. */
static uint32_t *entry_for(uint32_t a, uint32_t b, uint32_t c, uint32_t initial) {
    bc_ngram_hash hash = bc_hash_ngram(a, b, c);
    while (ngrams[hash.slot] != 0 && ngrams[hash.slot] >> BC_VALUE_BITS != hash.fingerprint) {
        hash.slot = (hash.slot + 1) % SLOTS;
    }
    if (ngrams[hash.slot] == 0) {
        require(++ngram_count < SLOTS / 4 * 3, "there are too many n-grams");
        ngrams[hash.slot] = hash.fingerprint << BC_VALUE_BITS | initial;
    }
    return &ngrams[hash.slot];
}

/* "ab:# c$d%" or "b:# c$d%". No context has a colon, which counts as a comma. */
static void read_ngrams(char *text) {
    uint32_t a = 0;
    uint32_t b = entries[next_member(&text)];
    if (*text != ':') {
        a = b;
        b = entries[next_member(&text)];
    }
    require(next_character(&text) == ':', "a context has one or two characters");
    uint8_t backoff = next_cost(&text);
    if (a == 0) {
        symbols[b].backoff = backoff;
    } else {
        *entry_for(0, a, b, BC_NO_COST) |= (backoff != 0 ? backoff : 1U) << BC_COST_BITS;
    }
    next_character(&text);
    while (*text != '\0') {
        uint32_t c = entries[next_member(&text)];
        entry_for(a, b, c, next_cost(&text));
    }
}

static void read_line(char *line) {
    char *text = NULL;
    if (*line == '>') {
        read_ngrams(line + 1);
    } else if ((text = after_keyword(line, "cases")) != NULL) {
        read_costs(text, case_costs, sizeof case_costs);
    } else if ((text = after_keyword(line, "group")) != NULL) {
        read_group(text);
    } else if ((text = after_keyword(line, "members")) != NULL) {
        read_members(text);
    } else if ((text = after_keyword(line, "letters")) != NULL) {
        read_characters(text, true);
    } else if ((text = after_keyword(line, "frequencies")) != NULL) {
        read_characters(text, false);
    } else {
        text = after_keyword(line, "same");
        require(text != NULL, "the keyword is unknown");
        while (text != NULL && *text != '\0') {
            uint32_t sign = next_member(&text);
            entries[sign] = entries[next_member(&text)];
        }
    }
}

/* ---- What follows from Unicode ---- */

/* A mark that the model never met alone still needs a symbol to be known by. */
static uint16_t own_symbol(int32_t mark) {
    if (!is_letter[mark]) {
        require(symbol_count < BC_COUNT(symbols), "there are too many letters");
        symbols[symbol_count] = symbols[entries[mark]];
        entries[mark] = (uint16_t)symbol_count++;
        is_letter[mark] = true;
    }
    return entries[mark];
}

/* Some sets have a spacing accent where others put the mark on a blank, which reads the same. */
static void add_spacing_accent(int32_t accent) {
    int32_t parts[MOST_PARTS];
    if (utf8proc_decompose_char(accent, parts, MOST_PARTS, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT,
                                NULL) == 2 &&
        parts[0] == ' ' && accent < LATIN_END) {
        entry_for(BC_COMPOSE, entries[' '], own_symbol(parts[1]), entries[accent]);
    }
}

/* Marks come in any order, so a letter is entered under each mark that can be its last. */
static void add_compositions(int32_t letter) {
    const utf8proc_option_t options = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    int32_t parts[MOST_PARTS];
    ssize_t count = utf8proc_decompose_char(letter, parts, MOST_PARTS, options, NULL);
    for (ssize_t last = 1; last < count; last++) {
        int32_t rest[MOST_PARTS];
        ssize_t size = 0;
        for (ssize_t i = 0; i < count; i++) {
            rest[size] = parts[i];
            size += i != last;
        }
        if (utf8proc_normalize_utf32(rest, size, options) == 1 && is_letter[rest[0]]) {
            entry_for(BC_COMPOSE, entries[rest[0]], own_symbol(parts[last]), entries[letter]);
        }
    }
}

/* The model was trained on NFC. What that never has counts as the letter that it begins with, such
 * as Hebrew's shin with its dot. */
static void add_equivalent(int32_t code_point) {
    const utf8proc_option_t options = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    int32_t parts[MOST_PARTS];
    ssize_t count = utf8proc_decompose_char(code_point, parts, MOST_PARTS, options, NULL);
    if (count > 0 && utf8proc_normalize_utf32(parts, count, options) > 0 && parts[0] >= 0x80 &&
        parts[0] < BC_MODEL_END && is_letter[parts[0]]) {
        entries[code_point] = entries[parts[0]];
    }
}

static void add_case(int32_t code_point) {
    utf8proc_category_t category = utf8proc_category(code_point);
    int32_t small = utf8proc_tolower(code_point);
    /* The dotted capital I is a rare letter, and must not pass for a plain one. */
    if (small < BC_MODEL_END && (small < 0x80) == (code_point < 0x80)) {
        entries[code_point] = entries[small] & BC_SYMBOL_MASK;
    }
    unsigned kind = category == UTF8PROC_CATEGORY_LU   ? BC_CAPITAL
                    : category == UTF8PROC_CATEGORY_LL ? BC_SMALL
                    : category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_LM
                        ? BC_CASE_OF_MARK
                        : BC_CASELESS;
    entries[code_point] |= (uint16_t)(kind << BC_SYMBOL_BITS);
}

/* ---- Writing ---- */

static void write_number(size_t index, uint32_t value) {
    printf("%u,%s", value, index % 16 == 15 ? "\n" : "");
}

static void write_characters(void) {
    const size_t row_size = BC_SYMBOL_PAGE * sizeof *entries;
    uint16_t rows[PAGES];
    uint16_t row_count = 0;
    puts("const uint16_t bc_symbol_rows[][BC_SYMBOL_PAGE] = {");
    for (size_t page = 0; page < PAGES; page++) {
        const uint16_t *row = entries + page * BC_SYMBOL_PAGE;
        size_t same = 0;
        while (memcmp(entries + same * BC_SYMBOL_PAGE, row, row_size) != 0) {
            same++;
        }
        rows[page] = same < page ? rows[same] : row_count++;
        for (size_t i = 0; same == page && i < BC_SYMBOL_PAGE; i++) {
            printf("%s%u%s", i == 0 ? "{" : ",", row[i], i == BC_SYMBOL_PAGE - 1 ? "},\n" : "");
        }
    }
    puts("};\nconst uint16_t bc_symbol_pages[] = {");
    for (size_t page = 0; page < PAGES; page++) {
        write_number(page, rows[page]);
    }
    puts("};\nconst bc_symbol bc_symbols[] = {");
    for (const bc_symbol *symbol = symbols; symbol < symbols + symbol_count; symbol++) {
        printf("{%u,%u,%u,%d},\n", symbol->group, symbol->cost, symbol->backoff,
               symbol->has_ngrams);
    }
    puts("};\nconst uint16_t bc_unseen_symbols[BC_MAX_GROUPS] = {");
    for (size_t group = 0; group < group_count; group++) {
        write_number(group, unseen_symbols[group]);
    }
    puts("};");
}

static void write_costs(void) {
    puts("const uint8_t bc_group_costs[BC_MAX_GROUPS][BC_MAX_GROUPS] = {");
    for (size_t i = 0; i < group_count * group_count; i++) {
        size_t column = i % group_count;
        printf("%s%u%s", column == 0 ? "{" : ",", group_costs[i / group_count][column],
               column == group_count - 1 ? "},\n" : "");
    }
    puts("};\nconst uint8_t bc_case_costs[3][3][2] = {");
    for (const uint8_t *at = case_costs; at < case_costs + sizeof case_costs; at += 6) {
        printf("{{%u,%u},{%u,%u},{%u,%u}},\n", at[0], at[1], at[2], at[3], at[4], at[5]);
    }
    puts("};\nconst uint32_t bc_ngrams[] = {");
    for (size_t slot = 0; slot < SLOTS; slot++) {
        write_number(slot, ngrams[slot]);
    }
    puts("};");
}

void write_language_model(const char *path) {
    read_lines(path, read_line);
    for (int32_t code_point = 0; code_point < BC_MODEL_END; code_point++) {
        add_equivalent(code_point);
        add_spacing_accent(code_point);
        if (is_letter[code_point]) {
            add_compositions(code_point);
        }
    }
    for (int32_t code_point = 0; code_point < BC_MODEL_END; code_point++) {
        add_case(code_point);
    }
    write_characters();
    write_costs();
}
