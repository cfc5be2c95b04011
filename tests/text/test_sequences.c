/* danMARC2 and Advance Greek: the encodings whose codes are sequences of bytes. */
#include "support/expect.h"

#include <stdlib.h>
#include <string.h>

#include "tables/registry.h"

#define READS(encoding, coded, text) EXPECT(encoding, "utf-8", STOP, coded, text, "")
#define WRITES(encoding, text, coded) EXPECT("utf-8", encoding, STOP, text, coded, "")
#define BOTH(encoding, coded, text) (READS(encoding, coded, text), WRITES(encoding, text, coded))
#define KEEP OPTIONS(.keep_mark_order = true)
#define DAN "danmarc2"
#define GREEK "advance-greek"

static void danmarc_codes(void **state) {
    (void)state;
    BOTH(DAN, "bl\xE5 @@ @* @\xE5@\xC5 @0111@20AC \xA4", "blå @ * ꜳꜲ đ€ ¤");
    READS("danmarc", "* @\xA4 @A733 @20ac @0041 @UD9", "* ¤ ꜳ € A ↑");
    WRITES(DAN, "\uFEFFz\uFEFF", "z@FEFF");
}

static void danmarc_marks(void **state) {
    (void)state;
    BOTH(DAN, "^n @0323t @02C7z @FE20t@FE21s", "n\u0302 t\u0323 z\u030C t\uFE20s\uFE21");
    BOTH(DAN, "\xB4\xAF@0323n", "n\u0323\u0304\u0301");
    BOTH(DAN, "@05D1@05B7", "\u05D1\u05B7");
    READS(DAN, "@UFCe @02c7z @0301e", "e\u0308 z\u030C e\u0301");
    WRITES(DAN, "e\u0301 é e\u0302\u0301 ế", "\xE9 \xE9 \xB4\xEA @1EBF");
    EXPECT(DAN, "utf-8", KEEP, "\xB4\xAFn", "n\u0301\u0304", "");
    EXPECT("utf-8", DAN, KEEP, "n\u0301\u0304", "\xB4\xAFn", "");
}

static void danmarc_spacing_accents(void **state) {
    (void)state;
    BOTH(DAN, "@005Ex@005Fy@0060z@00B4", "^x_y`z´");
    BOTH(DAN, "@02C7 x@02D8 @02DA @02DB @02DD ", "ˇx˘˚˛˝");
    BOTH(DAN, "@030C x^ ", " \u030Cx \u0302");
    BOTH(DAN, "@02C7@02C7 ", "ˇ\u030C");
}

static void danmarc_web_addresses(void **state) {
    (void)state;
    BOTH(DAN, "http://x.dk/i_j^`@@ _z", "http://x.dk/i_j^`@ z\u0332");
    BOTH(DAN, "WWW.x_y\x1F_z", "WWW.x_y\x1Fz\u0332");
    BOTH(DAN, "www.@0332x\xB4z", "www.x\u0332z\u0301");
    BOTH(DAN, "www_.x", "www.\u0332x");
    READS(DAN, "www.x@005Fy ww._z", "www.x_y ww.z\u0332");
}

static void danmarc_problems(void **state) {
    (void)state;
    EXPECT(DAN, "utf-8", REPLACE, "me@host @12 @U41 @01", "me\uFFFDhost \uFFFD12 \uFFFDU41 \uFFFD",
           "escape@2 escape@8 escape@12 cut@17");
    EXPECT(DAN, "utf-8", SKIP, "@001E@001B@D83D@0000z\x1B", "z",
           "unassigned@0 unassigned@5 unassigned@10 unassigned@15 escape@21");
    EXPECT(DAN, "utf-8", REPLACE, "^\x1Fz@\x1Ez@02C7", "\uFFFD\x1Fz\uFFFD\x1Ez\uFFFD",
           "no-base@0 escape@3 no-base@6");
    EXPECT(DAN, "utf-8", STOP, "xy^^\x1D", "xy", "no-base@2");
    EXPECT(DAN, "latin1", REPLACE, "x@0111@@", "x?@", "unencodable@1");
    EXPECT("utf-8", DAN, REPLACE, "\u0301x\U0001F600\x1B\n\u0301\xFF", "?x??\n??",
           "no-base@0 unencodable@3 unencodable@7 no-base@9 bad-unicode@11");
    EXPECT("utf-8", DAN, STOP, "n\u0302\U0001F600", "^n", "unencodable@3");
}

