/* The scanners and kernels against the general path: exhaustively for short inputs, and on seeded
 * random text for long ones. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "text/converter.h"

/* The encodings with escapes, and one code page of each kind. If `combined`, also sets in places
 * that no named encoding has them in. */
static const char *name_at(size_t index, bool combined) {
    static const char *const code_pages[] = {"cp1251", "cp1252", "cp1255", "cp1256"};
    static const char *const combinations[] = {"iso-5428+",
                                               "iso-646+iso-5426+iso-5428+iso-ir-37",
                                               "iso-646++iso-5426",
                                               "iso-5428+iso-646+iso-5426",
                                               "iso-646+iso-6937+iso-5426",
                                               "iso-646+marc8-eacc+marc8-ansel",
                                               "marc8-hebrew+iso-8957-1+marc8-ansel",
                                               "iso-646+iso-646+iso-6937",
                                               "marc8-arabic+marc8-ansel",
                                               "marc8-cyrillic+marc8-ansel",
                                               "marc8-subscripts+marc8-ansel",
                                               "iso-646+iso-8957-2"};
    size_t count = 0;
    while (!bc_is_code_page(bc_registry_encodings(NULL)[count])) {
        count++;
    }
    if (index < count + COUNT(code_pages)) {
        return index < count ? bibconv_encoding_name(index) : code_pages[index - count];
    }
    index -= count + COUNT(code_pages);
    return combined && index < COUNT(combinations) ? combinations[index] : NULL;
}

/* Each probe stands in enough clean text that a kernel, not only a scanner, meets it. */
static void append_probe(text *to, const uint8_t *probe, size_t size) {
    append(to, "                            ", 25 + to->size % 3);
    append(to, probe, size);
    append(to, "  \x1E", 3);
}

static void check_and_free(job work, text *input) {
    work.options.on_error = BIBCONV_REPLACE;
    outcome result = run_everywhere(&work, input->bytes, input->size, work.encoding.name);
    free_outcome(&result);
    free(input->bytes);
}

static void every_byte_pair(void **state) {
    (void)state;
    for (size_t e = 0; name_at(e, false) != NULL; e++) {
        const char *name = name_at(e, false);
        text input = {0};
        for (uint32_t pair = 0; pair <= 0xFFFF; pair++) {
            append_probe(&input, (uint8_t[]){(uint8_t)(pair >> 8), (uint8_t)pair}, 2);
        }
        check_and_free(make_job(name, BC_DECODING), &input);
    }
}

typedef struct alphabet {
    const bc_chart_row *rows[2][BC_SLOTS * BC_HALF]; /* bases, marks */
    uint8_t slots[2][BC_SLOTS * BC_HALF];
    size_t counts[2];
} alphabet;

static void gather(alphabet *letters, const bc_encoding *encoding) {
    *letters = (alphabet){.counts = {0}};
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_chart *chart = encoding->slots[slot] != NULL ? encoding->slots[slot]->chart : NULL;
        for (size_t i = 0; chart != NULL && i < bc_least(chart->row_count, BC_HALF); i++) {
            const bc_chart_row *row = &chart->rows[i];
            letters->slots[row->is_mark][letters->counts[row->is_mark]] = (uint8_t)slot;
            letters->rows[row->is_mark][letters->counts[row->is_mark]++] = row;
        }
    }
}

/* Adds one of the alphabet to both sides. The coded side is left with G1 in the right half. */
static void append_member(const alphabet *letters, bool is_mark, size_t index, text *coded) {
    uint8_t slot = letters->slots[is_mark][index];
    append(coded, "\x1B}", slot == 2 ? 2 : 0);
    append_byte(coded, letters->rows[is_mark][index]->code | (slot != 0 ? 0x80 : 0));
    append(coded, "\x1B~", slot == 2 ? 2 : 0);
}

