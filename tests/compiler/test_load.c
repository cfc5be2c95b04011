/* Specs that are loaded at run time: what they convert to, and what they leave alone. */
#include "support/expect.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/prose.h"

#define HOUSE_ANSEL "set house-ansel\nextends marc8-ansel\ncount 66\n0xD5 U+2020 DAGGER\n"
#define HOUSE HOUSE_ANSEL "encoding house\nextends marc-8\ng1 house-ansel\n"
#define LOCAL_LATIN "set local-latin\nextends iso-5426\ncount 77\n3/3 U+20AC\n"

static bibconv_registry *registry;
static char told[2048];

static void keep_message(void *context, bibconv_status status, const char *message) {
    size_t used = strlen(context);
    snprintf((char *)context + used, sizeof told - used, "%d %s\n", status, message);
}

static bibconv_status try_specs(const bibconv_spec *specs, size_t count) {
    bibconv_registry_close(registry);
    told[0] = '\0';
    bibconv_status status = bibconv_registry_load(&registry, specs, count, keep_message, told);
    assert_int_equal(registry != NULL, status == BIBCONV_OK);
    use_registry(registry);
    return status;
}

static bibconv_status try_text(const char *text) {
    return try_specs(&(bibconv_spec){"t.spec", text, strlen(text)}, 1);
}

static void load(const char *text) {
    bibconv_status status = try_text(text);
    assert_string_equal(told, "");
    assert_int_equal(status, BIBCONV_OK);
}

static void expect_refusal(const char *text, const char *words) {
    assert_int_equal(try_text(text), BIBCONV_BAD_SPEC);
    if (strstr(told, words) == NULL) {
        fail_msg("wanted '%s', but got:\n%s", words, told);
    }
}

static bool is_known(const char *name) {
    bibconv_encoding_info info;
    return bibconv_describe_encoding(registry, name, &info);
}

#define BOTH_WAYS(name, coded, text)                                                               \
    (EXPECT(name, "utf-8", STOP, coded, text, ""), EXPECT("utf-8", name, STOP, text, coded, ""))

static void a_set_takes_over_the_calls_of_the_one_it_replaces(void **state) {
    (void)state;
    load(HOUSE);
    BOTH_WAYS("house", "\xD5 \xE2\x65 \x1B(Sa \x1B$1!0!\x1B(B &#x2603;",
              "\u2020 e\u0301 \u03B1 \u4E00 \u2603");
    EXPECT("house", "utf-8", STOP, "\x1B)Q\x1B)!E\xD5\x1B(E\x55\x1Bsa", "\u2020\u2020a", "");
    EXPECT("utf-8", "house",
           OPTIONS(.on_error = BIBCONV_REPLACE, .references = BIBCONV_REFERENCES_OFF),
           "\xC2\x98\u2603", "\x88|", "unencodable@2");
    EXPECT("marc-8", "utf-8", SKIP, "\xD5", "", "unassigned@0");
    EXPECT("utf-8", "marc-8", STOP, "\u2020", "&#x2020;", "");
}

static void a_call_replaces_the_inherited_one_with_its_final(void **state) {
    (void)state;
    load(HOUSE_ANSEL "set own-greek\ncount 1\n4/1 U+03B1\nset runes\ncount 1\n4/1 U+16A0\n"
                     "encoding house\nextends marc-8\ncall house-ansel \"!E\"\n"
                     "call own-greek \"S\"\ncall runes \"R\"\ncall runes \"r\" short\n");
    BOTH_WAYS("house", "\xD5\x1B(SA\x1B(RA\x1B(B", "\u2020\u03B1\u16A0");
    EXPECT("house", "utf-8", STOP, "\x1B(EU\x1BrA\x1B-R\xC1", "\u2020\u16A0\u16A0", "");
}

static void a_set_takes_over_a_designation_in_that_encoding_only(void **state) {
    (void)state;
    load(LOCAL_LATIN "set later\nextends local-latin\ncount 78\n3/4 U+20A4\n"
                     "set more\nextends iso-6630\ncount 16\n8/0 control U+200B\n"
                     "encoding local\nextends iso-5426\ng1 local-latin\ncontrols more\n"
                     "encoding last\nextends local\ng1 later\n"
                     "encoding plain\ng0 iso-646\ng1 local-latin\n");
    EXPECT("local", "utf-8", STOP, "\xB3\x1B(P3\x1B\"B\x80", "\u20AC\u20AC\u200B", "");
    EXPECT("last", "utf-8", STOP, "\x1B(P34\x80", "\u20AC\u20A4\u200B", "");
    EXPECT("plain", "utf-8", SKIP, "\xB3\x1B(P3", "\u20AC", "unassigned@4");
    EXPECT("iso-5426", "utf-8", SKIP, "\x1B(P3", "", "unassigned@3");
}