static void a_letter_has_thirty_marks(void **state) {
    (void)state;
    blob coded = {0};
    blob text = {0};
    repeat(&coded, "^", BIBCONV_MAX_MARKS + 1);
    repeat(&coded, "n", 1);
    repeat(&text, "n", 1);
    repeat(&text, "\u0302", BIBCONV_MAX_MARKS + 1);
    expect(DAN, "utf-8", SKIP, coded, (blob){text.data, text.size - 2}, "many-marks@30");
    expect("utf-8", DAN, SKIP, text, (blob){coded.data + 1, coded.size - 1}, "many-marks@61");
    free(coded.data);
    free(text.data);
}

static void greek_letters(void **state) {
    (void)state;
    BOTH(GREEK, "\x9F\x81\x88\x9D\x87\x8D\x81 (x_y@z)", "Αθη\u0301να (x_y@z)");
    BOTH(GREEK, "\x9D\x9E\x89\x9D\x9F\x81", "ι\u0308\u0301Α\u0301");
    WRITES(GREEK, "\u0390\u0386\u1F71\u037E", "\x9D\x9E\x89\x9D\x9F\x81\x9D\x81;");
    WRITES(GREEK, "ι\u0301\u0308", "\x9D\x9E\x89");
    READS(GREEK, "\x9E\x9D\x89\x9F\x9D\x81", "ι\u0308\u0301Α\u0301");
    READS(GREEK, "\x9F\x9E\x9D\x89\x9E\x9F\x9D\x94", "Ι\u0308\u0301Τ\u0308\u0301");
}

static void greek_problems(void **state) {
    (void)state;
    EXPECT(GREEK, "utf-8", REPLACE, "\x9Fz\x9F\x92\x9A\xE5\x9D\x1E\x9F\x9D",
           "\uFFFDz\uFFFDς\uFFFD\uFFFD\uFFFD\x1E\uFFFD",
           "escape@0 escape@2 unassigned@4 unassigned@5 no-base@6 cut@8");
    EXPECT(GREEK, "utf-8", SKIP, "\x9D\x9D\x81\x9D\x9F\x9D\x81", "α\u0301Α\u0301",
           "combination@1 combination@4");
    EXPECT("utf-8", GREEK, SKIP, "ά\u0301α\u0313\u0301ж\u0301", "\x9D\x81\x9D\x81",
           "combination@2 unencodable@6 unencodable@10 no-base@12");
    EXPECT("utf-8", GREEK, TRANSLIT, "α\u2014ж", "\x81-?", "~unencodable@2 unencodable@5");
}

static void there_are_no_references(void **state) {
    (void)state;
    bibconv_converter *converter = NULL;
    assert_int_equal(
        bibconv_open(&converter, "utf-8", GREEK, &OPTIONS(.references = BIBCONV_REFERENCES_ON)),
        BIBCONV_NO_REFERENCES);
    BOTH(DAN, "&#x41;", "&#x41;");
}

static void expect_code_at(const char *encoding, const char *bytes, size_t size, uint32_t wanted) {
    uint32_t found = 0;
    assert_int_equal(bc_sequence_at(bc_encoding_named(NULL, encoding), (const uint8_t *)bytes,
                                    strlen(bytes), &found),
                     size);
    assert_int_equal(found, wanted);
}

static void finding_a_code_of_several_bytes(void **state) {
    (void)state;
    expect_code_at(DAN, "@0111x", 5, 0x0111);
    expect_code_at(DAN, "@UFCe", 4, 0x0308);
    expect_code_at(GREEK, "\x9F\x81", 2, 0x0391);
    expect_code_at(DAN, "@011", 0, 0);
    expect_code_at(DAN, "@host", 0, 0);
    expect_code_at(DAN, "^a", 0, 0);
    expect_code_at(DAN, "", 0, 0);
    expect_code_at("marc-8", "@0111", 0, 0);
}

