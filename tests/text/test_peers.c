/* Agreement with libyaz and glibc on sound input. Each difference is listed here, and with its
 * reason in docs/correctness.md; one that is not listed fails, and so does one that has gone. */
#include "support/expect.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>
#include <yaz/yaz-iconv.h>

#include "../../fuzz/equivalence.h"
#include "support/prose.h"
#include "tables/registry.h"

enum {
    MOST_MARKS_FOR_YAZ = 8
};

typedef blob peer(const char *from, const char *to, blob input);

/* Both give what they had written if they fail. */
static blob by_yaz(const char *from, const char *to, blob input) {
    blob output = exact_room(16 * input.size + 64);
    yaz_iconv_t descriptor = yaz_iconv_open(to, from);
    assert_non_null(descriptor);
    char *in = (char *)input.data;
    char *out = (char *)output.data;
    size_t room = output.size;
    yaz_iconv(descriptor, &in, &input.size, &out, &room);
    yaz_iconv(descriptor, NULL, NULL, &out, &room);
    yaz_iconv_close(descriptor);
    return (blob){output.data, output.size - room};
}

static blob by_glibc(const char *from, const char *to, blob input) {
    blob output = exact_room(16 * input.size + 64);
    iconv_t descriptor = iconv_open(to, from);
    assert_true((intptr_t)descriptor != -1);
    char *in = (char *)input.data;
    char *out = (char *)output.data;
    size_t room = output.size;
    iconv(descriptor, &in, &input.size, &out, &room);
    iconv(descriptor, NULL, NULL, &out, &room);
    iconv_close(descriptor);
    return (blob){output.data, output.size - room};
}

static const bibconv_options as_coded = {.keep_mark_order = true, .keep_bom = true};

static bool is_same_text(blob one, blob other) {
    blob first = normal_form(one, BIBCONV_NFD);
    blob second = normal_form(other, BIBCONV_NFD);
    bool same = same_bytes(first, second);
    free(first.data);
    free(second.data);
    return same;
}

/* True too if we refuse the input, which is then not sound. */
static bool agrees(peer *other, const char *ours, const char *theirs, blob input,
                   size_t *compared) {
    outcome wanted = convert_whole(ours, "utf-8", as_coded, input);
    blob got = other(theirs, "UTF-8", input);
    bool same = !is_clean(&wanted) || (is_utf8(got) && is_same_text(wanted.output, got));
    *compared += is_clean(&wanted);
    free_outcome(&wanted);
    free(got.data);
    return same;
}

/* Tries each graphic code between `before` and `after`, where a mark finds its base. */
static void expect_differences(peer *other, const char *ours, const char *theirs,
                               const char *before, const char *after, const char *listed) {
    char found[1024] = "";
    size_t compared = 0;
    for (unsigned code = 0x21; code < (*before != '\0' ? 0x7FU : 0x100U); code++) {
        char text[32];
        int size = snprintf(text, sizeof text, "%s%c%s", before, code, after);
        bool is_control = code >= 0x7F && code < 0xA0;
        if (!is_control &&
            !agrees(other, ours, theirs, (blob){(uint8_t *)text, (size_t)size}, &compared)) {
            snprintf(found + strlen(found), sizeof found - strlen(found), "%s%02X",
                     *found != '\0' ? " " : "", code);
        }
    }
    if (compared < 3 || strcmp(found, listed) != 0) {
        fail_msg("%s, after '%s', %zu codes, differences: %s", ours,
                 *before != '\0' ? before + 1 : "", compared, found);
    }
}

static void each_code_against_glibc(void **state) {
    (void)state;
    expect_differences(by_glibc, "g0=iso-646", "ANSI_X3.4-1968", "", "", "");
    expect_differences(by_glibc, "g0=iso-5428", "ISO_5428", "", "a", "21 22 23 24 25 26 27 32 33");
    expect_differences(by_glibc, "g0=iso-ir-37", "ISO_5427", "", "", "");
    expect_differences(by_glibc, "g0=iso-5427", "ISO_5427-EXT", "", "", "");
    expect_differences(by_glibc, "iso-9036", "ASMO_449", "", "", "");
    for (char base[2] = " "; *base <= 'z'; ++*base) {
        expect_differences(by_glibc, "iso-6937", "ISO_6937", "", base, "D0 E2");
    }
}