static void every_mark_mark_base_triple(void **state) {
    (void)state;
    static alphabet letters;
    for (size_t e = 0; name_at(e, false) != NULL; e++) {
        const char *name = name_at(e, false);
        const job decoding = make_job(name, BC_DECODING);
        gather(&letters, &decoding.encoding);
        size_t marks = letters.counts[1];
        text coded = {0};
        text unicode = {0};
        for (size_t i = 0; i < marks * marks * letters.counts[0]; i++) {
            size_t first = i / letters.counts[0] / marks;
            size_t second = i / letters.counts[0] % marks;
            size_t base = i % letters.counts[0];
            append_member(&letters, true, first, &coded);
            append_member(&letters, true, second, &coded);
            append_member(&letters, false, base, &coded);
            append_character(&unicode, letters.rows[0][base]->code_point);
            append_character(&unicode, letters.rows[1][first]->code_point);
            append_character(&unicode, letters.rows[1][second]->code_point);
        }
        if (marks != 0) {
            check_and_free(make_job(name, BC_DECODING), &coded);
            check_and_free(make_job(name, BC_ENCODING), &unicode);
        }
    }
}

static void every_scalar_value(void **state) {
    (void)state;
    text input = {0};
    for (uint32_t code_point = 0; code_point <= BC_MAX_CODE_POINT; code_point++) {
        uint8_t probe[5] = {'o'};
        if (code_point < 0x3100 || (code_point >= 0xEF00 && code_point <= 0xFFFF)) {
            append_probe(&input, probe, 1 + bc_utf8_write(probe + 1, code_point));
        } else if (code_point < 0xD800 || code_point > 0xDFFF) {
            append_character(&input, code_point);
        }
    }
    for (size_t e = 0; name_at(e, false) != NULL; e++) {
        const char *name = name_at(e, false);
        job work = make_job(name, BC_ENCODING);
        work.options.on_error = BIBCONV_TRANSLIT;
        outcome coded = run_everywhere(&work, input.bytes, input.size, work.encoding.name);
        work.direction = BC_DECODING;
        work.options.on_error = BIBCONV_STOP;
        outcome decoded = run(&work, (manner){0}, coded.output.bytes, coded.output.size);
        assert_int_equal(decoded.status, BIBCONV_OK);
        free_outcome(&decoded);
        free_outcome(&coded);
    }
    free(input.bytes);
}

/* Latin and Greek that come apart, marks that join letters, and what needs a reference or a call.
 */
static uint32_t random_stranger(uint64_t *seed) {
    static const uint32_t ranges[][2] = {
        {0xC0, 0x1FF},    {0x1E00, 0x1FFF}, {0x300, 0x361},   {0x386, 0x3CE}, {0x400, 0x45F},
        {0x5B0, 0x5EA},   {0x621, 0x655},   {0x4E00, 0x4E3F}, {0, 0x26},      {0x31B, 0x31B},
        {0x201C, 0x201D}, {0x200C, 0x200D}, {0x98, 0x98}};
    const uint32_t *range = ranges[next_random(seed) % COUNT(ranges)];
    return range[0] + next_random(seed) % (range[1] - range[0] + 1);
}

static text random_unicode(const alphabet *letters, uint64_t *seed) {
    text made = {0};
    uint32_t mark_odds = 2 + next_random(seed) % 12;
    uint32_t stranger_odds = 4U << next_random(seed) % 10;
    size_t base_count = next_random(seed) % 8 == 0 ? 94 : letters->counts[0];
    base_count = base_count < letters->counts[0] ? base_count : letters->counts[0];
    for (size_t size = 1 + next_random(seed) % (next_random(seed) % 2 ? 4000 : 150);
         made.size < size;) {
        if (base_count == 0 || next_random(seed) % stranger_odds == 0) {
            append_character(&made, random_stranger(seed));
        } else if (letters->counts[1] != 0 && base_count > 94 &&
                   next_random(seed) % mark_odds == 0) {
            append_character(&made,
                             letters->rows[1][next_random(seed) % letters->counts[1]]->code_point);
        } else {
            append_character(&made, letters->rows[0][next_random(seed) % base_count]->code_point);
        }
    }
    return made;
}

static outcome check_randomly(const job *work, text *input, uint64_t *seed, const char *what) {
    for (uint32_t damage = next_random(seed) % 4 == 0 ? 3 : 0; damage > 0 && input->size > 0;
         damage--) {
        input->bytes[next_random(seed) % input->size] = (uint8_t)next_random(seed);
    }
    outcome expected = run_everywhere(work, input->bytes, input->size, what);
    for (bc_isa isa = BC_SCALAR; isa < BC_ISA_COUNT; isa++) {
        manner how = {isa, false, 0, 1 + next_random(seed) % 700, 4 + next_random(seed) % 900};
        if (bc_isa_runs(isa)) {
            outcome actual = run(work, how, input->bytes, input->size);
            assert_same_outcome(&expected, &actual, what);
            free_outcome(&actual);
        }
    }
    return expected;
}