static void an_encoding_inherits_its_switches(void **state) {
    (void)state;
    load("encoding a\nextends iso-5428\n7bit\nreplacement U+002A\n"
         "encoding b\nextends a\nencoding c\nextends b\nreferences\nencoding d\nextends c\n");
    EXPECT("utf-8", "b", REPLACE, "\u03B1\u2603", "\x0E\x61\x0F*", "unencodable@2");
    BOTH_WAYS("d", "\x0E\x61\x0F&#x2603;", "\u03B1\u2603");
    EXPECT("utf-8", "iso-5428", REPLACE, "\u03B1\u2603", "\xE1?", "unencodable@2");
}

static void each_shape_is_designated_to_each_slot(void **state) {
    (void)state;
    load("set wide\nshape three-byte\ncount 1\nfinal 2/1 3/1\n0x213021 U+4E00\n"
         "set full\nshape 96\ncount 1\nfinal 3/1\n2/1 U+00A1\n"
         "set small\ncount 1\nfinal 3/1\n2/1 U+00A2\nencoding e\ng0 iso-646\n");
    EXPECT("e", "utf-8", STOP, "\x1B(1!\x1B)1\xA1\x1B*1\x1BN!\x1B+1\x1BO!",
           "\u00A2\u00A2\u00A2\u00A2", "");
    EXPECT("e", "utf-8", STOP, "\x1B-1\xA1\x1B.1\x1BN!\x1B/1\x1BO!", "\u00A1\u00A1\u00A1", "");
    EXPECT("e", "utf-8", STOP, "\x1B$(!1!0!\x1B$)!1\xA1\xB0\xA1\x1B$*!1\x1BN!0!\x1B$+!1\x1BO!0!",
           "\u4E00\u4E00\u4E00\u4E00", "");
    EXPECT("e", "utf-8", SKIP, "\x1B(2a\x1B$(!!1\x1B(\xB1\x1B$(!", "a$(!!1($(!",
           "escape@0 escape@4 escape@10 unassigned@12 escape@13");
}

/* The generated scanners and tables against those that are made at run time from the same specs. */
static void a_copy_of_the_standard_specs_converts_alike(void **state) {
    (void)state;
    static const char *const escapes[] = {"(B", ")!E", ",N", "-Q", "$1", "$,1", "$)1",
                                          "s",  "b",   "(g", "*P", "+S", "-R",  "\"B",
                                          "n",  "}",   "~",  "N",  "(!", "$",   "(z"};
    assert_int_equal(try_specs(&(bibconv_spec){.path = "specs"}, 1), BIBCONV_OK);
    uint64_t seed = 1;
    for (size_t i = 0; bibconv_encoding_name(i) != NULL; i++) {
        const char *name = bibconv_encoding_name(i);
        assert_ptr_not_equal(bc_encoding_named(registry, name), bc_encoding_named(NULL, name));
        alphabet letters = alphabet_of(name);
        blob text = write_prose(&letters, 3000, &seed);
        outcome results[2][2];
        for (size_t side = 0; side < 2; side++) {
            use_registry(side == 0 ? NULL : registry);
            outcome *coded = &results[side][0];
            *coded = convert_whole("utf-8", name, TRANSLIT, text);
            for (size_t k = 0; k < BC_COUNT(escapes); k++) {
                repeat(&coded->output, "\x1B", 1);
                repeat(&coded->output, escapes[k], 1);
                repeat(&coded->output, "!0!Ab \xC2\xE1\x88", 1);
            }
            results[side][1] = convert_whole(name, "utf-8", REPLACE, coded->output);
        }
        for (size_t step = 0; step < 2; step++) {
            assert_true(same_bytes(results[0][step].output, results[1][step].output));
            assert_true(same_bytes(results[0][step].problems, results[1][step].problems));
            free_outcome(&results[0][step]);
            free_outcome(&results[1][step]);
        }
        free(text.data);
        free_alphabet(&letters);
    }
}

