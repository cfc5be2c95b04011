/* Every mistake that a spec can have: where it is reported, in what words, and only once. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check/check.h"
#include "syntax/parse.h"

#define SET "set s\ncount 1\n"
#define SET_OF_2 "set s\ncount 2\n"
#define CONTROLS "set s\ncount 1\nshape controls\n"
#define WIDE "set s\ncount 1\nshape three-byte\n"
#define DOUBLE "double U+0361 halves U+FE20 U+FE21\n"
#define ENCODING "encoding e\ng0 plain\n"
#define MARC "encoding e\ng0 plain\nescapes marc-8\ncall plain \"B\"\n"

static const char companions[] = "set plain\ncount 2\nfinal 4/2\nunimarc 01\n"
                                 "3/15 U+003F\n4/1 mark U+0301\n"
                                 "set letter\ncount 1\n4/1 U+0041\n"
                                 "set full\nshape 96\ncount 1\n2/0 U+00A0\n"
                                 "set wide\nshape three-byte\ncount 1\n0x213021 U+4E00\n"
                                 "set joiners\nshape controls\ncount 1\n8/14 control U+200C\n";

typedef struct faulty {
    const char *text;
    const char *place;
    const char *words;
} faulty;

typedef struct checking {
    bc_arena memory;
    source file;
    FILE *out;
    bool is_sound;
} checking;

static void keep_message(void *out, bibconv_status status, const char *message) {
    assert_int_equal(status, BIBCONV_BAD_SPEC);
    fprintf(out, "%s\n", message);
}

/* The text is copied to a block of its exact size, so that a sanitizer sees any read past the end.
 */
static void check_with_companions(void *context) {
    static const source first = {"a.spec", companions, sizeof companions - 1};
    checking *run = context;
    source *file = &run->file;
    file->text = memcpy(bc_arena_alloc(&run->memory, file->length, 1), file->text, file->length);
    mistakes found = {.memory = &run->memory};
    syntax tree = {0};
    bc_parse_file(&tree, &first, &found);
    bc_parse_file(&tree, file, &found);
    bc_check_syntax(&tree, &found);
    run->is_sound = bc_tell_mistakes(&found, (listener){keep_message, run->out});
}

/* Returns all that was told; the caller frees it. */
static char *messages_for(const char *text, size_t length) {
    char *messages;
    size_t size;
    checking run = {.file = {"t.spec", text, length}, .out = open_memstream(&messages, &size)};
    assert_true(bc_arena_run(&run.memory, check_with_companions, &run));
    fclose(run.out);
    bc_arena_free(&run.memory);
    assert_int_equal(run.is_sound, size == 0);
    return messages;
}

static size_t count_errors(const char *messages) {
    size_t count = 0;
    for (const char *at = messages; (at = strstr(at, ": error: ")) != NULL; at++) {
        count++;
    }
    return count;
}

static void expect_each(const faulty *cases, size_t count) {
    for (const faulty *one = cases; one < cases + count; one++) {
        char *messages = messages_for(one->text, strlen(one->text));
        char opening[40];
        snprintf(opening, sizeof opening, "t.spec:%s", one->place);
        if (count_errors(messages) != 1 || strncmp(messages, opening, strlen(opening)) != 0 ||
            strstr(messages, one->words) == NULL) {
            fail_msg("wanted only '%s' at %s, but got:\n%s", one->words, one->place, messages);
        }
        free(messages);
    }
}

#define EXPECT_EACH(...)                                                                           \
    expect_each((const faulty[]){__VA_ARGS__}, sizeof((faulty[]){__VA_ARGS__}) / sizeof(faulty))

