/* The laws, as the fuzzing harnesses assert them, on seeded text that is long and dense enough for
 * every vector path. $BIBCONV_ROUNDS asks for more texts, and $BIBCONV_SEED for others. */
#include "expect.h"

#include <stdlib.h>

#include "../../fuzz/equivalence.h"
#include "prose.h"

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

static void the_oracle_tells_texts_apart(void **state) {
    (void)state;
    assert_true(are_equivalent(TEXT("\u1EC7"), TEXT("e\u0302\u0323")));
    assert_true(are_equivalent(TEXT("\u1EBF"), TEXT("e\u0301\u0302")));
    assert_true(are_equivalent(TEXT("t\u0361s"), TEXT("t\uFE20s\uFE21")));
    assert_false(are_equivalent(TEXT("e\u0301\u0304"), TEXT("e\u0304\u0301")));
    assert_false(are_equivalent(TEXT("e\u0301a"), TEXT("ea\u0301")));
    assert_false(are_equivalent(TEXT("t\u0361s"), TEXT("t\uFE20s")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_laws_hold_in_every_encoding),
        cmocka_unit_test(the_oracle_tells_texts_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