static void own_rules_hold_for_own_encodings_and_combinations(void **state) {
    (void)state;
    load(LOCAL_LATIN "pair U+0304 with U+0301\ntranslit U+2603 as U+002A\n"
                     "combination controls iso-6630 replacement U+0023\n"
                     "encoding e\nextends iso-5426\n");
    static const char *const own[] = {"e", "g0=iso-646,g1=iso-5426,g2=local-latin"};
    static const char *const standard[] = {"iso-5426", "g0=iso-646,g1=iso-5426,g2=iso-5428"};
    for (size_t i = 0; i < 2; i++) {
        EXPECT(own[i], "utf-8", STOP, "\xC5\xC2\x61\xC2\xC5\x61", "a\u0304\u0301a\u0304\u0301", "");
        EXPECT(standard[i], "utf-8", STOP, "\xC5\xC2\x61", "a\u0301\u0304", "");
        EXPECT("utf-8", own[i], TRANSLIT, "\u2603", "*", "~unencodable@0");
        EXPECT("utf-8", standard[i], TRANSLIT, "\u2603", "?", "unencodable@0");
    }
    EXPECT("utf-8", own[1], REPLACE, "\xC2\x98\u20AC\u2604", "\x88\x1B}\xB3#\x1B~",
           "unencodable@5");
}

static void an_own_name_hides_the_built_in_one_and_changes_no_other(void **state) {
    (void)state;
    load("set iso-5426\ncount 1\n4/1 U+16A0\nencoding latin1\nextends cp1251\n");
    BOTH_WAYS("g0=iso-646,g1=iso-5426", "\xC1", "\u16A0");
    BOTH_WAYS("iso-5426", "\xC1\x61", "a\u0300");
    BOTH_WAYS("g0=iso-646,g1=mab2,g2=iso-5428", "\xC1\x61", "a\u0300");
    BOTH_WAYS("latin1", "\xE0", "\u0430");
    BOTH_WAYS("iso-8859-1", "\xE0", "\u00E0");
    assert_false(is_known("g0=iso-646,g1=iso-5426,g2=mab2"));
    assert_string_equal(bibconv_registry_set(registry, 0), "iso-5426");
    assert_string_equal(bibconv_registry_encoding(registry, 0), "latin1");
    size_t count = 0;
    for (; bibconv_encoding_name(count) != NULL; count++) {
        assert_string_equal(bibconv_registry_encoding(registry, count + 1),
                            bibconv_encoding_name(count));
    }
    assert_null(bibconv_registry_encoding(registry, count + 1));
    for (count = 1; bibconv_registry_set(registry, count) != NULL; count++) {
        assert_string_not_equal(bibconv_registry_set(registry, count), "iso-5426");
    }
    assert_true(bibconv_registry_set(NULL, count - 1) != NULL &&
                !bibconv_registry_set(NULL, count));
}

static void a_loaded_set_is_described_like_any_other(void **state) {
    (void)state;
    load(HOUSE "title \"Our own\"\nalias home\n");
    bibconv_encoding_info encoding;
    assert_true(bibconv_describe_encoding(registry, "HOME", &encoding));
    assert_string_equal(encoding.title, "Our own");
    assert_string_equal(encoding.sets[1], "house-ansel");
    assert_false(bibconv_describe_encoding(NULL, "house", &encoding));
    bibconv_code_info code = {0};
    size_t index = 0;
    while (bibconv_describe_code(registry, "house-ansel", index, &code) && code.code != 0x55) {
        index++;
    }
    assert_int_equal(code.code_point, 0x2020);
    assert_string_equal(code.name, "DAGGER");
}

static void the_east_asian_set_can_be_extended_or_give_the_replacement(void **state) {
    (void)state;
    load("set more\nextends eacc\ncount 15746\n0x7E7E7E U+2603\n"
         "encoding e\nextends marc-8\ncall more \"1\"\n");
    BOTH_WAYS("e", "\x1B$1!0!~~~\x1B(B", "\u4E00\u2603");
    load("encoding e\nescapes marc-8\ng0 ascii\ncall ascii \"B\"\ncall eacc \"1\"\nreplacement "
         "U+4E00\n");
    EXPECT("utf-8", "e", REPLACE, "\u2603", "\x1B$1!0!\x1B(B", "unencodable@0");
}

static void a_code_page_of_ones_own(void **state) {
    (void)state;
    load("set upper\nshape 128\ncount 6\n0x80 U+20AC accept U+20A0 translit U+00A4\n0x81 U+0301\n"
         "0x82 U+00E2\n0x83 U+0041\n0x84 U+00E2 decode-only\n0xFF U+1D11E\n"
         "compose U+00E2 U+0301 as U+1EA5\ncompose U+0065 U+0301 as U+00E9\n"
         "encoding page\nescapes none\ng0 ascii\ng1 upper\n"
         "set yiddish\nextends cp1255\ncount 104\n0xCC unassigned\n"
         "encoding yiddish\nextends cp1255\ng1 yiddish\n");
    BOTH_WAYS("page", "\x80\xFF\x82\x81 e\x81 o\x81\x1B",
              "\u20AC\U0001D11E\u1EA5 \u00E9 o\u0301\x1B");
    EXPECT("page", "utf-8", SKIP, "\x83\x84\x85", "A\u00E2", "unassigned@2");
    EXPECT("utf-8", "page", TRANSLIT, "A\u20A0\u00A4", "A\x80\x80", "~unencodable@4");
    BOTH_WAYS("yiddish", "\xF9\xD1", "\uFB2A");
    EXPECT("utf-8", "yiddish", SKIP, "\uFB2C", "\xF9\xD1", "unencodable@0");
    assert_false(is_known("page,7bit"));
    assert_false(is_known("g0=iso-646,g1=upper"));
}