static void statements(void **state) {
    (void)state;
    EXPECT_EACH(
        {"set s\ncuont 1\n4/1 U+0041", "2:1:", "unknown keyword 'cuont'; did you mean 'count'?"},
        {"xylophone", "1:1:", "unknown keyword 'xylophone'\n"},
        {"4/1 U+0041", "1:1:", "belongs under a 'set' line"},
        {"g0 plain", "1:1:", "belongs under an 'encoding' line"},
        {"title \"T\"", "1:1:", "belongs under a 'set' or 'encoding' line"},
        {"set\ncount 1\n4/1 U+0041", "1:4:", "expected a name"},
        {"encoding \"e\"\ng0 plain", "1:10:", "expected a name"},
        {"set a234567890a234567890a234567890a2345678901", "1:5:", "at most 40 characters"},
        {SET "count 1", "3:1:", "'count' is given twice (see line 2)"},
        {"set s\ncount one", "2:7:", "expected a number"},
        {"set s\ncount 1 2", "2:9:", "expected the end of the line"},
        {SET "title Greek", "3:7:", "expected text in double quotation marks"},
        {SET "title \"Greek", "3:7:", "closing quotation mark is missing"},
        {SET "title \"Gr\xE8\"", "3:10:", "byte E8 is not printable UTF-8"},
        {SET "shape 95", "3:7:", "unknown shape '95'"},
        {SET "shape", "3:6:", "expected the shape, such as '94'"},
        {SET "unimarc 5", "3:9:", "expected two digits"},
        {SET "final S", "3:7:", "expected the end of an escape sequence"},
        {SET "final 2/1", "3:7:", "a final is one byte from 3/0 to 7/14"},
        {SET "final \"AB\"", "3:7:", "a final is one byte"},
        {SET "final 13/3", "3:7:", "a final is one byte"},
        {ENCODING "escapes marc8", "3:9:", "did you mean 'marc-8'?"},
        {"\xFF\xFEs", "1:1:", "this file is UTF-16"});
}

static void rows(void **state) {
    (void)state;
    EXPECT_EACH(
        {SET "41 U+0041", "3:1:", "or a position such as 4/1"},
        {SET "4/16 U+0041", "3:1:", "or a position such as 4/1"},
        {SET "4/1 0041", "3:5:", "expected a code point"},
        {SET "4/1 U+41", "3:5:", "expected a code point"},
        {SET "4/1 makr U+0301", "3:5:", "did you mean 'mark'?"},
        {SET "4/1 U+0041 U+0301", "3:12:", "one code point"},
        {SET "4/1 U+0041 decode_only A", "3:12:", "did you mean 'decode-only'?"},
        {SET "4/1 U+0041 decode-only decode-only", "3:24:", "already has 'decode-only'"},
        {SET "4/1 U+0041 CAF\xC9", "3:15:", "byte C9"}, {SET "4/1 U+0000", "3:5:", "NUL"},
        {SET "4/1 U+D800", "3:5:", "a surrogate"},
        {SET "4/1 U+110000", "3:5:", "past the end of Unicode"},
        {SET "4/1 U+0020", "3:5:", "which is SPACE"},
        {SET "4/1 U+001E", "3:5:", "which is a control"},
        {SET "4/1 U+0041 accept U+0098", "3:5:", "which is a control"},
        {SET "4/1 none", "3:5:", "only a control can be 'none'"},
        {SET "2/0 U+0041", "3:1:", "2/1 to 7/14"}, {SET "15/15 U+0041", "3:1:", "2/1 to 7/14"},
        {SET "0x213021 U+0041", "3:1:", "2/1 to 7/14"},
        {SET "shape 96\n9/15 U+0041", "4:1:", "2/0 to 7/15"},
        {CONTROLS "4/1 control U+0098", "4:1:", "8/0 to 9/15"},
        {WIDE "4/1 U+4E00", "4:1:", "three bytes from 21 to 7E"},
        {WIDE "0x212320 U+3000", "4:1:", "three bytes from 21 to 7E"},
        {WIDE "0x21231E U+3000 decode-only", "4:1:", "three bytes from 21 to 7E"},
        {WIDE "0x213021 mark U+0301", "4:10:", "cannot have marks"},
        {SET "4/1 control U+0098", "3:5:", "'shape controls'"},
        {CONTROLS "8/8 U+0098", "4:5:", "says 'control'"},
        {CONTROLS "8/8 control U+001F", "4:13:", "which is ASCII"},
        {CONTROLS "8/8 control U+0301", "4:13:", "which is a mark"},
        {SET "4/1 U+0041 decode-only translit U+0391", "3:5:", "encoders never write this row"},
        {SET "4/1 U+0041 translit U+0301", "3:5:", "both be marks, or neither"});
}