static void each_code_against_yaz(void **state) {
    (void)state;
    expect_differences(by_yaz, "marc-8", "MARC8", "", "a", "EB EC FA FB");
    expect_differences(by_yaz, "iso-5426", "ISO5426", "", "a", "CC DD DE DF");
    expect_differences(by_yaz, "iso-5428", "ISO5428-1984", "", "\xE1",
                       "A1 A3 A4 A5 A6 A7 B0 B1 B2 B3 B4 B5 BB BF C7 C8 D4 DE E3 E7 E8 F4 FE");
    static const char *const escapes[] = {"\x1B(S", "\x1B(N",   "\x1B(Q", "\x1B(2", "\x1B(3",
                                          "\x1B(4", "\x1B\x62", "\x1Bp",  "\x1Bg"};
    for (size_t i = 0; i < sizeof escapes / sizeof *escapes; i++) {
        expect_differences(by_yaz, "marc-8", "MARC8", escapes[i], "\x1B(Ba", "");
    }
}

static void each_east_asian_code_against_yaz(void **state) {
    (void)state;
    const bc_chart *chart = bc_set_named(NULL, "marc8-eacc")->chart;
    char found[256] = "";
    size_t compared = 0;
    for (size_t i = 0; i < chart->row_count; i++) {
        uint32_t code = chart->rows[i].code;
        uint8_t text[] = {0x1B,         '$', '1', (uint8_t)(code >> 16), (uint8_t)(code >> 8),
                          (uint8_t)code};
        if (!agrees(by_yaz, "marc-8", "MARC8", (blob){text, sizeof text}, &compared)) {
            snprintf(found + strlen(found), sizeof found - strlen(found), "%06X ", code);
        }
    }
    assert_int_equal(compared, chart->row_count);
    /* The codes of vendors, which are not in the standard. */
    assert_string_equal(found, "21203D 212040 7F2014 7F2019 7F2020 7F2122 ");
}

static size_t most_marks(blob text) {
    size_t most = 0;
    for (size_t at = 0, run = 0; at < text.size;) {
        utf8proc_int32_t code_point = 0;
        at += (size_t)utf8proc_iterate(text.data + at, (utf8proc_ssize_t)(text.size - at),
                                       &code_point);
        run = utf8proc_get_property(code_point)->combining_class != 0 ? run + 1 : 0;
        most = run > most ? run : most;
    }
    return most;
}

/* YAZ must read what we write as we do, shifts and stacks of marks included. */
static void running_text_against_yaz(void **state) {
    (void)state;
    alphabet letters = alphabet_of("marc-8");
    uint64_t seed = 1;
    size_t compared = 0;
    for (size_t round = 0; round < 2000; round++) {
        blob text = write_prose(&letters, 60, &seed);
        outcome coded = convert_whole("utf-8", "marc-8", STOP, text);
        /* The listed differences: tall stacks, references, double diacritics and control
         * characters. */
        bool is_listed = most_marks(text) > MOST_MARKS_FOR_YAZ;
        for (size_t i = 0; i < coded.output.size; i++) {
            uint8_t byte = coded.output.data[i];
            is_listed |=
                strchr("#\xEB\xEC\xFA\xFB", byte) != NULL || ((byte & 0x7F) < ' ' && byte != 0x1B);
        }
        forget_notes();
        note_bytes("coded", coded.output);
        REQUIRE(is_listed || agrees(by_yaz, "marc-8", "MARC8", coded.output, &compared),
                "YAZ reads MARC-8 as we do");
        free_outcome(&coded);
        free(text.data);
    }
    assert_true(compared > 500);
    free_alphabet(&letters);
}

static void add_difference(char *found, size_t room, const char *code) {
    snprintf(found + strlen(found), room - strlen(found), "%s%s", *found != '\0' ? " " : "", code);
}

/* Unlike in MARC-8, YAZ reverses the marks of these encodings, as we do by default. */
static bool reads_alike(const char *ours, const char *theirs, const char *text, size_t *compared) {
    blob input = {(uint8_t *)text, strlen(text)};
    outcome wanted = convert_whole(ours, "utf-8", OPTIONS(.keep_bom = true), input);
    blob got = by_yaz(theirs, "UTF-8", input);
    bool same = !is_clean(&wanted) || (is_utf8(got) && is_same_text(wanted.output, got));
    *compared += is_clean(&wanted);
    free_outcome(&wanted);
    free(got.data);
    return same;
}

