/* Small inputs with their right answers, on every kernel, at every split and alignment. The answers
 * are model-labelled from the standards' tables and the rules in docs/encodings.md. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* Coded text is bytes in hex, and Unicode is code points in hex; 'quoted' ASCII stands for itself.
 * The flags are k (keep mark order), h (half marks), r and R (references on, off), and the policies
 * ? (replace), - (skip) and ~ (translit). */
typedef struct example {
    const char *encoding, *flags, *input, *expected;
    int problem; /* the kind of the first, or NONE */
    const char *what;
} example;

enum {
    NONE = -1,
    UNASSIGNED = BIBCONV_UNASSIGNED,
    ESCAPE = BIBCONV_BAD_ESCAPE,
    CUT = BIBCONV_CUT_CHARACTER,
    NO_BASE = BIBCONV_MARK_WITHOUT_BASE,
    TOO_MANY = BIBCONV_TOO_MANY_MARKS,
    COMBINATION = BIBCONV_BAD_COMBINATION,
    BAD_UTF8 = BIBCONV_BAD_UNICODE,
    LACKING = BIBCONV_UNENCODABLE
};

#define TEN(text) text text text text text text text text text text
#define THIRTY(text) TEN(text) TEN(text) TEN(text)

/* These hold in both directions. */
static const example round_trips[] = {
    {"iso-5428", "", "A2 E1", "3B1 301", NONE, "a mark precedes its base"},
    {"iso-5428+/7", "", "22 61", "3B1 301", NONE, "the bare 7-bit table"},
    {"iso-5428", "", "A5 A7 FD", "3C9 313 345", NONE, "breathing and iota subscript"},
    {"iso-5428", "", "A5 A2 A7 C1", "391 313 301 345", NONE, "a capital takes its marks first"},
    {"iso-5428", "", "A4 A5 E1", "3B1 313 342", NONE, "circumflex over breathing"},
    {"iso-5428", "", "A2 A3 EC", "3B9 308 301", NONE, "acute over diaeresis"},
    {"iso-5428/7", "", "41 0E 22 61 0F 42", "41 3B1 301 42", NONE, "SO and SI"},
    {"iso-5428/7", "", "1B 48 0E 61 20 1B 49 62 0F 0A", "98 3B1 20 9C 3B2 A", NONE,
     "7-bit controls"},
    {"iso-8957", "", "C1 CD F9 EC E5 ED", "5E9 5B8 5C1 5DC 5D5 5DD", NONE, "two points"},
    {"iso-8957", "", "E0 A2 E1 AD E2 BA", "5D0 5F4 5D1 5BE 5D2 5C3", NONE, "Hebrew punctuation"},
    {"iso-8957", "", "1B 7D F6 1B 7E C0 E1", "5D1 591 5B7", NONE, "an accent survives the shift"},
    {"iso-8957", "", "1B 7D E0 1B 7E E1", "5D1 EF60", NONE, "a Babylonian point"},
    {"iso-8957", "", "1B 7D C0 E0 1B 7E E1", "5D1 EF60 597", NONE, "private use counts as above"},
    {"iso-8957/7", "", "1B 6E 46 0E 61 0F", "5D1 5B9", NONE, "G2 in seven bits"},
    {"iso-11822", "", "A9 47 51 53", "67E 627 631 633", NONE, "an extension letter"},
    {"iso-11822", "", "FD 48 F8", "628 306 6D4", NONE, "Urdu short e and full stop"},
    {"iso-11822", "", "48 6E 1B 7D C1 1B 7E 0A", "628 64E 41 A", NONE, "vowels stay in place"},
    {"iso-11822", "r", "26 23 1B 7D F8 34 C5 32 C4 BB 1B 7E", "4E2D", NONE,
     "a reference from two sets"},
    {"iso-6438", "", "B2 61 1B 7D C2 1B 7E DA", "253 61 254 301", NONE, "a tone mark"},
    {"iso-5426", "", "6E CA 20 31", "6E 20 30A 31", NONE, "a mark sits on a space"},
    {"iso-5426", "", "D2 61", "61 326", NONE, "a mark with no precomposed form"},
    {"iso-5426", "", "C2 65", "65 301", NONE, "an acute"},
    {"iso-5426", "", "C8 61", "61 308", NONE, "the trema"},
    {"mab2", "", "C9 61", "61 308", NONE, "the umlaut"},
    {"iso-5426", "", "DD 74 DE 73", "74 361 73", NONE, "the closing half decides: ligature"},
    {"iso-5426", "", "DD 6E DF 67", "6E 360 67", NONE, "the closing half decides: tilde"},
    {"iso-5426", "h", "DD 6E DF 67", "6E FE22 67 FE23", NONE, "halves of the tilde"},
    {"iso-5426", "", "'&#x41;'", "'&#x41;'", NONE, "no references unless asked for"},
    {"iso-646+iso-5426+iso-5428", "", "C2 65 1B 7D A2 E1 1B 7E", "65 301 3B1 301", NONE,
     "a mark from its letter's set"},
    {"iso-646++iso-5428", "", "1B 7D E5 1B 7E", "3B4", NONE, "back to an empty G1"},
    {"iso-6937", "", "C2 65 C2 20 A0 FF", "65 301 B4 A0 AD", NONE,
     "pairs, spacing accents and the ends of a 96-set"},
    {"marc-8", "", "E2 E3 65", "65 302 301", NONE, "a stack coded top to bottom"},
    {"marc-8", "", "E2 E5 E8 75", "75 308 304 301", NONE, "three marks above"},
    {"marc-8", "k", "E2 E3 65", "65 301 302", NONE, "the order kept"},
    {"marc-8", "", "48 1B 62 32 1B 73 4F", "48 2082 4F", NONE, "a subscript"},
    {"marc-8", "", "1B 28 53 61 20 62 1B 28 42", "3B1 20 3B2", NONE, "a space inside Greek"},
    {"marc-8", "", "1B 28 53 22 61 1B 28 42 E2 65", "3B1 301 65 301", NONE,
     "each script's own acute"},
    {"marc-8", "", "1B 28 33 48 8E 48 1B 28 42", "628 200C 628", NONE, "a non-joiner in Arabic"},
    {"marc-8", "", "1B 28 4E 41 2C 1B 28 42 0D 0A", "430 2C D A", NONE, "back before a control"},
    {"marc-8", "", "EB 69 EC 61", "69 361 61", NONE, "a ligature"},
    {"marc-8", "", "EB 61 EC EB 62 EC 63", "61 361 62 361 63", NONE, "a chain of ligatures"},
    {"marc-8", "", "EB E5 69 EC E2 61", "69 304 361 61 301", NONE, "a ligature over marks"},
    {"marc-8", "h", "EB 69 EC 61", "69 FE20 61 FE21", NONE, "half marks"},
    {"marc-8", "", "EB 69 FB 61", "69 FE20 61 FE23", NONE, "halves that do not match"},
    {"marc-8", "", "C7 C8 AE", "DF 20AC 2BC", NONE, "the additions of 2004"},
    {"marc-8", "", "88 'La ' 89 'vie'", "98 'La ' 9C 'vie'", NONE, "non-sort controls"},
    {"marc-8", "", "'a&#x200F;b'", "61 200F 62", NONE, "a reference"},
    {"marc-8", "", "'a&#x201B;b'", "61 201B 62", NONE, "a character outside MARC-8"},
    {"marc-8", "", "'&#x1F600;&#x10FFFF;'", "1F600 10FFFF", NONE, "long references"},
    {"marc-8", "", "'a&#x001E;b'", "'a&#x001E;b'", NONE, "a reference never becomes a separator"},
    {"marc-8", "", "'&#x0;&#x1B;&#xE;&#xD800;&#x110000;&#x;&#x0000041;AT&T&'",
     "'&#x0;&#x1B;&#xE;&#xD800;&#x110000;&#x;&#x0000041;AT&T&'", NONE, "what is no reference"},
    {"marc-8", "", "'&&#x0026;#x41;'", "'&&#x41;'", NONE, "text that looks like a reference"},
    {"marc-8", "", "E2 '&#x0254;'", "254 301", NONE, "a reference as a base"},
    {"marc-8", "", "E5 'a&#x0346;&#x0301;'", "61 304 346 301", NONE,
     "marks after a mark's reference"},
    {"marc-8", "", "0A '&#x0301;'", "A 301", NONE, "a mark with no base, as a reference"},
    {"marc-8", "", "'t&#x0361;' 0A", "74 361 A", NONE, "a tie to nothing, as a reference"},
    {"marc-8", "R", "'&#x41;'", "'&#x41;'", NONE, "references turned off"},
    {"marc-8", "", "61 E2 65 62", "61 65 301 62", NONE, "a mark lands on the next letter"},
    {"marc-8", "", TEN("'xxxxxx' ") "'xxx' E2 65", TEN("'xxxxxx' ") "'xxx' 65 301", NONE,
     "a mark as the 64th byte"},
    {"marc-8", "", THIRTY("F2 ") "61", "61 " THIRTY("323 "), NONE, "as many marks as are allowed"},
    {"marc-8", "", "00 07 7F 1C", "0 7 7F 1C", NONE, "controls pass"},
};