static void marks(void **state) {
    (void)state;
    EXPECT_EACH(
        {SET "4/1 mark U+00B4", "3:10:", "U+00B4 is not a mark"},
        {SET "4/1 mark U+1D165", "3:10:", "above U+FFFF"},
        {SET "4/1 mark U+E000", "3:10:", "a private-use mark needs 'class"},
        {SET "4/1 mark U+E000 class 0", "3:23:", "from 1 to 254"},
        {SET "4/1 mark U+0301 class 220", "3:23:", "only a private-use mark has 'class'"},
        {SET "4/1 U+E000 class 230", "3:5:", "only a mark can have"},
        {SET "4/1 mark U+FE20 opens U+0361", "3:10:", "no 'double' line declares U+0361"},
        {DOUBLE SET "4/1 mark U+FE21 opens U+0361", "4:10:", "not the left half"},
        {DOUBLE SET "4/1 mark U+FE20 closes U+0361", "4:10:", "right half of U+0361 is U+FE21"},
        {SET "4/1 mark U+0301 bases \"a1\"", "3:23:", "lists ASCII letters"},
        {SET "4/1 mark U+0301 alone U+00B4", "3:10:", "'alone' needs 'bases'"},
        {SET "4/1 mark U+0301 bases \"a\" alone U+0300", "3:10:", "U+0300 is a mark"});
}

static void sets(void **state) {
    (void)state;
    EXPECT_EACH(
        {SET_OF_2 "4/1 U+0041\n0xC1 U+0042", "4:1:", "position is given twice (see line 3)"},
        {SET_OF_2 "4/1 U+0041", "2:7:", "the count is 2, but s has 1"},
        {"set s\n4/1 U+0041", "1:5:", "needs a 'count' line"},
        {"set s\ncount 0", "1:5:", "has no rows"},
        {SET_OF_2 "4/1 U+0041\n4/2 U+0041", "4:1:", "cannot be inverted: U+0041"},
        {SET_OF_2 "4/1 U+0041\n4/2 U+0042 accept U+0041", "4:1:", "cannot be inverted"},
        {SET_OF_2 "extends letter\n2/1 U+0041", "4:1:", "(see a.spec:9)"},
        {SET "extends letter\n4/2 U+0042", "2:7:", "with those that it inherits"},
        {SET "extends leter", "3:9:", "unknown set 'leter'; did you mean 'letter'?"},
        {SET "extends s", "3:9:", "extending itself"},
        {SET "extends t\nset t\ncount 1\nextends s", "6:9:", "extending itself"},
        {SET "extends letter\nshape 96", "4:7:", "the shape of the set that it extends"},
        {SET "extends letter\n4/2 unassigned", "4:5:", "removes an inherited row"},
        {SET "4/1 U+0041\nalias P_lain", "4:7:", "a set is already called 'plain'"},
        {SET "4/1 U+0041\nfinal \"B\"", "4:7:", "plain has the same final"},
        {SET "4/1 U+0041\nunimarc 01", "4:9:", "plain has the same UNIMARC code"},
        {CONTROLS "8/8 control none\nunimarc 77", "5:9:", "only a set of 94 or 96"});
}

