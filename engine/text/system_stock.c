#include "text/system_stock.h"

#include <string.h>

#include "unicode/normalizer.h"

enum {
    MOST_READ_BACK = 4,
    MOST_PARTS = MOST_READ_BACK * BC_MAX_DECOMPOSITION + BC_MAX_RELEASE
};

bool bc_stock_open(bc_stock *stock, const char *name, bool transliterates) {
    memset(stock, 0, sizeof *stock);
    return (stock->there = bc_system_open_encoding(name)) != NULL &&
           (stock->back = bc_system_open_decoding(name)) != NULL &&
           (!transliterates ||
            (stock->to_ascii = bc_system_open_encoding("ASCII//TRANSLIT")) != NULL);
}

void bc_stock_close(bc_stock *stock) {
    bc_system_close(stock->there);
    bc_system_close(stock->back);
    bc_system_close(stock->to_ascii);
}

static size_t decompose(const uint32_t *text, size_t size, uint32_t parts[MOST_PARTS]) {
    bc_normalizer normalizer;
    bc_normalizer_init(&normalizer, false);
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        size_t released = 0;
        bc_normalizer_push(&normalizer, text[i], parts + count, &released);
        count += released;
    }
    return count + bc_normalizer_flush(&normalizer, parts + count);
}

static bool survives(bc_stock *stock, uint32_t code_point) {
    uint8_t bytes[32];
    size_t size = bc_system_try(stock->there, &code_point, sizeof code_point, bytes, sizeof bytes);
    if (size == 1 && code_point < 0x80 && bytes[0] == code_point) {
        /* Shift JIS reads its backslash as a yen sign, and ISO 2022 a lone ESC as cut short. The
         * first is what its users expect; the second would change the text that follows. */
        return bc_system_try(stock->back, bytes, 1, bytes + 4, sizeof(uint32_t)) != 0;
    }
    uint32_t again[MOST_READ_BACK];
    size = bc_system_try(stock->back, bytes, size, again, sizeof again) / sizeof *again;
    uint32_t wanted[MOST_PARTS];
    uint32_t got[MOST_PARTS];
    size_t count = decompose(&code_point, 1, wanted);
    return decompose(again, size, got) == count && memcmp(wanted, got, count * sizeof *got) == 0;
}

bool bc_stock_has(bc_stock *stock, uint32_t code_point) {
    uint32_t *answer = &stock->answers[code_point % BC_STOCK_MEMORY];
    if (*answer >> 1 != code_point + 1) {
        *answer = (code_point + 1) << 1 | survives(stock, code_point);
    }
    return (*answer & 1) != 0;
}

bool bc_stock_has_all(bc_stock *stock, const uint32_t *code_points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!bc_stock_has(stock, code_points[i])) {
            return false;
        }
    }
    return true;
}

bool bc_stock_look_alike(bc_stock *stock, uint32_t code_point, uint32_t found[BC_MAX_LOOK_ALIKE],
                         size_t *count) {
    uint32_t parts[MOST_PARTS];
    size_t part_count = decompose(&code_point, 1, parts);
    *count = 0;
    if ((bc_traits(parts[0]) & BC_TRAIT_CLASS) != 0) {
        return true;
    }
    /* Only a letter may lose its marks: "not equal to" without its stroke says the opposite. */
    if (part_count > 1 && (bc_traits(parts[1]) & BC_TRAIT_CLASS) > 1 &&
        bc_stock_has(stock, parts[0])) {
        found[(*count)++] = parts[0];
        return true;
    }
    uint8_t ascii[BC_MAX_LOOK_ALIKE];
    *count = bc_system_try(stock->to_ascii, &code_point, sizeof code_point, ascii, sizeof ascii);
    for (size_t i = 0; i < *count; i++) {
        found[i] = ascii[i];
    }
    return *count != 0 && found[0] != '?' && bc_stock_has_all(stock, found, *count);
}