static void each_danmarc_code_against_yaz(void **state) {
    (void)state;
    expect_differences(by_yaz, "danmarc2", "danmarc2", "", "a", "");
    char found[256] = "";
    size_t compared = 0;
    for (unsigned value = 0x20; value <= 0xFFFF; value++) {
        char texts[3][16];
        snprintf(texts[0], sizeof *texts, "x@%04Xz", value);
        snprintf(texts[1], sizeof *texts, "x@U%02Xz", value);
        snprintf(texts[2], sizeof *texts, "x@%cz", value & 0xFF);
        for (size_t i = 0; i < (value <= 0xFF ? 3U : 1U); i++) {
            if (!reads_alike("danmarc2", "danmarc2", texts[i], &compared)) {
                add_difference(found, sizeof found, texts[i]);
            }
        }
    }
    assert_true(compared > 63000);
    assert_string_equal(found, "x@005Ez x@005Fz x@0060z x@00A8z x@00AFz x@00B4z x@00B8z");
    assert_true(reads_alike("danmarc2", "danmarc2", "\xB4^@0323@0324n_x", &compared));
    assert_false(reads_alike("danmarc2", "danmarc2", "www.x_y", &compared));
    assert_false(reads_alike("danmarc2", "danmarc2", "@02C7 ", &compared));
}

/* Whether both write the character alike, or we cannot write it. */
static bool writes_alike(const char *ours, const char *theirs, uint32_t code_point,
                         size_t *compared) {
    blob text = {0};
    repeat(&text, "x", 1);
    append_character(&text, code_point);
    outcome wanted = convert_whole("utf-8", ours, STOP, text);
    blob got = by_yaz("UTF-8", theirs, text);
    bool same = !is_clean(&wanted) || same_bytes(wanted.output, got);
    *compared += is_clean(&wanted);
    free_outcome(&wanted);
    free(got.data);
    free(text.data);
    return same;
}

static void each_character_to_danmarc_against_yaz(void **state) {
    (void)state;
    char found[256] = "";
    size_t compared = 0;
    for (uint32_t code_point = 0x20; code_point <= 0xFFFF; code_point++) {
        if ((code_point < 0xD800 || code_point > 0xDFFF) &&
            !writes_alike("danmarc2", "danmarc2", code_point, &compared)) {
            char name[8];
            snprintf(name, sizeof name, "%04X", code_point);
            add_difference(found, sizeof found, name);
        }
    }
    assert_true(compared > 63000);
    /* The spacing accents, which YAZ writes so that they come back as marks. */
    assert_string_equal(found, "005E 005F 0060 00A8 00AF 00B4 00B8 02C7 02D8 02DA 02DB 02DD");
}

static void advance_greek_against_yaz(void **state) {
    (void)state;
    static const char *const prefixes[] = {"",         "\x9F",     "\x9D",     "\x9E",
                                           "\x9D\x9E", "\x9E\x9D", "\x9D\x9F", "\x9F\x9D",
                                           "\x9E\x9F", "\x9F\x9E"};
    size_t compared = 0;
    size_t alike = 0;
    for (size_t i = 0; i < BC_COUNT(prefixes); i++) {
        for (unsigned code = 0x20; code <= 0xFF; code++) {
            char text[8];
            blob coded = {(uint8_t *)text,
                          (size_t)snprintf(text, sizeof text, "%s%c", prefixes[i], code)};
            outcome read =
                convert_whole("advance-greek", "utf-8", OPTIONS(.normalize = BIBCONV_NFC), coded);
            /* YAZ drops the marks of any letter but those of monotonic Greek, U+0386 to U+03CE. */
            bool is_monotonic = read.output.size == 2 && (read.output.data[0] & 0xFE) == 0xCE;
            if (is_clean(&read)) {
                bool same = reads_alike("advance-greek", "advancegreek", text, &compared);
                assert_int_equal(same, is_monotonic || i == 0);
                alike += same;
            }
            free_outcome(&read);
        }
    }
    assert_true(alike > 160);
    compared = 0;
    for (uint32_t code_point = 0x0386; code_point <= 0x03CE; code_point++) {
        assert_true(writes_alike("advance-greek", "advancegreek", code_point, &compared));
    }
    assert_int_equal(compared, 69);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_code_against_glibc),
        cmocka_unit_test(each_code_against_yaz),
        cmocka_unit_test(each_east_asian_code_against_yaz),
        cmocka_unit_test(running_text_against_yaz),
        cmocka_unit_test(each_danmarc_code_against_yaz),
        cmocka_unit_test(each_character_to_danmarc_against_yaz),
        cmocka_unit_test(advance_greek_against_yaz),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
