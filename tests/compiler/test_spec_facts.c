/* The specs that ship, against the tables that they were made from and against Unicode. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

#include "check/check.h"
#include "syntax/parse.h"

static bc_arena memory;
static model specs;

static void print_message_of_spec(void *context, bibconv_status status, const char *message) {
    (void)context, (void)status;
    print_error("%s\n", message);
}

static void check_specs(void *is_sound) {
    const listener to = {print_message_of_spec, NULL};
    sources files = {0};
    mistakes found = {.memory = &memory};
    syntax tree = {0};
    bool is_read = bc_read_specs(&memory, "specs", &files, to);
    for (size_t i = 0; i < files.count; i++) {
        bc_parse_file(&tree, &files.items[i], &found);
    }
    specs = bc_check_syntax(&tree, &found);
    *(bool *)is_sound = bc_tell_mistakes(&found, to) && is_read;
}

static int load(void **state) {
    (void)state;
    bool is_sound = false;
    return !bc_arena_run(&memory, check_specs, &is_sound) || !is_sound;
}

static int unload(void **state) {
    (void)state;
    bc_arena_free(&memory);
    return 0;
}

static const spec_set *set_called(const char *name) {
    for (size_t i = 0; i < specs.set_count; i++) {
        if (strcmp(specs.sets[i].name, name) == 0) {
            return &specs.sets[i];
        }
    }
    abort();
}

static int by_code(const void *code, const void *row) {
    return bc_compare_numbers(*(const uint32_t *)code, ((const spec_row *)row)->code);
}

static const spec_row *row_at(const spec_set *set, uint32_t code) {
    const spec_row *row = bsearch(&code, set->rows, set->row_count, sizeof *row, by_code);
    assert_non_null(row);
    return row;
}

static uint32_t hex(const char *digits) {
    return (uint32_t)strtoul(digits, NULL, 16);
}

static uint32_t normal_form(uint32_t code_point) {
    utf8proc_int32_t parts[8];
    utf8proc_ssize_t count =
        utf8proc_decompose_char((utf8proc_int32_t)code_point, parts, 8, UTF8PROC_DECOMPOSE, NULL);
    return count == 1 ? (uint32_t)parts[0] : code_point;
}

static void expect_alternatives(const spec_row *row, char *list) {
    for (const char *item; (item = strsep(&list, ",")) != NULL && item[0] != '-';) {
        uint32_t other = hex(item);
        assert_true(has_code_point(row->translits, other) || has_code_point(row->accepts, other) ||
                    normal_form(other) == normal_form(row->code_point) || row->opens.count > 0 ||
                    row->decode_only);
    }
}

/* Returns how many rows the table has. */
static size_t expect_table(const spec_set *set, const char *directory, const char *table) {
    enum column {
        CODE,
        UNICODE,
        KIND,
        ALTERNATIVES,
        NOTE = 6,
        COLUMNS
    };
    FILE *in = fopen(bc_arena_format(&memory, "%s/%s.tsv", directory, table), "r");
    assert_non_null(in);
    char line[600];
    size_t count = 0;
    assert_non_null(fgets(line, sizeof line, in));
    for (; fgets(line, sizeof line, in) != NULL; count++) {
        char *cells[COLUMNS];
        char *rest = line;
        for (size_t i = 0; i < COLUMNS; i++) {
            cells[i] = strsep(&rest, "\t");
        }
        const spec_row *row = row_at(set, hex(cells[CODE]));
        assert_int_equal(row->code_point, hex(cells[UNICODE]));
        assert_string_equal(cells[KIND], row->is_mark                    ? "mark"
                                         : set->shape == BC_SET_CONTROLS ? "control"
                                                                         : "spacing");
        const char *unused = strcmp(set->name, "mab2") == 0 ? "default target" : "MAB2 target";
        assert_int_equal(row->decode_only,
                         strstr(cells[NOTE], "decode only") || strstr(cells[NOTE], unused));
        expect_alternatives(row, cells[ALTERNATIVES]);
    }
    fclose(in);
    return count;
}