static unsigned long count_rounds(void) {
    const char *wanted = getenv("BIBCONV_ROUNDS");
    return wanted != NULL ? strtoul(wanted, NULL, 10) : 400;
}

static void random_text(void **state) {
    (void)state;
    static alphabet letters;
    for (size_t e = 0; name_at(e, true) != NULL; e++) {
        const char *name = name_at(e, true);
        const job decoding = make_job(name, BC_DECODING);
        gather(&letters, &decoding.encoding);
        for (unsigned long round = 0; round < count_rounds(); round++) {
            uint64_t seed = round;
            char what[80];
            snprintf(what, sizeof what, "%s, round %lu", name, round);
            job work = make_job(name, BC_ENCODING);
            text input = random_unicode(&letters, &seed);
            if (work.encoding.iso_2022 && next_random(&seed) % 8 == 0) {
                bc_use_seven_bits(&work.encoding);
            }
            work.encoding = with_tables(work.encoding);
            work.options.on_error = (bibconv_policy)(next_random(&seed) % 4);
            work.options.keep_mark_order = next_random(&seed) % 6 == 0;
            if (bc_can_spell_references(&work.encoding)) {
                work.options.references = (bibconv_references)(next_random(&seed) % 3);
            }
            outcome coded = check_randomly(&work, &input, &seed, what);
            work.direction = BC_DECODING;
            work.options.keep_mark_order = next_random(&seed) % 6 == 0;
            outcome decoded = check_randomly(&work, &coded.output, &seed, what);
            free_outcome(&decoded);
            free_outcome(&coded);
            free(input.bytes);
        }
    }
}

/* ---- Coded text that no encoder would write, on a kernel of each shape ---- */

/* Tables that fit no built-in shape well: one with too many blocks of code points, characters that
 * NFC lengthens or joins, an ampersand and four bytes of UTF-8; and one with a stray mark. */
static const char odd_spec[] = "set wide\nextends iso-5428\ncount 90\n"
                               "2/8 U+0100\n2/9 U+0120\n2/10 U+0140\n2/11 U+0160\n2/12 U+0180\n"
                               "2/13 U+01A0\n2/14 U+0400\n2/15 U+0420\n3/6 U+0440\n3/7 U+0958\n"
                               "3/8 U+1100\n3/9 U+1161\n3/10 U+0026\n3/12 U+1F600\n3/13 U+0302\n"
                               "4/3 U+0460\n5/7 U+0480\n"
                               "set stray\nextends iso-5428\ncount 74\n4/0 mark U+0323\n"
                               "encoding wide\ng0 iso-646\ng1 wide\ng2 iso-5426\n"
                               "encoding wide-left\ng0 wide\ng1 iso-10586\nreplacement U+0100\n"
                               "encoding stray\ng0 iso-646\ng1 stray\n";

static void append_random_escape(const bc_encoding *encoding, text *made, uint64_t *seed) {
    static const char *const iso_2022[] = {"\x1B}", "\x1B~", "\x1B}", "\x1B~", "\x0E",
                                           "\x0F",  "\x1B|", "\x1Bn", "\x1B)S"};
    const char *escape = iso_2022[next_random(seed) % (next_random(seed) % 8 != 0 ? 4 : 9)];
    if (encoding->call_count != 0) {
        const bc_call *call = &encoding->calls[next_random(seed) % encoding->call_count];
        escape = next_random(seed) % 2 == 0 ? call->escape : call->back;
    }
    append(made, escape, strlen(escape));
}