static void a_loaded_variant(void **state) {
    (void)state;
    static const char text[] = "encoding house\nextends danmarc2\ncode \"~\" mark U+0303\n"
                               "code \"@UFC\" U+2020\nverbatim after \"URN:\"\n"
                               "set upper\nshape 128\ncount 1\n"
                               "0x80 U+20AC accept U+20A0 translit U+20A4\n"
                               "encoding tiny\nescapes sequences\ng0 ascii\ng1 upper\n"
                               "code \"{l}\" U+0142\n";
    bibconv_registry *registry = NULL;
    assert_int_equal(bibconv_registry_load(&registry,
                                           &(bibconv_spec){"t.spec", text, sizeof text - 1}, 1,
                                           NULL, NULL),
                     BIBCONV_OK);
    use_registry(registry);
    BOTH("house", "~x@007E@UFC urn:~ www._x", "x\u0303~† urn:~ www.x\u0332");
    EXPECT("utf-8", "tiny", TRANSLIT, "ł\u20A0\u20A4{", "{l}\x80\x80?",
           "~unencodable@5 unencodable@8");
    use_registry(NULL);
    bibconv_registry_close(registry);
}

static void run_on_pieces(const char *direction, const char *encoding, const char *const *pieces,
                          size_t count) {
    uint8_t index = 0;
    while (strcmp(bibconv_encoding_name(index), encoding) != 0) {
        index++;
    }
    uint64_t seed = 1;
    for (size_t round = 0; round < 1500; round++) {
        blob input = {0};
        for (size_t i = 0; i < PLAN_SIZE; i++) {
            append(&input, &(uint8_t){i == 0 ? index : (uint8_t)next_random(&seed)}, 1);
        }
        for (size_t length = next_random(&seed) % 10; length > 0; length--) {
            repeat(&input, pieces[next_random(&seed) % count], 1);
        }
        run_harness(harness_named(direction), input.data, input.size);
        free(input.data);
    }
}

/* The prose of test_laws.c seldom has an address, a lone accent or a broken code. */
static void the_laws_hold_where_rules_meet(void **state) {
    (void)state;
    static const char *const danish[] = {"@",    "@02C7", "@0332", "@005F", "@UFC", "@0020",
                                         "0",    "_",     "^",     "\xB4",  " ",    "e",
                                         "\xE5", "www.",  "://",   "\x1F",  "\x88", "@FFFD"};
    static const char *const greek[] = {"\x9D", "\x9E", "\x9F", "\x89", "\x92",
                                        "e",    " ",    "\x1E", "\xE5"};
    static const char *const text[] = {"\u0301", "\u0308", "\u030C",   "\u0332", "\u0344",
                                       "\u05B7", "ˇ",      "_",        "@",      " ",
                                       "e",      "ι",      "ΐ",        "Ά",      "www.",
                                       "://",    "\x1F",   "\xC2\x88", "\uFEFF", "\u2014"};
    run_on_pieces("decode", DAN, danish, BC_COUNT(danish));
    run_on_pieces("decode", GREEK, greek, BC_COUNT(greek));
    run_on_pieces("encode", DAN, text, BC_COUNT(text));
    run_on_pieces("encode", GREEK, text, BC_COUNT(text));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(danmarc_codes),
        cmocka_unit_test(danmarc_marks),
        cmocka_unit_test(danmarc_spacing_accents),
        cmocka_unit_test(danmarc_web_addresses),
        cmocka_unit_test(danmarc_problems),
        cmocka_unit_test(a_letter_has_thirty_marks),
        cmocka_unit_test(greek_letters),
        cmocka_unit_test(greek_problems),
        cmocka_unit_test(there_are_no_references),
        cmocka_unit_test(finding_a_code_of_several_bytes),
        cmocka_unit_test(a_loaded_variant),
        cmocka_unit_test(the_laws_hold_where_rules_meet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