static const example decodings[] = {
    {"iso-5428", "", "41 C3", "41", UNASSIGNED, "position 4/3"},
    {"iso-5428", "?", "A2 C3 41", "FFFD 301 41", UNASSIGNED, "a replacement takes the marks"},
    {"iso-5428", "-", "41 C3 42", "41 42", UNASSIGNED, "skipping"},
    {"iso-5426", "", "41 1B 28 53 22 61 1B 28 42 42", "41 3B1 301 42", NONE, "a registered escape"},
    {"iso-5426", "", "1B 28 40 24 7E 1B 28 42 24", "A4 203E 24", NONE, "both editions of ISO 646"},
    {"iso-5426", "", "1B 2B 53 1B 4F 61 8F E2 1B 7C E4 1B 6F 65 0F 65", "3B1 3B2 3B3 3B4 65", NONE,
     "G3 by every shift"},
    {"iso-5426", "", "1B 2D 52 A0 1B 22 42 8B", "A0 8B", NONE,
     "a 96-set and the controls designated"},
    {"iso-5428", "", "41 0E 22 61 0F 42", "41 3B1 301 42", NONE, "7-bit data under the 8-bit name"},
    {"iso-5428", "", "0E 61 1F 61 0A 61 1E 61", "3B1 1F 3B1 A 3B1 1E 61", NONE,
     "a shift lasts the field"},
    {"iso-5428", "", "41 87", "41", UNASSIGNED, "a control that Unicode lacks"},
    {"iso-5428", "?", "1B 7D E1 1B 4E 61", "FFFD 3B1 FFFD 61", ESCAPE, "shifts to an empty slot"},
    {"iso-8957", "?", "1B 4E 0A 8E", "FFFD A FFFD", ESCAPE, "single shifts with no character"},
    {"iso-6937", "?", "C2 62 C2 C3 61", "FFFD 62 FFFD 61", COMBINATION,
     "pairs that are not allowed"},
    {"marc-8", "", "E3 E4 65", "65 302 303", NONE, "a fixed pair as other converters write it"},
    {"marc-8", "", "E3 F2 E5 65", "65 304 323 302", NONE,
     "marks above change places around one below"},
    {"marc-8", "", "'caf' E9", "'caf'", NO_BASE, "Latin-1 ends in a mark"},
    {"marc-8", "?", "E2 E3 1F 61", "FFFD 1F 61", NO_BASE, "marks before a delimiter"},
    {"marc-8", "", "61 A0 62", "61", UNASSIGNED, "an undefined byte"},
    {"marc-8", "", "EB 69 A0", "69 FE20", UNASSIGNED, "a stop keeps a letter that awaits a half"},
    {"marc-8", "", "EB 69 E2", "69 FE20", NO_BASE, "as does a stop at a mark"},
    {"marc-8", "-", "EB 69 A0 EC 61", "69 FE20 61 FE21", UNASSIGNED, "no tie across a problem"},
    {"marc-8", "?", "EB 69 A0 EC 61", "69 FE20 FFFD 61 FE21", UNASSIGNED,
     "nor across its stand-in"},
    {"marc-8", "", "'&#x4' A0", "'&#x4'", UNASSIGNED, "a stop keeps what began like a reference"},
    {"marc-8", "", "'it' 92 's'", "'it'", UNASSIGNED, "a Windows apostrophe"},
    {"marc-8", "", "61 62 1B", "61 62", ESCAPE, "a bare ESC at the end"},
    {"marc-8", "?", "1B 'a' 1B '(Zb' 0E", "FFFD 61 FFFD 62 FFFD", ESCAPE,
     "stray and unknown escapes"},
    {"marc-8", "", "1B 24 31 7F 20 19 7F 1B 28 42", "2019 7F", NONE, "a vendor code, and DEL"},
    {"marc-8", "", "1B 29 4E C4 1B 29 21 45 E2 65", "434 65 301", NONE, "ANSEL by its long final"},
    {"marc-8", "", "1B 2C 45 62 1B 2D 42 E5 1B 67 61 1B 73 61", "65 301 3B1 61", NONE,
     "any set in either half"},
    {"marc-8", "", "1B 24 31 21 30 34 20 21 30 34 1B 28 42", "4E2D 20 4E2D", NONE,
     "a space inside EACC"},
    {"marc-8", "", "1B 24 29 31 A1 B0 B4 61 A1 A3 A0", "4E2D 61 3000", NONE,
     "EACC in the right half"},
    {"marc-8", "?", "1B 24 31 21 30 1F 61", "FFFD 1F 61", CUT, "a delimiter inside a code"},
    {"marc-8", "?", "1B 24 31 7E 7E 7E 21 30 15", "FFFD FFFD 15", UNASSIGNED,
     "unassigned and cut codes"},
    {"marc-8", "", "1B 28 53 61 1F 61", "3B1 1F 61", NONE, "MARC-8 resets at each subfield"},
    {"marc-8", "", "'&#xe9;&#x' 1B 28 32 '41' 1B 28 42 ';'", "E9 41", NONE,
     "references match on characters"},
    {"marc-8", "", "'&#x4' E2 '1;'", "'&#x41' 301 ';'", NONE, "a mark spoils a reference"},
    {"marc-8", "", "61 " THIRTY("F2 ") "F2 61", "61", TOO_MANY, "one mark too many"},
};