static void encodings(void **state) {
    (void)state;
    EXPECT_EACH(
        {"encoding e", "1:10:", "needs a 'g0' line"},
        {ENCODING "g1 plane", "3:4:", "unknown set 'plane'; did you mean 'plain'?"},
        {ENCODING "encoding E.\ng0 plain", "3:10:", "an encoding is already called"},
        {"encoding e\ng0 full", "2:4:", "a set of 96 cannot be G0"},
        {"encoding e\ng0 joiners", "2:4:", "belongs on the 'controls' line"},
        {ENCODING "g1 wide", "3:4:", "only be reached by 'call'"},
        {ENCODING "controls letter", "3:10:", "not a set of controls"},
        {ENCODING "controls joiners", "3:10:", "single shifts"},
        {ENCODING "controls s\n" CONTROLS "8/15 control U+200D", "3:10:", "single shifts"},
        {ENCODING "controls s\n" SET_OF_2
                  "shape controls\n8/14 control U+200C\n8/15 control U+200D",
         "3:10:", "single shifts"},
        {ENCODING "controls s\n" SET "shape 128\n0x8E U+00E9", "3:10:", "not a set of controls"},
        {ENCODING "replacement U+007C", "3:13:", "no set of e has U+007C"},
        {ENCODING "replacement U+0301", "3:13:", "as a spacing character"},
        {"encoding e\ng0 letter", "1:10:", "needs a 'replacement' line"},
        {ENCODING "references", "3:1:", "cannot spell a reference: it has no '&'"},
        {ENCODING "call letter \"A\"", "3:6:", "'call' needs 'escapes marc-8'"},
        {MARC "7bit", "5:1:", "'7bit' needs"}, {MARC "g2 letter", "5:4:", "only G0 and G1"},
        {MARC "g1 letter\ncall letter \"a\" short", "5:4:", "bring it back to G1"},
        {MARC "call letter \"B\"", "5:13:", "already calls plain (see line 4)"},
        {MARC "call full \"A\"", "5:11:", "can be called"},
        {MARC "call letter \"A\" short", "5:13:", "a short call"},
        {MARC "call wide \"w\" short", "5:11:", "a short call"},
        {MARC "call letter \",A\"", "5:13:", "to choose G0 or G1"});
}

static void rules(void **state) {
    (void)state;
    EXPECT_EACH({"pair U+0302 U+0301", "1:19:", "expected 'with'"},
                {"pair U+0302 with U+0323", "1:1:", "U+0323 is not a mark above"},
                {"pair U+0302 with U+0302", "1:1:", "both sides"},
                {"pair U+0301 with U+0302\npair U+0302 with U+0301", "2:1:", "already a pair"},
                {"double U+0361 U+FE20", "1:15:", "expected 'halves'"},
                {"double U+0361 halves U+FE20 U+0041", "1:8:", "three marks"},
                {DOUBLE "double U+0362 halves U+FE20 U+FE23", "2:8:", "already part of"},
                {"translit U+2010 U+002D", "1:23:", "expected 'as'"},
                {"translit U+2010 as U+001E", "1:1:", "never transliterated"},
                {"translit U+2010 as U+2010", "1:1:", "as itself"},
                {"translit U+0301 as U+0027", "1:1:", "both be marks"},
                {"translit U+2010 U+2010 as U+002D", "1:1:", "already has a transliteration"});
}

#define PAGE "set s\nshape 128\ncount 2\n0x80 U+00E2\n0x81 U+0301\n"
#define NO_ESCAPES "encoding e\nescapes none\n"

static void encodings_that_extend(void **state) {
    (void)state;
    EXPECT_EACH(
        {ENCODING "encoding f\nextends ee", "4:9:", "unknown encoding 'ee'; did you mean 'e'?"},
        {"encoding e\nextends e", "2:9:", "e ends up extending itself"},
        {"encoding e\nextends f\nencoding f\nextends e", "4:9:", "f ends up extending itself"},
        {ENCODING "encoding f\nextends e\nextends e", "5:1:", "'extends' is given twice"},
        {ENCODING "encoding f\nextends e\nescapes marc-8", "5:9:", "has the escapes of"},
        {"encoding e\ng0 letter\nencoding f\nextends e", "1:10:", "e has no question mark"},
        {MARC "encoding f\nextends e\ng1 letter", "7:4:", "letter needs a 'call' line"},
        {MARC "encoding f\nextends e\ncall letter \"B\"", "6:9:", "plain needs a 'call' line"},
        {MARC "encoding f\nextends e\ncall plain \"B\"\ncall plain \"B\"",
         "8:12:", "already calls"},
        {MARC "encoding f\nextends e\n7bit", "7:1:", "'7bit' needs the shifts"},
        {ENCODING "encoding f\nextends e\ncall plain \"B\"", "5:6:", "'call' needs"},
        {ENCODING "g1 letter\nreplacement U+0041\nencoding f\nextends e\ng1 full",
         "6:9:", "no set of f has U+0041"});
}

