/* The scanners and kernels against the general path: exhaustively for short inputs, and on seeded
 * random text for long ones. */
#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

/* The encodings with escapes, and one code page of each kind. If `combined`, also sets in places
 * that no named encoding has them in. */
static const char *name_at(size_t index, bool combined) {
    static const char *const code_pages[] = {"cp1251", "cp1252", "cp1255"};
    static const char *const combinations[] = {"iso-5428+",
                                               "iso-646+iso-5426+iso-5428+iso-ir-37",
                                               "iso-646++iso-5426",
                                               "iso-5428+iso-646+iso-5426",
                                               "iso-646+iso-6937+iso-5426",
                                               "iso-646+marc8-eacc+marc8-ansel",
                                               "marc8-hebrew+iso-8957-1+marc8-ansel",
                                               "iso-646+iso-646+iso-6937"};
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

static void gather(alphabet *letters, const char *name) {
    const bc_encoding encoding = make_job(name, BC_DECODING).encoding;
    *letters = (alphabet){.counts = {0}};
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_chart *chart = encoding.slots[slot] != NULL ? encoding.slots[slot]->chart : NULL;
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
        gather(&letters, name);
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

static void random_text(void **state) {
    (void)state;
    static alphabet letters;
    const char *wanted = getenv("BIBCONV_ROUNDS");
    unsigned long rounds = wanted != NULL ? strtoul(wanted, NULL, 10) : 400;
    for (size_t e = 0; name_at(e, true) != NULL; e++) {
        const char *name = name_at(e, true);
        gather(&letters, name);
        for (unsigned long round = 0; round < rounds; round++) {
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

int main(void) {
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
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