static const example encodings[] = {
    {"iso-5428", "", "1F84", "A5 A2 A7 E1", NONE, "a precomposed letter is taken apart"},
    {"iso-5428", "", "3B1 301 313 3B1 345 342 314", "A5 A2 E1 A4 A6 A7 E1", NONE,
     "fixed pairs in the other order"},
    {"iso-5428", "", "B7 2B9 1F71 2126 3B9 344", "BB B4 A2 E1 DD A2 A3 EC", NONE,
     "canonical equivalents"},
    {"iso-8957", "", "FB2E", "C0 E0", NONE, "a presentation form"},
    {"iso-11822", "", "627 654 627 64E 653 6D5 654", "43 42 6E EE", NONE,
     "composed members from their parts"},
    {"iso-11822", "?", "6D5 628", "1B 7D BF 48 1B 7E", LACKING, "a part that stays alone"},
    {"iso-11822", "~", "6CC 6F1 2019", "6A 31 27", LACKING, "transliteration"},
    {"iso-5427", "", "438 306 435 308", "CA 1B 7D C4 1B 7E", NONE, "Cyrillic from NFD"},
    {"iso-5428", "", "3B1 4E2D", "E1", LACKING, "outside the repertoire"},
    {"iso-5428", "?", "4E2D 301 63 327 301", "A2 3F A2 63 3F", LACKING,
     "replacing letters and marks"},
    {"iso-5428", "-", "61 4E2D 62 327 301", "61 A2 62", LACKING, "skipping letters and marks"},
    {"iso-5428", "~", "2014 4E2D", "2D 3F", LACKING, "replacing what has no transliteration"},
    {"iso-5428+/7", "?", "3B1 41", "61 3F", LACKING, "a set with no question mark of its own"},
    {"marc8-ansel+", "?", "75 313", "7E 20", LACKING, "a replacement that can carry marks"},
    {"marc-8", "", "6E FE22 361 67 FE23", "FA 'n&#x0361;' FB 67", NONE,
     "a second tie is a reference"},
    {"iso-5428/7", "", "3B1 4E2D", "0E 61 0F", LACKING, "a stop leaves the initial state"},
    {"iso-5428", "", "A 301", "0A", NO_BASE, "a mark after a control"},
    {"iso-5426", "", "74 361", "74", NO_BASE, "a tie to nothing"},
    {"iso-5426", "", "88 61 89", "88 61 89", NONE, "the other spelling of the non-sort controls"},
    {"iso-6937/7", "", "61 AD", "61", LACKING, "seven bits hide the ends of a 96-set"},
    {"iso-6937", "?", "1E3F 62 301", "3F 62 3F", LACKING, "pairs that are not allowed"},
    {"marc-8", "", "C5 10D", "EA 41 E9 63", NONE, "precomposed letters"},
    {"marc-8", "", "1EC7 65 323 302", "E3 F2 65 E3 F2 65", NONE, "marks above come first"},
    {"marc-8", "", "1EDB 6F 31B 301 6F 301 31B 1ECD 31B", "E2 BC E2 BC E2 BC F2 BC", NONE,
     "the horn joins its letter"},
    {"marc-8", "", "438 301 306", "1B 28 4E E2 4A 1B 28 42", NONE,
     "a fixed pair's inner mark joins its letter"},
    {"marc-8", "", "4E2D 20 1112 1161 11AB",
     "1B 24 31 21 30 34 1B 28 42 20 1B 24 31 6F 5C 65 1B 28 42", NONE,
     "EACC, with Hangul from NFD"},
    {"marc-8", "", "61 1B 62", "61", LACKING, "ESC cannot be encoded"},
    {"marc-8", "?", "E F", "7C 7C", LACKING, "nor can SO and SI"},
    {"marc-8", "", "'&#x41' 37E", "'&#x41' 1B 28 53 3F 1B 28 42", NONE,
     "a Greek question mark ends no reference"},
    {"marc-8", "R", "61 " THIRTY("323 ") "323", THIRTY("F2 ") "61", TOO_MANY, "one mark too many"},
    {"marc-8", "", "61 " THIRTY("323 ") "323", THIRTY("F2 ") "'a&#x0323;'", NONE,
     "unless it can be a reference"},
};