static void code_pages(void **state) {
    (void)state;
    EXPECT_EACH(
        {SET "shape 128\n0x7F U+00E2", "4:1:", "positions 0x80 to 0xFF"},
        {SET "shape 128\n0x80 mark U+0301", "4:6:", "leave out 'mark'"},
        {SET "shape 128\n0x80 U+007F", "4:6:", "which is a control"},
        {PAGE "final 4/1", "6:7:", "no escape can designate"},
        {PAGE "compose U+00E2 U+0301 U+1EA5", "6:23:", "expected 'as'"},
        {PAGE "compose U+00E2 U+0301 as U+1EA7", "6:1:", "U+1EA7 is not equivalent to U+00E2 and"},
        {PAGE "compose U+00E2 U+0300 as U+1EA7", "6:1:", "s has no code for U+0300"},
        {PAGE "compose U+00EA U+0301 as U+1EBF", "6:1:", "s has no code for U+00EA"},
        {SET "4/1 U+0301\ncompose U+0061 U+0301 as U+00E1", "4:1:", "only a set of 128"},
        {PAGE ENCODING "g1 s", "8:4:", "needs 'escapes none'"},
        {PAGE MARC "call s \"S\"", "10:8:", "only a set of 94 or a three-byte set"},
        {PAGE NO_ESCAPES "g0 plain\ng1 s", "8:4:", "a code page has ASCII in G0"},
        {PAGE NO_ESCAPES "g1 s", "6:10:", "needs a 'g0' line"});
}

/* Its lines start at the fourth. Only a set that is all of ASCII can be its G0. */
#define SEQUENCES "encoding e\nescapes sequences\ng0 ascii\n"

static void expect_with_ascii(faulty one) {
    char text[16384];
    size_t size = (size_t)snprintf(text, sizeof text, "%s\nset ascii\ncount 94\n", one.text);
    for (unsigned code = 0x21; code < 0x7F; code++) {
        size += (size_t)snprintf(text + size, sizeof text - size, "0x%02X U+%04X\n", code, code);
    }
    one.text = text;
    expect_each(&one, 1);
}

