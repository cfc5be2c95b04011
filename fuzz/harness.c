#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plan.h"

enum {
    MOST_BYTES_SHOWN = 160
};

static char notes[8192];
static size_t notes_size;
static blob in_hand;

const harness *harness_named(const char *name) {
    static const harness all[] = {
        {"decode", fuzz_decode, encoding_choices},
        {"detect", fuzz_detect, NULL},
        {"encode", fuzz_encode, encoding_choices},
        {"load", fuzz_load, NULL},
        {"mend", fuzz_mend, NULL},
        {"names", fuzz_names, NULL},
        {"specs", fuzz_specs, NULL},
        {"records", fuzz_records, encoding_choices},
        {"xml", fuzz_xml, encoding_choices},
        {"json", fuzz_json, encoding_choices},
        {"mrk", fuzz_mrk, encoding_choices},
        {"line", fuzz_line, encoding_choices},
        {"aleph", fuzz_aleph, encoding_choices},
        {"isis", fuzz_isis, encoding_choices},
        {"diskette", fuzz_diskette, encoding_choices},
    };
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        if (strcmp(name, all[i].name) == 0) {
            return &all[i];
        }
    }
    return NULL;
}

void run_harness(const harness *chosen, const uint8_t *data, size_t size) {
    blob copy = exact_copy(data, size);
    forget_notes();
    in_hand = copy;
    chosen->run(copy);
    in_hand = (blob){0};
    free(copy.data);
}

_Noreturn void broken(const char *law, const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: broken: %s\n  not true: %s\n%.*s", file, line, law, condition,
            (int)notes_size, notes);
    const char *path = getenv("BIBCONV_KEEP_FINDING");
    FILE *kept = path != NULL && in_hand.data != NULL ? fopen(path, "wb") : NULL;
    if (kept != NULL) {
        fwrite(in_hand.data, 1, in_hand.size, kept);
        fclose(kept);
    }
    abort();
}

void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char line[4 * MOST_BYTES_SHOWN];
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (strlen(line) + 4 < sizeof notes - notes_size) {
        notes_size +=
            (size_t)snprintf(notes + notes_size, sizeof notes - notes_size, "  %s\n", line);
    }
}

void note_bytes(const char *what, blob shown) {
    static const char digits[] = "0123456789ABCDEF";
    char hex[3 * MOST_BYTES_SHOWN + 1] = "";
    for (size_t i = 0; i < shown.size && i < MOST_BYTES_SHOWN; i++) {
        hex[3 * i] = ' ';
        hex[3 * i + 1] = digits[shown.data[i] >> 4];
        hex[3 * i + 2] = digits[shown.data[i] & 15];
    }
    note("%s, %zu bytes:%s", what, shown.size, hex);
}

void forget_notes(void) {
    notes_size = 0;
}

blob exact_room(size_t size) {
    /* NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): glibc gives a block for 0 too */
    blob room = {malloc(size), size};
    REQUIRE(room.data != NULL, "the harness has memory");
    return room;
}

blob exact_copy(const void *data, size_t size) {
    blob copy = exact_room(size);
    if (size != 0) {
        memcpy(copy.data, data, size);
    }
    return copy;
}

static size_t capacity_for(size_t size) {
    size_t capacity = 64;
    while (capacity < size) {
        capacity *= 2;
    }
    return capacity;
}

void append(blob *list, const void *data, size_t size) {
    if (list->data == NULL || capacity_for(list->size) < list->size + size) {
        list->data = realloc(list->data, capacity_for(list->size + size));
        REQUIRE(list->data != NULL, "the harness has memory");
    }
    if (size != 0) {
        memcpy(list->data + list->size, data, size);
        list->size += size;
    }
}

bool read_file(const char *path, blob *content) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return false;
    }
    uint8_t block[4096];
    for (size_t size = 0; (size = fread(block, 1, sizeof block, file)) != 0;) {
        append(content, block, size);
    }
    bool failed = ferror(file) != 0;
    return fclose(file) == 0 && !failed;
}

bool same_bytes(blob one, blob other) {
    return one.size == other.size && (one.size == 0 || memcmp(one.data, other.data, one.size) == 0);
}

uint8_t take_byte(blob *input) {
    if (input->size == 0) {
        return 0;
    }
    input->size--;
    return *input->data++;
}

uint32_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33);
}