static void a_code_page_has_only_its_two_sets(void **state) {
    (void)state;
    static const char *const lines[] = {"controls iso-6630", "7bit", "references",
                                        "replacement U+002A", "call iso-646 \"B\""};
    for (size_t i = 0; i < BC_COUNT(lines); i++) {
        char text[100];
        snprintf(text, sizeof text, "encoding e\nextends cp850\n%s\n", lines[i]);
        expect_refusal(text, "does not go with 'escapes none'");
    }
    expect_refusal("encoding e\nextends cp850\ng2 cp437\n", "3:4: error: a code page has ASCII");
    expect_refusal("encoding e\nextends cp850\ng1 iso-5426\n", "3:4: error: a code page has ASCII");
    expect_refusal("encoding e\nescapes none\ng0 ascii\n", "e needs a 'g1' line");
}

static void failures_are_told_one_by_one(void **state) {
    (void)state;
    assert_int_equal(try_text("encoding e\nextends marc-9\nnonsense"), BIBCONV_BAD_SPEC);
    assert_string_equal(told,
                        "12 t.spec:2:9: error: unknown encoding 'marc-9'; did you mean 'marc-8'?\n"
                        "extends marc-9\n        ^~~~~~\n"
                        "12 t.spec:3:1: error: unknown keyword 'nonsense'\nnonsense\n^~~~~~~~\n");
    const bibconv_spec absent[] = {{.path = "absent.spec"}, {.path = "include"}, {.path = "specs"}};
    assert_int_equal(try_specs(absent, 3), BIBCONV_IO_ERROR);
    assert_string_equal(told, "13 absent.spec: No such file or directory\n"
                              "13 include: no .spec files in this directory\n");
    assert_int_equal(try_specs(&(bibconv_spec){.path = "/dev/zero"}, 1), BIBCONV_BAD_SPEC);
    assert_non_null(strstr(told, "at most 4194304 bytes"));
    assert_int_equal(try_specs(&(bibconv_spec){.text = ""}, 1), BIBCONV_BAD_OPTION);
    assert_int_equal(bibconv_registry_load(&registry, absent, 1, NULL, NULL), BIBCONV_IO_ERROR);
    assert_int_equal(try_specs(NULL, 0), BIBCONV_OK);
    assert_true(is_known("marc-8"));
}

/* What is imported does not count against a user's limits. */
static void the_most_sets_and_encodings_load(void **state) {
    (void)state;
    blob text = {0};
    for (int i = 0; i < 120; i++) {
        char block[100];
        snprintf(block, sizeof block,
                 "set s%d\ncount 1\n4/1 U+%04X\nencoding e%d\nextends iso-5428\ng1 s%d\n", i,
                 0x4E00 + i, i, i);
        repeat(&text, block, 1);
    }
    append(&text, "", 1);
    load((const char *)text.data);
    BOTH_WAYS("e119", "\xC1", "\u4E77");
    free(text.data);
}

static int close_registry(void **state) {
    (void)state;
    bibconv_registry_close(registry);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_set_takes_over_the_calls_of_the_one_it_replaces),
        cmocka_unit_test(a_call_replaces_the_inherited_one_with_its_final),
        cmocka_unit_test(a_set_takes_over_a_designation_in_that_encoding_only),
        cmocka_unit_test(an_encoding_inherits_its_switches),
        cmocka_unit_test(each_shape_is_designated_to_each_slot),
        cmocka_unit_test(a_copy_of_the_standard_specs_converts_alike),
        cmocka_unit_test(own_rules_hold_for_own_encodings_and_combinations),
        cmocka_unit_test(an_own_name_hides_the_built_in_one_and_changes_no_other),
        cmocka_unit_test(a_loaded_set_is_described_like_any_other),
        cmocka_unit_test(the_east_asian_set_can_be_extended_or_give_the_replacement),
        cmocka_unit_test(a_code_page_of_ones_own),
        cmocka_unit_test(a_code_page_has_only_its_two_sets),
        cmocka_unit_test(failures_are_told_one_by_one),
        cmocka_unit_test(the_most_sets_and_encodings_load),
    };
    return cmocka_run_group_tests(tests, NULL, close_registry);
}