static void sequences(void **state) {
    (void)state;
    static const faulty cases[] = {
        {ENCODING "code \"a\" U+0101", "3:1:", "needs 'escapes sequences'"},
        {SEQUENCES "g1 letter", "4:4:", "a set of 128 that does not compose"},
        {SEQUENCES "references", "4:1:", "does not go with 'escapes sequences'"},
        {SEQUENCES "code U+0101", "4:6:", "expected bytes"},
        {SEQUENCES "code \"\" U+0101", "4:6:", "is empty"},
        {SEQUENCES "code \"@å\" U+0101", "4:6:", "only ASCII"},
        {SEQUENCES "code \"@\" 0x1F U+0101", "4:10:", "from 0x21 to 0xFF"},
        {SEQUENCES "code \"@abcdef\" U+0101", "4:6:", "at most 6 bytes"},
        {SEQUENCES "code \"?a\" U+0101", "4:6:", "begin with '?'"},
        {SEQUENCES "code 0x81 U+001E", "4:11:", "a graphic character or a mark"},
        {SEQUENCES "code 0x81 U+0101 accept U+0102", "4:11:", "the only attributes"},
        {SEQUENCES "code 0x81 mark U+0101", "4:16:", "not a mark"},
        {SEQUENCES "code 0x81 U+0101 alone U+02C7", "4:11:", "goes with a mark"},
        {SEQUENCES "code \"^\" mark U+0302 alone U+005E", "4:15:", "one ASCII byte"},
        {SEQUENCES "code 0x81 U+0101\ncode 0x81 U+0102", "5:6:", "given twice"},
        {SEQUENCES "code 0x81 0x82 U+0101\ncode 0x81 U+0102", "5:6:", "the start of another"},
        {SEQUENCES "code 0x81 U+0101\ncode 0x82 U+0101", "5:6:", "U+0101 has two codes"},
        {SEQUENCES "hex \"@@\"", "4:5:", "at most 1 byte"},
        {SEQUENCES "hex \"@\"\nhex \"%\"", "5:1:", "given twice"},
        {SEQUENCES "hex \"@\" marks U+0300 U+036F", "4:22:", "expected 'to'"},
        {SEQUENCES "hex \"@\" marks U+036F to U+0300", "4:15:", "goes upwards"},
        {SEQUENCES "hex \"@\"\ncode \"@02c7\" U+0101", "5:6:", "four digits in upper case"},
        {SEQUENCES "prefixes 0x9D", "4:10:", "each prefix is a mark"},
        {SEQUENCES "prefixes 0x9D 0x9D", "4:10:", "given twice"},
        {SEQUENCES "prefixes 0x9D\ncode 0x9D mark U+0301\ncode 0x9E mark U+0308",
         "4:10:", "every mark"},
        {SEQUENCES "prefixes 0x9F\ncode 0x9F 0x9F U+0101", "4:10:", "two prefixes"},
        {SEQUENCES "verbatim \"://\"", "4:10:", "expected 'after'"},
        {SEQUENCES "verbatim after \"https://w\"", "4:16:", "at most 8 bytes"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        expect_with_ascii(cases[i]);
    }
    char many[14000] = SEQUENCES;
    for (unsigned i = 0; i <= MODEL_MAX_CODES; i++) {
        size_t used = strlen(many);
        snprintf(many + used, sizeof many - used, "code \"@%03u\" U+%04X\n", i, 0x4E00 + i);
    }
    expect_with_ascii((faulty){many, "516:6:", "at most 512 'code' lines"});
}

static void the_rule_for_combinations(void **state) {
    (void)state;
    EXPECT_EACH({"combination replacement U+003F", "1:13:", "expected 'controls'"},
                {"combination controls plain replacement U+003F", "1:22:", "not a set of controls"},
                {"combination controls joiners replacement U+003F", "1:22:", "single shifts"},
                {CONTROLS
                 "8/8 control none\ncombination controls s replacement U+003F\ncombination",
                 "6:1:", "'combination' is given twice (see line 5)"});
}

/* `head`, and then `item` with each number from `first`. */
static void expect_limit(const char *head, const char *item, unsigned first, unsigned count,
                         const char *words) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs(head, out);
    for (unsigned i = first; i < first + count; i++) {
        fprintf(out, item, i, i + 1000, i + 2000);
    }
    fclose(out);
    char *messages = messages_for(text, size);
    if (strstr(messages, words) == NULL) {
        fail_msg("wanted '%s', but got:\n%s", words, messages);
    }
    free(messages);
    free(text);
}

static void limits(void **state) {
    (void)state;
    expect_limit("", "set s%u\nextends letter\ncount 1\n", 0, 116, "at most 120 sets");
    expect_limit("", "encoding e%u\ng0 plain\n", 0, 121, "at most 120 encodings");
    expect_limit(MARC, "call letter 0x%02X\n", 0x50, 24, "at most 24 'call' lines");
    expect_limit(MARC "encoding f\nextends e\n", "call letter 0x%02X\n", 0x50, 24,
                 "t.spec:30:6: error: an encoding has at most 24");
    expect_limit(PAGE, "compose U+00E2 U+0301 as U+1EA5\n", 0, 257,
                 "t.spec:262:1: error: a set has at most 256");
    expect_limit("", "pair U+0300 with U+%04X\n", 0x301, 9, "at most 8 'pair' lines");
    expect_limit("", "double U+%04X halves U+%04X U+%04X\n", 0x300, 5, "at most 4 'double' lines");
    expect_limit(SET "4/1 mark U+FE20 opens", " U+%04X", 0x360, 5, "opens at most 4");
    expect_limit(SET "alias", " a%u", 0, 33, "at most 32 items");
    expect_limit("translit", " U+%04X", 0x2000, 33, "at most 32 items");
    expect_limit("", "%8u\n", 0, SOURCE_MAX_BYTES / 8, "at most 4194304 bytes");
    expect_limit("", "nonsense%u\n", 0, 60, "\n10 more mistakes are not shown\n");
}