/* Each text has its own odds, from ASCII with a rare accent to stacks of marks between escapes. */
static text random_codes(const bc_encoding *encoding, const alphabet *letters, uint64_t *seed) {
    static const char *const rare[] = {
        "\x1E",     "\x1F", "\x1D",     "\n",          "\x7F",
        "& ",       "&",    "#",        "&#",          "&#x0301;",
        "&#x0E01;", "\x88", "&#x212B;", "&\xA3x0E01;", "&\x1B(B#x0E01;"};
    uint32_t ascii_run = next_random(seed) % 2 == 0 ? 0 : 1U << next_random(seed) % 8;
    uint32_t mark_odds = 2U << next_random(seed) % 8;
    uint32_t escape_odds = 4U << next_random(seed) % 12;
    uint32_t rare_odds = 8U << next_random(seed) % 10;
    uint8_t slot = encoding->slots[1] != NULL ? 1 : 0;
    text made = {0};
    for (size_t size = 1 + next_random(seed) % (next_random(seed) % 8 == 0 ? 10000 : 1500);
         made.size < size;) {
        bool is_mark = letters->counts[1] != 0 && next_random(seed) % mark_odds == 0;
        size_t index = next_random(seed) % letters->counts[is_mark];
        uint8_t its_slot = letters->slots[is_mark][index];
        if (its_slot <= slot || escape_odds < 64) {
            append_byte(&made, letters->rows[is_mark][index]->code | (its_slot != 0 ? 0x80 : 0));
        }
        for (uint32_t i = its_slot != 0 && ascii_run != 0 ? next_random(seed) % ascii_run : 0;
             i > 0; i--) {
            append_byte(&made, 'a' + next_random(seed) % 26);
        }
        if (next_random(seed) % escape_odds == 0) {
            append_random_escape(encoding, &made, seed);
        }
        if (next_random(seed) % rare_odds == 0) {
            const char *bytes = rare[next_random(seed) % COUNT(rare)];
            append(&made, bytes, strlen(bytes) + (next_random(seed) % 16 == 0));
        }
    }
    return made;
}

static void keep_problem(void *context, const bibconv_problem *problem) {
    append(context, problem, sizeof *problem);
}

/* The scalar path composes nothing, and leaves it all to the normalizer. */
static outcome decode_to_nfc(const job *work, bc_isa isa, const text *input, size_t chunk) {
    static uint8_t room[1 << 17];
    outcome result = {.status = BIBCONV_OK};
    bibconv_options options = work->options;
    options.kernel = bc_isa_name(isa);
    options.normalize = BIBCONV_NFC;
    options.on_problem = keep_problem;
    options.context = &result.problems;
    const bc_name from = {.kind = bc_is_code_page(&work->encoding) ? BC_NAME_CODE_PAGE
                                                                   : BC_NAME_COMPILED,
                          .encoding = work->encoding};
    bibconv_converter *converter = NULL;
    assert_int_equal(bc_converter_open(&converter, &from, &(bc_name){.kind = BC_NAME_UTF8},
                                       &options, options.on_error),
                     BIBCONV_OK);
    for (size_t at = 0; at < input->size && result.status == BIBCONV_OK; at += chunk) {
        size_t size = bc_least(chunk, input->size - at);
        bibconv_result step = bibconv_convert(converter, input->bytes + at, size, room, sizeof room,
                                              at + size == input->size);
        append(&result.output, room, step.written);
        result.status = step.status;
    }
    bibconv_close(converter);
    return result;
}

/* A text with a problem is traced, and not composed, so this one has its problems taken out. */
static text without_problems(const job *work, const text *input) {
    job skipping = *work;
    skipping.options.on_error = BIBCONV_SKIP;
    outcome found = run(&skipping, (manner){0}, input->bytes, input->size);
    text sound = {0};
    size_t at = 0;
    for (size_t i = 0; i < count_problems(&found); i++) {
        const bibconv_problem *problem = problem_at(&found, i);
        if (problem->offset >= at) {
            append(&sound, input->bytes + at, (size_t)problem->offset - at);
            at = bc_least((size_t)problem->offset + problem->byte_count, input->size);
        }
    }
    append(&sound, input->bytes + at, input->size - at);
    free_outcome(&found);
    return sound;
}

static void check_nfc(const job *work, const text *input, uint64_t *seed, const char *what) {
    size_t chunk = next_random(seed) % 2 == 0 ? input->size : 1 + next_random(seed) % 700;
    outcome expected = decode_to_nfc(work, BC_SCALAR, input, chunk);
    for (bc_isa isa = BC_SCALAR + 1; isa < BC_ISA_COUNT; isa++) {
        if (bc_isa_runs(isa)) {
            outcome actual = decode_to_nfc(work, isa, input, chunk);
            assert_same_outcome(&expected, &actual, what);
            free_outcome(&actual);
        }
    }
    free_outcome(&expected);
}

