#include "text/letter_target.h"

#include <string.h>

#include "tables/encoder_tables.h"
#include "unicode/normalizer.h"

enum {
    MOST_READ_BACK = 4,
    MOST_PARTS = MOST_READ_BACK * BC_MAX_DECOMPOSITION + BC_MAX_RELEASE
};

bool bc_target_open(bc_letter_target *target, const bc_encoding *code_page, const char *name,
                    bool transliterates) {
    target->code_page = code_page;
    target->to_ascii = target->text = target->there = target->back = NULL;
    bool is_open =
        !transliterates || (target->to_ascii = bc_system_open_encoding("ASCII//TRANSLIT")) != NULL;
    if (is_open && code_page == NULL) {
        memset(target->encodable_cache, 0, sizeof target->encodable_cache);
        is_open = (target->there = bc_system_open_encoding(name)) != NULL &&
                  (target->back = bc_system_open_decoding(name)) != NULL &&
                  (target->text = bc_system_open_encoding(name)) != NULL;
    }
    if (!is_open) {
        bc_target_close(target);
    }
    return is_open;
}

void bc_target_close(bc_letter_target *target) {
    bc_system_close(target->text);
    bc_system_close(target->there);
    bc_system_close(target->back);
    bc_system_close(target->to_ascii);
}

void bc_target_reset(bc_letter_target *target) {
    if (target->text != NULL) {
        bc_system_reset(target->text);
    }
}

/* ---- Code pages ---- */

/* Writes the codes of a character, of which there are BC_MAX_PIECES at most, and returns how many.
 */
static size_t write_page_codes(const bc_encoding *page, uint32_t code_point, uint8_t *codes) {
    if (code_point < BC_HALF) {
        *codes = (uint8_t)code_point;
        return 1;
    }
    const bc_repertoire *repertoire = &page->encoder_tables->repertoire;
    bc_coded coded = bc_repertoire_find(repertoire, code_point, BC_MAPS_EXACT);
    if (coded.place == BC_PLACE_NONE) {
        coded = bc_repertoire_find(repertoire, code_point, BC_MAPS_ACCEPTED);
    }
    if (coded.place != BC_PLACE_NONE) {
        *codes = (uint8_t)coded.code;
        return 1;
    }
    const bc_set *upper = page->slots[1];
    for (size_t i = 0; i < upper->composition_count; i++) {
        const bc_composition *rule = &upper->compositions[i];
        if (rule->composed == code_point) {
            size_t size = write_page_codes(page, rule->first, codes);
            return size + write_page_codes(page, rule->second, codes + size);
        }
    }
    return 0;
}

/* ---- The system's encodings ---- */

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

static bool survives(bc_letter_target *target, uint32_t code_point) {
    uint8_t bytes[32];
    size_t size = bc_system_try(target->there, &code_point, sizeof code_point, bytes, sizeof bytes);
    if (size == 1 && code_point < 0x80 && bytes[0] == code_point) {
        /* Shift JIS reads its backslash as a yen sign, and ISO 2022 a lone ESC as cut short. The
         * first is what its users expect; the second would change the text that follows. */
        return bc_system_try(target->back, bytes, 1, bytes + 4, sizeof(uint32_t)) != 0;
    }
    uint32_t again[MOST_READ_BACK];
    size = bc_system_try(target->back, bytes, size, again, sizeof again) / sizeof *again;
    uint32_t wanted[MOST_PARTS];
    uint32_t got[MOST_PARTS];
    size_t count = decompose(&code_point, 1, wanted);
    return decompose(again, size, got) == count && memcmp(wanted, got, count * sizeof *got) == 0;
}

/* ---- Both ---- */

bool bc_target_has(bc_letter_target *target, uint32_t code_point) {
    if (target->code_page != NULL) {
        uint8_t codes[BC_MAX_PIECES];
        return write_page_codes(target->code_page, code_point, codes) != 0;
    }
    bc_encodable *known = &target->encodable_cache[code_point % BC_ENCODABLE_CACHE_SIZE];
    if (!known->is_known || known->code_point != code_point) {
        *known = (bc_encodable){code_point & 0xFFFFFF, true, survives(target, code_point)};
    }
    return known->is_encodable;
}

bool bc_target_has_all(bc_letter_target *target, const uint32_t *code_points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!bc_target_has(target, code_points[i])) {
            return false;
        }
    }
    return true;
}

bool bc_target_look_alike(bc_letter_target *target, uint32_t code_point,
                          uint32_t found[BC_MAX_LOOK_ALIKE], size_t *count) {
    if (target->code_page != NULL) {
        bc_coded similar = bc_repertoire_find(&target->code_page->encoder_tables->repertoire,
                                              code_point, BC_MAPS_SIMILAR);
        if (similar.place != BC_PLACE_NONE) {
            found[0] = similar.code_point;
            *count = 1;
            return true;
        }
    }
    uint32_t parts[MOST_PARTS];
    size_t part_count = decompose(&code_point, 1, parts);
    *count = 0;
    if ((bc_traits(parts[0]) & BC_TRAIT_CLASS) != 0) {
        return true;
    }
    /* Only a letter may lose its marks: "not equal to" without its stroke says the opposite. */
    if (part_count > 1 && (bc_traits(parts[1]) & BC_TRAIT_CLASS) > 1 &&
        bc_target_has(target, parts[0])) {
        found[(*count)++] = parts[0];
        return true;
    }
    uint8_t ascii[BC_MAX_LOOK_ALIKE];
    *count = bc_system_try(target->to_ascii, &code_point, sizeof code_point, ascii, sizeof ascii);
    for (size_t i = 0; i < *count; i++) {
        found[i] = ascii[i];
    }
    return *count != 0 && found[0] != '?' && bc_target_has_all(target, found, *count);
}

bc_system_result bc_target_write(bc_letter_target *target, const uint32_t *code_points,
                                 size_t count, uint8_t *output, size_t output_size) {
    bc_system_result result = {0, 0, 0};
    if (target->code_page == NULL) {
        result = bc_system_convert(target->text, code_points, count * sizeof *code_points, output,
                                   output_size);
        result.read /= sizeof *code_points;
        return result;
    }
    while (result.read < count && output_size - result.written >= BC_MAX_PIECES) {
        result.written += write_page_codes(target->code_page, code_points[result.read++],
                                           output + result.written);
    }
    return result;
}