static void too_many_rows(void **state) {
    (void)state;
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("set s\nshape three-byte\ncount 20000\n", out);
    for (unsigned i = 0; i < 20000; i++) {
        fprintf(out, "0x%02X%02X%02X U+%04X\n", 0x21 + i / 8836, 0x21 + i / 94 % 94, 0x21 + i % 94,
                0x4E00 + i);
    }
    fputs("set t\nextends s\ncount 20000\n", out);
    fclose(out);
    EXPECT_EACH({text, "20004:5:", "at most 40000 rows"});
    free(text);
}

static void every_mistake_in_order_with_a_caret(void **state) {
    (void)state;
    static const char text[] = "\xEF\xBB\xBFset s\r\n"
                               "count 2\r\n"
                               "4/1\tmark U+0041\r\n"
                               "title \"\xE6\xBC\xA2\" x\x1B\r\n";
    char *messages = messages_for(text, sizeof text - 1);
    assert_string_equal(messages,
                        "t.spec:3:10: error: U+0041 is not a mark: its combining class is 0\n"
                        "4/1\tmark U+0041\n"
                        "   \t     ^~~~~~\n"
                        "t.spec:4:11: error: expected the end of the line\n"
                        "title \"\xE6\xBC\xA2\" x?\n"
                        "           ^\n");
    free(messages);
}

static void a_file_may_end_anywhere(void **state) {
    (void)state;
    static const char text[] = "\xEF\xBB\xBF" DOUBLE SET_OF_2 "title \"\xCE\xB1\" # c\r"
                               "final 2/1 4/5\n"
                               "0x41 mark U+FE20 opens U+0361 bases \"a\" NAME \xF0\x90\x80\x80\n"
                               "12/2 U+10000 accept U+0041 translit U+0042\n" MARC;
    size_t faulty_cuts = 0;
    for (size_t length = 0; length < sizeof text; length++) {
        char *messages = messages_for(text, length);
        faulty_cuts += messages[0] != '\0';
        if (length == sizeof text - 1) {
            assert_string_equal(messages, "");
        }
        free(messages);
    }
    assert_true(faulty_cuts > sizeof text / 2);
}

static void outline_companions(void *memory) {
    /* Without the last newline, so that rows end at a statement and at the end of the file. */
    const source file = {"a.spec", companions, sizeof companions - 2};
    mistakes found = {.memory = memory};
    syntax whole = {0};
    syntax outline = {0};
    bc_parse_file(&whole, &file, &found);
    bc_parse_outline(&outline, &file, &found);
    assert_int_equal(found.count, 0);
    assert_true(whole.set_count > 1);
    assert_int_equal(outline.set_count, whole.set_count);
    for (size_t i = 0; i < whole.set_count; i++) {
        assert_string_equal(outline.sets[i].heading.name.text, whole.sets[i].heading.name.text);
        assert_int_equal(outline.sets[i].count, whole.sets[i].count);
        assert_int_equal(outline.sets[i].row_count, 0);
    }
}

static void an_outline_lacks_only_the_rows(void **state) {
    (void)state;
    bc_arena memory = {0};
    assert_true(bc_arena_run(&memory, outline_companions, &memory));
    bc_arena_free(&memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(statements),
                                       cmocka_unit_test(rows),
                                       cmocka_unit_test(marks),
                                       cmocka_unit_test(sets),
                                       cmocka_unit_test(encodings),
                                       cmocka_unit_test(rules),
                                       cmocka_unit_test(encodings_that_extend),
                                       cmocka_unit_test(code_pages),
                                       cmocka_unit_test(sequences),
                                       cmocka_unit_test(the_rule_for_combinations),
                                       cmocka_unit_test(limits),
                                       cmocka_unit_test(too_many_rows),
                                       cmocka_unit_test(every_mistake_in_order_with_a_caret),
                                       cmocka_unit_test(an_outline_lacks_only_the_rows),
                                       cmocka_unit_test(a_file_may_end_anywhere)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