static text parse(const char *written, bool is_unicode, size_t padding) {
    text parsed = {0};
    append(&parsed, NULL, 0);
    for (size_t i = 0; i < padding; i++) {
        append_byte(&parsed, i + 1 == padding ? '\t' : ' ');
    }
    while (*written != '\0') {
        char *end = NULL;
        if (*written == '\'') {
            size_t size = strcspn(written + 1, "'");
            append(&parsed, written + 1, size);
            written += size + 2;
        } else {
            (is_unicode ? append_character : append_byte)(&parsed,
                                                          (uint32_t)strtoul(written, &end, 16));
            written = end;
        }
        written += strspn(written, " ");
    }
    return parsed;
}

static job job_for(const example *one, bc_direction direction) {
    job work = make_job(one->encoding, direction);
    work.options.keep_mark_order = strchr(one->flags, 'k') != NULL;
    work.options.half_marks = strchr(one->flags, 'h') != NULL;
    work.options.references = strchr(one->flags, 'r')   ? BIBCONV_REFERENCES_ON
                              : strchr(one->flags, 'R') ? BIBCONV_REFERENCES_OFF
                                                        : BIBCONV_REFERENCES_DEFAULT;
    work.options.on_error = strchr(one->flags, '?')   ? BIBCONV_REPLACE
                            : strchr(one->flags, '-') ? BIBCONV_SKIP
                            : strchr(one->flags, '~') ? BIBCONV_TRANSLIT
                                                      : BIBCONV_STOP;
    return work;
}

