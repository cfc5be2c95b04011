/* The shapes of the encoding kernel: which one a table gets, that it takes ordinary text whole, and
 * that it agrees with the general path on text made to reach each of its steps. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/encoder_inserts.h"
#include "codec/harness.h"
#include "simd/encode_units.h"
#include "tables/kernel_fit_words.h"

#define GREEK                                                                                      \
    "\x1F"                                                                                         \
    "aἈπὸ τὴν πόλη, ᾠδή\x1E\x1F"                                                  \
    "bλο\xCC\x81γος α\xCC\x93\xCC\x81 & 1954. "
#define HEBREW                                                                                     \
    "\x1F"                                                                                         \
    "aסֵפֶר הַשִּׁירִים, ספר 1954\x1E"

static const struct {
    const char *name;
    bc_encoder_shape shape;
    const char *ordinary;
} samples[] = {
    {"iso-5426", BC_ENCODES_SPARSE, "L’été à Œuvres, e\xCC\x81te\xCC\x81 & ñ\x1E"},
    {"marc-8", BC_ENCODES_SPARSE, "Thư viện của thành phố, thu\xCC\x9B vie\xCC\xA3\xCC\x82n\x1E"},
    {"iso-10586", BC_ENCODES_SPARSE, "ქალაქის ბიბლიოთეკა 1954\x1E"},
    {"iso-6438", BC_ENCODES_SPARSE_SHIFTED, "ɗan ƙasa ’yanci, ẹ\xCC\x80tọ\xCC\x81 ɔ\xCC\x83\x1E"},
    {"iso-646+iso-ir-37", BC_ENCODES_ALPHABET, "Городскои\xCC\x86 каталог, ISBN\x1E"},
    {"cp1251", BC_ENCODES_ALPHABET, "Городской «каталог» — № 5\n"},
    {"iso-5427", BC_ENCODES_ALPHABET_SHIFTED, "Ёлка, її вѣра, ISBN\x1E"},
    {"iso-646+iso-5426+iso-ir-37", BC_ENCODES_ALPHABET_SHIFTED, "Café, до\xCC\x81м\x1E"},
    {"iso-5428", BC_ENCODES_ACCENTED, GREEK},
    {"iso-646+iso-5426+iso-5428", BC_ENCODES_ACCENTED_SHIFTED, GREEK "Café, α\xCC\x84 ᾱ\x1E"},
    {"iso-646+iso-5428+iso-5426", BC_ENCODES_ACCENTED_SHIFTED, GREEK "Garçon\x1E"},
    {"iso-8957", BC_ENCODES_POINTED, HEBREW "כֹּל\x1E"},
    {"iso-646+iso-8957-1", BC_ENCODES_POINTED, HEBREW},
    {"iso-646+iso-8957-2+iso-8957-1", BC_ENCODES_POINTED, HEBREW "כֹּל\x1E"},
    {"iso-11822", BC_ENCODES_ANY, "کتاب گھر، ISBN 1954 مَكتبة\x1E"},
    {"iso-9036", BC_ENCODES_ANY, "مكتبة المدينة، 1954\x1E"},
    {"iso-5428+iso-646+iso-5426", BC_ENCODES_ANY, "ΑΘΗΝΑ, Paris ø\x1E"},
    {"din-66003", BC_ENCODES_ANY, "Größe der Bücher\x1E"},
};

static job job_for(const char *name) {
    job work = make_job(name, BC_ENCODING);
    work.encoding = with_tables(work.encoding);
    return work;
}

static void each_table_gets_its_shape(void **state) {
    (void)state;
    unsigned seen = 0;
    for (size_t i = 0; i < COUNT(samples); i++) {
        bc_encoder_shape shape = job_for(samples[i].name).encoding.encoder_tables->units.shape;
        if (shape != samples[i].shape) {
            fail_msg("%s has shape %d", samples[i].name, (int)shape);
        }
        seen |= 1U << shape;
    }
    assert_int_equal(seen, (1U << BC_ENCODER_SHAPE_COUNT) - 1);
}

static void describe_shapes(void *memory) {
    static const char *const lines[][2] = {
        {"iso-5428", "accented alphabet: ASCII is copied; 70 characters from U+0386 to U+03DE are "
                     "looked up by vector, 14 of them with the accent A2; it needs no shift to G2"},
        {"iso-6438",
         "sparse with shifts: ASCII is copied; it has no alphabet of two-byte UTF-8, so "
         "other characters are looked up one by one; it shifts between G1 and G2"},
        {"danmarc2", "no kernel: its codes are sequences of bytes"}};
    for (size_t i = 0; i < COUNT(lines); i++) {
        assert_string_equal(bc_describe_encoder_shape(memory, bc_encoding_named(NULL, lines[i][0])),
                            lines[i][1]);
    }
}

static void a_shape_is_explained(void **state) {
    (void)state;
    bc_arena memory = {0};
    assert_true(bc_arena_run(&memory, describe_shapes, &memory));
    bc_arena_free(&memory);
}

/* A kernel that stopped would give the right output all the same, by way of the slower paths. */
static void assert_kernel_takes(const job *work, const text *input, const char *what) {
    static bc_encoder encoder;
    static uint8_t output[1 << 16];
    outcome expected = run_everywhere(work, input->bytes, input->size, what);
    assert_int_equal(expected.status, BIBCONV_OK);
    for (bc_isa isa = BC_SCALAR + 1; isa < BC_ISA_COUNT; isa++) {
        if (!bc_isa_runs(isa)) {
            continue;
        }
        bc_encoder_init(&encoder, &work->encoding, &work->options, isa);
        bc_encode_view view = {.map = &work->encoding.encoder_tables->units,
                               .references = encoder.references,
                               .last = true,
                               .order = bc_mark_order_of(work->encoding.rules, BC_ENCODING, false),
                               .find_insert = bc_find_encoding_insert,
                               .context = &encoder,
                               .first_batch = SIZE_MAX};
        bc_span span = {input->bytes, input->bytes + input->size, output, output + sizeof output};
        encoder.kernels->encode(&view, &span);
        if (span.in != span.in_end) {
            fail_msg("%s: %s stopped at %td", what, bc_isa_name(isa), span.in - input->bytes);
        }
        assert_memory_equal(output, expected.output.bytes, (size_t)(span.out - output));
    }
    free_outcome(&expected);
}

