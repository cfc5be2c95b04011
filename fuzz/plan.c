#include "plan.h"

#include <stdio.h>
#include <string.h>

/* One of each kind: wide, single-byte, composing, multibyte, shifting, and all of Unicode. */
static const char *const foreign[] = {"utf-8",  "utf-16",    "utf-32be",    "latin1", "cp1255",
                                      "cp1258", "shift_jis", "iso-2022-jp", "gb18030"};

enum {
    FOREIGN_COUNT = sizeof foreign / sizeof *foreign
};

/* Code pages come last. They all take one path, so a few of them stand for the rest. */
static size_t built_in_count(void) {
    size_t count = 0;
    while (!bc_is_code_page(bc_registry_encodings(NULL)[count])) {
        count++;
    }
    return count;
}

size_t encoding_choices(void) {
    return built_in_count() + 1 + FOREIGN_COUNT;
}

/* Gives NULL for one value. */
static const bc_set *chosen_set(uint8_t choice) {
    const bc_set *const *sets = bc_registry_sets(NULL);
    size_t count = 0;
    while (sets[count]->shape != BC_SET_128) {
        count++;
    }
    return choice % (count + 1) < count ? sets[choice % (count + 1)] : NULL;
}

static void choose_encoding(plan *chosen, const uint8_t header[PLAN_SIZE]) {
    size_t count = built_in_count();
    size_t choice = header[0] % encoding_choices();
    bool seven_bit = (header[5] & 0x40) != 0;
    const char *name = choice > count ? foreign[choice - count - 1] : "";
    bc_name combined;
    if (choice < count) {
        name = bibconv_encoding_name(choice);
        seven_bit &= bc_registry_encodings(NULL)[choice]->iso_2022;
    } else if (choice == count) {
        const bc_set *slots[BC_SLOTS] = {chosen_set(header[1]), chosen_set(header[2]),
                                         chosen_set(header[3]), chosen_set(header[4])};
        name = bc_name_of_sets(&combined, NULL, slots, seven_bit) ? combined.canonical : "utf-8";
    }
    snprintf(chosen->encoding, sizeof chosen->encoding, "%.240s%s", name,
             seven_bit && choice < count ? ",7bit" : "");
}

static const char *chosen_other(uint8_t choice) {
    if (choice < 128) {
        return "utf-8";
    }
    size_t index = (size_t)(choice - 128) / 3 % (built_in_count() + FOREIGN_COUNT);
    return index < FOREIGN_COUNT ? foreign[index] : bibconv_encoding_name(index - FOREIGN_COUNT);
}

plan take_plan(blob *input) {
    uint8_t header[PLAN_SIZE];
    for (size_t i = 0; i < PLAN_SIZE; i++) {
        header[i] = take_byte(input);
    }
    header[5] ^= ' ';
    header[6] ^= ' ';
    plan chosen = {
        .other = chosen_other(header[6]),
        .options = {.on_error = (bibconv_policy)(header[5] & 3),
                    .references = (bibconv_references)((header[5] >> 2 & 3) % 3),
                    .keep_mark_order = (header[5] & 0x10) != 0,
                    .half_marks = (header[5] & 0x20) != 0,
                    .keep_bom = (header[5] & 0x80) == 0,
                    .normalize = (bibconv_form)(header[6] % 3)},
        .chunking = header[7],
        .room = header[8],
    };
    choose_encoding(&chosen, header);
    const bibconv_options *options = &chosen.options;
    note("%s and %s: policy %d, form %d, references %d, keep_mark_order %d, half_marks %d, "
         "keep_bom %d",
         chosen.encoding, chosen.other, options->on_error, options->normalize, options->references,
         options->keep_mark_order, options->half_marks, options->keep_bom);
    note_bytes("input", *input);
    return chosen;
}

size_t next_size(uint8_t choice, size_t least, uint64_t *state) {
    if (choice < 128) {
        return least + (choice ^ ' ');
    }
    return least + next_random(state) % (2U << (choice - 128) % 12);
}
