/* The laws, as the fuzzing harnesses assert them, on seeded text that is long and dense enough for
 * every vector path. $BIBCONV_ROUNDS asks for more texts, and $BIBCONV_SEED for others. */
#include "support/expect.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "../../fuzz/equivalence.h"
#include "support/prose.h"

enum {
    LONGEST = 6000
};

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *value = getenv(name);
    return value != NULL ? strtoull(value, NULL, 10) : otherwise;
}

static blob random_plan(size_t encoding, uint64_t *seed) {
    blob header = {0};
    for (size_t i = 0; i < PLAN_SIZE; i++) {
        uint8_t byte = (uint8_t)(i == 0 ? encoding : next_random(seed));
        append(&header, &byte, 1);
    }
    /* Mostly UTF-8 on the other side, and buffers that have room for vectors. */
    header.data[6] &= next_random(seed) % 4 != 0 ? 0x7F : 0xFF;
    header.data[7] |= 0x40;
    header.data[8] |= 0x40;
    return header;
}

static void damage(blob text, uint64_t *seed) {
    for (uint32_t count = next_random(seed) % 8; count > 4 && text.size != 0; count--) {
        text.data[next_random(seed) % text.size] = (uint8_t)next_random(seed);
    }
}

static void run_with(const char *name, blob header, blob text) {
    blob input = {0};
    append(&input, header.data, header.size);
    append(&input, text.data, text.size);
    run_harness(harness_named(name), input.data, input.size);
    free(input.data);
}

static void try_a_text(const alphabet *letters, blob header, uint64_t *seed) {
    blob unread = header;
    plan chosen = take_plan(&unread);
    blob text = write_prose(letters, 1 + next_random(seed) % LONGEST, seed);
    if (next_random(seed) % 2 == 0) {
        blob composed = normal_form(text, BIBCONV_NFC);
        free(text.data);
        text = composed;
    }
    chosen.options.on_error = BIBCONV_SKIP;
    outcome coded = convert_whole("utf-8", chosen.encoding, chosen.options, text);
    damage(text, seed);
    damage(coded.output, seed);
    run_with("encode", header, text);
    run_with("decode", header, coded.output);
    free_outcome(&coded);
    free(text.data);
}

static void the_laws_hold_in_every_encoding(void **state) {
    (void)state;
    uint64_t seed = setting("BIBCONV_SEED", 1);
    for (size_t encoding = 0; encoding < encoding_choices(); encoding++) {
        /* Combinations and the system's encodings get the text of some built-in one. */
        const char *name = bibconv_encoding_name(encoding);
        alphabet letters = alphabet_of(name != NULL ? name : "marc-8");
        uint64_t rounds = setting("BIBCONV_ROUNDS", 40) / (name != NULL ? 1 : 4);
        for (uint64_t round = 0; round < rounds; round++) {
            blob header = random_plan(encoding, &seed);
            try_a_text(&letters, header, &seed);
            free(header.data);
        }
        free_alphabet(&letters);
    }
}

/* Changes a byte, or puts a piece of `other` in place of a few. */
static blob mutated(blob input, blob other, uint64_t *seed) {
    static const char telling[] = "\x1D\x1E\x1F\x1B\n 0159a&\xC3\xE2\xFF";
    size_t at = next_random(seed) % (input.size + 1);
    size_t from = next_random(seed) % other.size;
    uint32_t kind = next_random(seed) % 4;
    size_t removed = kind < 2 ? 1 : next_random(seed) % 8;
    uint8_t byte =
        (uint8_t)(kind == 0 ? next_random(seed)
                            : (uint8_t)telling[next_random(seed) % (sizeof telling - 1)]);
    blob result = {0};
    append(&result, input.data, at);
    if (kind < 2) {
        append(&result, &byte, 1);
    } else if (kind == 2) {
        append(&result, other.data + from, next_random(seed) % (other.size - from) % 24);
    }
    at = at + removed < input.size ? at + removed : input.size;
    append(&result, input.data + at, input.size - at);
    free(input.data);
    return result;
}

static void mutate_seeds(const char *name, uint64_t rounds, uint64_t *seed) {
    char pattern[32];
    glob_t found;
    snprintf(pattern, sizeof pattern, "fuzz/seeds/%s/*", name);
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (uint64_t round = 0; round < rounds; round++) {
        blob input = {0};
        blob other = {0};
        assert_true(read_file(found.gl_pathv[next_random(seed) % found.gl_pathc], &input));
        assert_true(read_file(found.gl_pathv[next_random(seed) % found.gl_pathc], &other));
        for (uint32_t count = 1 + next_random(seed) % 6; count > 0; count--) {
            input = mutated(input, other, seed);
        }
        run_harness(harness_named(name), input.data, input.size);
        free(input.data);
        free(other.data);
    }
    globfree(&found);
}

static void the_laws_hold_for_damaged_seeds(void **state) {
    (void)state;
    static const char *const names[] = {"records", "decode", "encode", "names", "specs"};
    uint64_t seed = setting("BIBCONV_SEED", 1);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        mutate_seeds(names[i], 25 * setting("BIBCONV_ROUNDS", 40), &seed);
    }
}

static void the_oracle_tells_texts_apart(void **state) {
    (void)state;
    assert_true(are_equivalent(TEXT("\u1EC7"), TEXT("e\u0302\u0323"), false));
    assert_true(are_equivalent(TEXT("\u1EBF"), TEXT("e\u0301\u0302"), false));
    assert_true(are_equivalent(TEXT("t\u0361s"), TEXT("t\uFE20s\uFE21"), false));
    assert_false(are_equivalent(TEXT("e\u0301\u0302\u0304"), TEXT("e\u0302\u0301\u0304"), false));
    assert_false(are_equivalent(TEXT("e\u0301\u0304"), TEXT("e\u0304\u0301"), false));
    assert_false(are_equivalent(TEXT("e\u0301a"), TEXT("ea\u0301"), false));
    assert_false(are_equivalent(TEXT("t\u0361s"), TEXT("t\uFE20s"), false));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_laws_hold_in_every_encoding),
        cmocka_unit_test(the_laws_hold_for_damaged_seeds),
        cmocka_unit_test(the_oracle_tells_texts_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