static void assert_kernel_takes_repeats(const char *name, const char *piece, size_t spaces) {
    job work = job_for(name);
    text input = {0};
    for (size_t i = 0; input.size < 12000; i++) {
        append(&input, piece, strlen(piece));
        for (size_t k = 0; k < spaces + i % 3; k++) {
            append_byte(&input, ' ');
        }
    }
    assert_kernel_takes(&work, &input, name);
    free(input.bytes);
}

static void ordinary_text_needs_only_the_kernel(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(samples); i++) {
        assert_kernel_takes_repeats(samples[i].name, samples[i].ordinary, 0);
    }
}

static void a_few_inserts_do_not_stop_it(void **state) {
    (void)state;
    assert_kernel_takes_repeats("iso-5428", "Μαΐου, τῇ ᾧ", 400);
    assert_kernel_takes_repeats("marc-8", "a ☃ and a word” of ours", 400);
}

/* ---- Random text ---- */

typedef enum kind {
    ASCII,
    WINDOW_LETTER,
    OTHER_LETTER,
    WINDOW_MARK,
    OTHER_MARK, /* or anything else that depends on the letter before it */
    ODDITY,
    KIND_COUNT
} kind;

typedef struct character_pool {
    uint16_t items[KIND_COUNT][BC_UNITS_END];
    size_t counts[KIND_COUNT];
} character_pool;

