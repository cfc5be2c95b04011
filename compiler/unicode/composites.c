/* Every spelling of every composed character, in a perfect hash. */
#include <inttypes.h>
#include <string.h>
#include <utf8proc.h>

#include "unicode.h"

enum {
    SLOTS = 1 << BC_COMPOSITE_BITS,
    BUCKETS = 1 << BC_BUCKET_BITS
};

typedef struct entry {
    uint64_t spelling;
    int32_t code_point;
    ptrdiff_t size; /* of the spelling */
} entry;

typedef struct table {
    entry entries[SLOTS];
    size_t count;
    const entry *slots[SLOTS];
    size_t shifts[BUCKETS];
} table;

static void add_spelling(table *all, int32_t code_point, sequence text) {
    uint8_t bytes[4 * MAX_SEQUENCE];
    utf8proc_ssize_t size = 0;
    for (size_t i = 0; i < text.count; i++) {
        size += utf8proc_encode_char(text.items[i], bytes + size);
    }
    uint8_t unused[4];
    if (utf8proc_encode_char(code_point, unused) > size) {
        give_up("a character is longer than its parts");
    }
    if (size > BC_MAX_SPELLING) {
        return;
    }
    entry added = {0, code_point, size};
    while (size > 0) {
        added.spelling = added.spelling << 8 | bytes[--size];
    }
    for (size_t i = 0; i < all->count; i++) {
        if (all->entries[i].spelling == added.spelling) {
            return;
        }
    }
    if (all->count == SLOTS) {
        give_up("BC_COMPOSITE_BITS is too low");
    }
    all->entries[all->count++] = added;
}

/* Adds `parts` as they stand, and with each beginning that composes. */
static void add_order(table *all, int32_t code_point, sequence parts) {
    sequence whole = composed(parts);
    if (whole.count != 1 || whole.items[0] != code_point) {
        return;
    }
    for (size_t joined = 1; joined < parts.count; joined++) {
        sequence text = parts;
        text.count = joined;
        text = composed(text);
        for (size_t i = joined; i < parts.count; i++) {
            text.items[text.count++] = parts.items[i];
        }
        add_spelling(all, code_point, text);
    }
}

/* Tries every order of the parts from `fixed` on. */
static void add_orders(table *all, int32_t code_point, sequence parts, size_t fixed) {
    if (fixed == parts.count) {
        add_order(all, code_point, parts);
    }
    for (size_t i = fixed; i < parts.count; i++) {
        sequence swapped = parts;
        swapped.items[fixed] = parts.items[i];
        swapped.items[i] = parts.items[fixed];
        add_orders(all, code_point, swapped, fixed + 1);
    }
}

static size_t bucket_of(const entry *item) {
    return bc_hash_bucket(bc_spelling_hash(item->spelling));
}

/* Places all of a bucket with this shift, or none of it. */
static bool try_shift(table *all, size_t bucket, size_t shift) {
    for (const entry *item = all->entries; item < all->entries + all->count; item++) {
        size_t place = bc_hash_slot(bc_spelling_hash(item->spelling), shift * sizeof(bc_composite));
        const entry **slot = &all->slots[place / sizeof(bc_composite)];
        if (bucket_of(item) == bucket && *slot == NULL) {
            *slot = item;
        } else if (bucket_of(item) == bucket) {
            for (size_t i = 0; i < SLOTS; i++) {
                if (all->slots[i] != NULL && bucket_of(all->slots[i]) == bucket) {
                    all->slots[i] = NULL;
                }
            }
            return false;
        }
    }
    return true;
}

/* The fullest buckets go first, while there is most room. */
static void place(table *all) {
    size_t sizes[BUCKETS] = {0};
    for (size_t i = 0; i < all->count; i++) {
        sizes[bucket_of(&all->entries[i])]++;
    }
    for (size_t size = all->count; size > 0; size--) {
        for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
            while (sizes[bucket] == size && !try_shift(all, bucket, all->shifts[bucket])) {
                if (++all->shifts[bucket] == SLOTS) {
                    give_up("bc_spelling_hash() needs another multiplier");
                }
            }
        }
    }
}

static void write_entry(FILE *out, size_t slot, const entry *item) {
    uint8_t bytes[BC_MAX_SPELLING];
    memset(bytes, 0xFF, sizeof bytes);
    utf8proc_ssize_t size = utf8proc_encode_char(item->code_point, bytes);
    bytes[BC_MAX_SPELLING - 1] = (uint8_t)(0xFF - (item->size - size));
    fprintf(out, "    [%zu] = {0x%" PRIX64 ", {", slot, item->spelling);
    for (size_t i = 0; i < sizeof bytes; i++) {
        fprintf(out, "%s0x%02X", i != 0 ? ", " : "", bytes[i]);
    }
    fprintf(out, "}}, /* U+%04" PRIX32 " */\n", (uint32_t)item->code_point);
}

void write_composites(FILE *out, const uint16_t *traits) {
    static table all;
    for (int32_t code_point = 0; code_point < BC_TRAITS_END; code_point++) {
        unsigned kind = traits[code_point] & (BC_TRAIT_DECOMPOSES | BC_TRAIT_NEVER_NFC);
        if (kind == BC_TRAIT_DECOMPOSES &&
            (code_point < HANGUL_FIRST || code_point > HANGUL_LAST)) {
            add_orders(&all, code_point, decomposed(code_point), 1);
        }
    }
    place(&all);

    fputs("\nconst uint16_t bc_composite_shifts[] = {", out);
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        fprintf(out, "%s %zu,", bucket % 16 == 0 ? "\n   " : "",
                all.shifts[bucket] * sizeof(bc_composite));
    }
    fputs("\n};\n\nconst bc_composite bc_composites[1 << BC_COMPOSITE_BITS] = {\n", out);
    for (size_t slot = 0; slot < SLOTS; slot++) {
        const entry *item = all.slots[slot];
        if (item != NULL) {
            write_entry(out, slot, item);
        } else {
            fprintf(out, "    [%zu] = {.spelling = UINT64_MAX},\n", slot);
        }
    }
    fputs("};\n", out);
}