static void check_random_codes(const bc_encoding *encoding, const char *name) {
    static alphabet letters;
    gather(&letters, encoding);
    const bc_encoding complete = with_tables(*encoding);
    bool can_refer = !bc_is_code_page(encoding) && bc_can_spell_references(&complete);
    for (unsigned long round = 0; round < count_rounds() / 2; round++) {
        uint64_t seed = round;
        char what[80];
        snprintf(what, sizeof what, "%s, round %lu", name, round);
        job work = {.encoding = complete, .direction = BC_DECODING};
        work.options.on_error = (bibconv_policy)(next_random(&seed) % 3);
        work.options.keep_mark_order = next_random(&seed) % 6 == 0;
        if (round % 3 == 0 && can_refer) {
            work.options.references = BIBCONV_REFERENCES_ON;
        }
        text input = random_codes(encoding, &letters, &seed);
        text sound = without_problems(&work, &input);
        check_nfc(&work, round % 8 == 0 ? &input : &sound, &seed, what);
        outcome decoded = check_randomly(&work, round % 2 == 0 ? &input : &sound, &seed, what);
        free_outcome(&decoded);
        free(sound.bytes);
        free(input.bytes);
    }
}

static void random_codes_plain_and_in_nfc(void **state) {
    (void)state;
    for (size_t e = 0; name_at(e, true) != NULL; e++) {
        job work = make_job(name_at(e, true), BC_DECODING);
        if (work.encoding.sequences == NULL) {
            check_random_codes(&work.encoding, name_at(e, true));
        }
    }
}

static void a_loaded_table_of_an_odd_shape(void **state) {
    (void)state;
    bibconv_registry *registry = NULL;
    const bibconv_spec spec = {"odd.spec", odd_spec, sizeof odd_spec - 1};
    assert_int_equal(bibconv_registry_load(&registry, &spec, 1, NULL, NULL), BIBCONV_OK);
    static const char *const names[] = {"wide", "wide-left", "stray"};
    for (size_t i = 0; i < COUNT(names); i++) {
        check_random_codes(bc_encoding_named(registry, names[i]), names[i]);
    }
    bibconv_registry_close(registry);
}

static bc_dense_kernel *kernel_for(const bc_decode_kernels *kernels, const bc_set *left,
                                   const bc_set *right) {
    right = right != NULL ? right : &bc_no_set;
    return left->planes != NULL && right->planes != NULL
               ? bc_dense_kernel_for(kernels, bc_decode_shape(left, right))
               : NULL;
}

static bool is_tested(const bc_decode_kernels *kernels, bc_dense_kernel *kernel) {
    bool is_found = false;
    for (size_t e = 0; name_at(e, true) != NULL; e++) {
        const bc_encoding encoding = make_job(name_at(e, true), BC_DECODING).encoding;
        is_found |= kernel_for(kernels, encoding.slots[0], encoding.slots[1]) == kernel;
    }
    return is_found;
}

/* A new spec may bring a new shape, and then name_at() needs a pair of sets that has it. */
static void these_tests_reach_every_shape(void **state) {
    (void)state;
    bc_isa isa = BC_ISA_COUNT - 1;
    while (!bc_isa_runs(isa)) {
        isa--;
    }
    const bc_decode_kernels *kernels = bc_decode_kernels_for(isa, false);
    for (size_t shape = 0; shape < BC_DECODE_SHAPE_COUNT; shape++) {
        if (kernels->dense[shape] != NULL && !is_tested(kernels, kernels->dense[shape])) {
            fail_msg("no test starts with the kernel for shape %zu", shape);
        }
    }
}

int main(int argc, char **argv) {
    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    for (bc_isa isa = BC_SCALAR; isa < BC_ISA_COUNT; isa++) {
        if (!bc_isa_runs(isa)) {
            printf("This CPU cannot run the %s kernels.\n", bc_isa_name(isa));
        }
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_pair),
        cmocka_unit_test(every_mark_mark_base_triple),
        cmocka_unit_test(every_scalar_value),
        cmocka_unit_test(random_text),
        cmocka_unit_test(random_codes_plain_and_in_nfc),
        cmocka_unit_test(a_loaded_table_of_an_odd_shape),
        cmocka_unit_test(these_tests_reach_every_shape),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