static void check_every_split(const job *work, const text *input, const outcome *whole,
                              const char *what) {
    for (bc_isa isa = BC_SCALAR; isa < BC_ISA_COUNT; isa++) {
        for (size_t cut = 0; bc_isa_runs(isa) && cut < input->size; cut++) {
            manner how = {
                .isa = isa, .first_chunk = cut, .chunk = cut == 0, .room = cut == 0 ? 4 : 0};
            outcome split = run(work, how, input->bytes, input->size);
            assert_same_outcome(whole, &split, what);
            free_outcome(&split);
        }
    }
}

static void check(const example *one, bc_direction direction, const char *from, const char *to) {
    job work = job_for(one, direction);
    for (size_t padding = 0; padding <= 130; padding++) {
        text input = parse(from, direction == BC_ENCODING, padding);
        outcome actual = run_everywhere(&work, input.bytes, input.size, one->what);
        bool stops = one->problem != NONE && work.options.on_error == BIBCONV_STOP;
        outcome expected = {parse(to, direction == BC_DECODING, padding), actual.problems,
                            stops ? BIBCONV_STOPPED : BIBCONV_OK};
        assert_same_outcome(&expected, &actual, one->what);
        int problem = count_problems(&actual) != 0 ? (int)problem_at(&actual, 0)->kind : NONE;
        if (problem != one->problem) {
            fail_msg("%s: problem %d, not %d", one->what, problem, one->problem);
        }
        if (padding == 0 || padding == 61) {
            check_every_split(&work, &input, &actual, one->what);
        }
        free(expected.output.bytes);
        free(input.bytes);
        free_outcome(&actual);
    }
}