static void rows_are_those_of_the_reference_tables(void **state) {
    (void)state;
    static const char *const tables[][2] = {
        {"iso-646", "iso646-irv"},   {"iso-646-1983", "iso646-irv-1983"},
        {"iso-5426", "iso5426"},     {"mab2", "iso5426"},
        {"iso-5427", "iso5427"},     {"iso-ir-37", "iso-ir-37"},
        {"iso-5428", "iso5428"},     {"iso-6438", "iso6438"},
        {"iso-6630", "iso6630"},     {"iso-6937", "iso6937"},
        {"iso-8957-1", "iso8957-1"}, {"iso-8957-2", "iso8957-2"},
        {"iso-9036", "iso9036"},     {"iso-10586", "iso10586"},
        {"iso-11822", "iso11822"}};
    const char *corpus = getenv("BIBCONV_CORPUS");
    const char *directory =
        bc_arena_format(&memory, "%s/../reference/tables", corpus ? corpus : "../shared/corpus");
    if (access(directory, R_OK) != 0) {
        print_message("skipped: no reference tables in %s\n", directory);
        skip();
    }
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        const spec_set *set = set_called(tables[i][0]);
        assert_int_equal(set->row_count, expect_table(set, directory, tables[i][1]));
    }
    for (const spec_set *set = specs.sets; set < specs.sets + specs.set_count; set++) {
        if (strncmp(set->name, "marc8-", 6) == 0) {
            size_t count = expect_table(set, directory, set->name);
            if (set->shape == BC_SET_MULTIBYTE) {
                count += expect_table(set, directory, "marc8-eacc-vendor");
            }
            assert_int_equal(set->row_count, count);
        }
    }
}

/* Indexed by code point. Controls, and characters that Unicode lists as a range, have none. */
static const char **read_unicode_names(FILE *in) {
    const char **known = bc_arena_alloc(&memory, 0x110000, sizeof *known);
    for (char line[400]; fgets(line, sizeof line, in) != NULL;) {
        char *rest = line;
        uint32_t code_point = hex(strsep(&rest, ";"));
        const char *name = strsep(&rest, ";");
        if (name[0] != '<') {
            known[code_point] = bc_arena_format(&memory, "%s", name);
        }
    }
    return known;
}

static void names_are_those_of_unicode(void **state) {
    (void)state;
    FILE *in = fopen("/usr/share/unicode/UnicodeData.txt", "r");
    if (in == NULL) {
        print_message("skipped: the package unicode-data is not installed\n");
        skip();
        return;
    }
    const char **known = read_unicode_names(in);
    fclose(in);
    size_t compared = 0;
    for (const spec_set *set = specs.sets; set < specs.sets + specs.set_count; set++) {
        for (const spec_row *row = set->rows; row < set->rows + set->row_count; row++) {
            if (row->name[0] == '\0') {
                assert_true(set->shape == BC_SET_MULTIBYTE ||
                            is_control_character(row->code_point));
            } else if (known[row->code_point] != NULL) {
                assert_string_equal(row->name, known[row->code_point]);
                compared++;
            }
        }
    }
    assert_true(compared > 1900);
}

static void private_use_points_never_move(void **state) {
    (void)state;
    static const uint8_t codes[] = {0x41, 0x42, 0x43, 0x50, 0x55, 0x56,
                                    0x57, 0x5C, 0x60, 0x61, 0x62};
    for (size_t i = 0; i < sizeof codes; i++) {
        const spec_row *row = row_at(set_called("iso-8957-2"), codes[i]);
        assert_int_equal(row->code_point, 0xEF00 + codes[i]);
        assert_int_equal(row->combining_class, 230);
    }
}

static void iso_6937_has_155_accented_letters(void **state) {
    (void)state;
    const spec_set *set = set_called("iso-6937");
    size_t letters = 0;
    for (const spec_row *row = set->rows; row < set->rows + set->row_count; row++) {
        assert_int_equal(row->is_mark, row->bases != NULL);
        for (const char *base = row->bases; base != NULL && *base != '\0'; base++, letters++) {
            utf8proc_int32_t text[] = {*base, (utf8proc_int32_t)row->code_point};
            assert_int_equal(utf8proc_normalize_utf32(text, 2, UTF8PROC_COMPOSE), 1);
        }
    }
    assert_int_equal(letters, 155);
}

static void mab2_inherits_rows_but_not_labels(void **state) {
    (void)state;
    const spec_set *latin = set_called("iso-5426");
    const spec_set *mab2 = set_called("mab2");
    assert_true(!row_at(latin, 0x48)->decode_only && row_at(latin, 0x49)->decode_only);
    assert_true(row_at(mab2, 0x48)->decode_only && !row_at(mab2, 0x49)->decode_only);
    assert_int_equal(row_at(mab2, 0x5D)->opens.count, 2);
    assert_string_equal(latin->final, "P");
    assert_string_equal(mab2->final, "");
    assert_string_equal(mab2->unimarc, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rows_are_those_of_the_reference_tables),
                                       cmocka_unit_test(names_are_those_of_unicode),
                                       cmocka_unit_test(private_use_points_never_move),
                                       cmocka_unit_test(iso_6937_has_155_accented_letters),
                                       cmocka_unit_test(mab2_inherits_rows_but_not_labels)};
    return cmocka_run_group_tests(tests, load, unload);
}