static void fill_pool(character_pool *pool, const bc_unit_map *map) {
    static const uint16_t oddities[] = {0,   0x0E, 0x1B,   0x1E,   0x1F,  0x7F,  0x98,
                                        '&', '#',  0x201C, 0x2603, 0x361, 0x4E00};
    memset(pool->counts, 0, sizeof pool->counts);
    memcpy(pool->items[ODDITY], oddities, sizeof oddities);
    pool->counts[ODDITY] = COUNT(oddities);
    for (uint32_t code_point = ' '; code_point < BC_UNITS_END; code_point++) {
        uint8_t utf8[4];
        const uint8_t *in = utf8;
        uint8_t class = bc_read_units(map, &in, utf8 + bc_utf8_write(utf8, code_point)).classes[0];
        bool is_letter = (class & (BC_CLASS_MARK | BC_CLASS_KIND)) == BC_CLASS_BASE;
        size_t index = map->window != NULL ? code_point - map->window->start : BC_WIDE_WINDOW;
        kind which = code_point < BC_HALF ? ASCII
                     : index < BC_WIDE_WINDOW && map->window->table.entries[index] != 0
                         ? (is_letter ? WINDOW_LETTER : WINDOW_MARK)
                         : (is_letter ? OTHER_LETTER : OTHER_MARK);
        if (class != BC_CLASS_NONE) {
            pool->items[which][pool->counts[which]++] = (uint16_t)code_point;
        }
    }
}

/* Each text has its own odds for each kind, from never to nearly always. */
static text random_text(const character_pool *pool, uint64_t *seed) {
    uint32_t limits[KIND_COUNT];
    uint32_t total = 0;
    for (kind which = 0; which < KIND_COUNT; which++) {
        uint32_t weight = 1U << next_random(seed) % (which == ODDITY ? 5 : 12) >> 1;
        limits[which] = total += pool->counts[which] != 0 ? weight + (which == ASCII) : 0;
    }
    text made = {0};
    for (size_t size = 1 + next_random(seed) % (next_random(seed) % 2 ? 6000 : 200);
         made.size < size;) {
        kind which = 0;
        for (uint32_t drawn = next_random(seed) % total; drawn >= limits[which];) {
            which++;
        }
        append_character(&made, pool->items[which][next_random(seed) % pool->counts[which]]);
    }
    if (next_random(seed) % 3 == 0) {
        made.bytes[next_random(seed) % made.size] = (uint8_t)next_random(seed);
    }
    return made;
}

static void check_random_text(job work, const character_pool *pool, uint64_t seed,
                              const char *what) {
    text input = random_text(pool, &seed);
    work.options.on_error = BIBCONV_REPLACE;
    work.options.keep_mark_order = next_random(&seed) % 5 == 0;
    if (bc_can_spell_references(&work.encoding)) {
        work.options.references = (bibconv_references)(next_random(&seed) % 3);
    }
    outcome expected = run_everywhere(&work, input.bytes, input.size, what);
    for (bc_isa isa = BC_SCALAR + 1; isa < BC_ISA_COUNT; isa++) {
        manner how = {isa, false, 0, 1 + next_random(&seed) % 3000, 4 + next_random(&seed) % 4000};
        if (bc_isa_runs(isa)) {
            outcome actual = run(&work, how, input.bytes, input.size);
            assert_same_outcome(&expected, &actual, what);
            free_outcome(&actual);
        }
    }
    free_outcome(&expected);
    free(input.bytes);
}

static void each_shape_agrees_with_the_general_path(void **state) {
    (void)state;
    static character_pool pool;
    const char *wanted = getenv("BIBCONV_ROUNDS");
    unsigned long rounds = wanted != NULL ? strtoul(wanted, NULL, 10) : 400;
    for (size_t i = 0; i < COUNT(samples); i++) {
        job work = job_for(samples[i].name);
        fill_pool(&pool, &work.encoding.encoder_tables->units);
        for (unsigned long round = 0; round < rounds; round++) {
            char what[80];
            snprintf(what, sizeof what, "%s, round %lu", samples[i].name, round);
            check_random_text(work, &pool, round, what);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_table_gets_its_shape),
        cmocka_unit_test(a_shape_is_explained),
        cmocka_unit_test(ordinary_text_needs_only_the_kernel),
        cmocka_unit_test(a_few_inserts_do_not_stop_it),
        cmocka_unit_test(each_shape_agrees_with_the_general_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