static void decodes(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(round_trips); i++) {
        check(&round_trips[i], BC_DECODING, round_trips[i].input, round_trips[i].expected);
    }
    for (size_t i = 0; i < COUNT(decodings); i++) {
        check(&decodings[i], BC_DECODING, decodings[i].input, decodings[i].expected);
    }
}

static void encodes(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(round_trips); i++) {
        check(&round_trips[i], BC_ENCODING, round_trips[i].expected, round_trips[i].input);
    }
    for (size_t i = 0; i < COUNT(encodings); i++) {
        check(&encodings[i], BC_ENCODING, encodings[i].input, encodings[i].expected);
    }
}

static void expect_bytes(const job *work, const char *input, const char *output, size_t problems) {
    outcome actual = run_everywhere(work, (const uint8_t *)input, strlen(input), input);
    assert_int_equal(actual.output.size, strlen(output));
    assert_memory_equal(actual.output.bytes, output, actual.output.size);
    assert_int_equal(count_problems(&actual), problems);
    check_every_split(work, &(text){(uint8_t *)input, strlen(input), 0}, &actual, input);
    free_outcome(&actual);
}

static void drops_only_a_leading_byte_order_mark(void **state) {
    (void)state;
    job work = make_job("iso-5428", BC_ENCODING);
    work.options.on_error = BIBCONV_REPLACE;
    expect_bytes(&work, "\xEF\xBB\xBF\xCE\xB1", "\xE1", 0);
    expect_bytes(&work, "\xCE\xB1\xEF\xBB\xBF", "\xE1?", 1);
    work.options.keep_bom = true;
    expect_bytes(&work, "\xEF\xBB\xBF\xCE\xB1", "?\xE1", 1);
}

static void refuses_ill_formed_utf8_by_maximal_parts(void **state) {
    (void)state;
    job work = make_job("iso-5428", BC_ENCODING);
    work.options.on_error = BIBCONV_REPLACE;
    expect_bytes(&work, "r\xE2io", "r?io", 1);
    expect_bytes(&work, "\xC1\x81 \xE0\x8E\xB1 \xED\xA0\x80", "?? ??? ???", 8);
    expect_bytes(&work, "\xF0\x9F\x98 \xF4\x90 \xE1\xBC", "? ?? ?", 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decodes),
        cmocka_unit_test(encodes),
        cmocka_unit_test(drops_only_a_leading_byte_order_mark),
        cmocka_unit_test(refuses_ill_formed_utf8_by_maximal_parts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
