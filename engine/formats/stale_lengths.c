#include "formats/stale_lengths.h"

#include "base/utf8.h"

/* A way in which a writer may have measured a text. */
typedef struct measure {
    enum {
        BYTES,
        CHARACTERS,
        UTF16_UNITS,
        CONVERTED
    } unit;
    bool is_of_utf8; /* it applies to text in UTF-8, or else to all other text */
    const char *from, *to;
    bibconv_form normalize;
} measure;

/* Those that need no converter come first. Each converter stands for all encodings whose letters
 * have the same sizes, as cp1251 does for the alphabets. */
static const measure measures[] = {
    {.unit = BYTES},
    {.unit = CHARACTERS, .is_of_utf8 = true},
    {.unit = UTF16_UNITS, .is_of_utf8 = true},
    {CONVERTED, true, "utf-8", "utf-8", BIBCONV_NFD},
    {CONVERTED, true, "utf-8", "utf-8", BIBCONV_NFC},
    {CONVERTED, true, "utf-8", "marc-8", BIBCONV_AS_MAPPED},
    {CONVERTED, true, "utf-8", "iso-5426", BIBCONV_AS_MAPPED},
    {CONVERTED, true, "iso-8859-1", "utf-8", BIBCONV_AS_MAPPED}, /* it was encoded twice */
    {CONVERTED, true, "cp1252", "utf-8", BIBCONV_AS_MAPPED},
    {CONVERTED, false, "iso-8859-1", "utf-8", BIBCONV_AS_MAPPED},
    {CONVERTED, false, "cp1252", "utf-8", BIBCONV_AS_MAPPED},
    {CONVERTED, false, "cp1252", "utf-8", BIBCONV_NFD},
    {CONVERTED, false, "cp1251", "utf-8", BIBCONV_AS_MAPPED},
    {CONVERTED, false, "marc-8", "utf-8", BIBCONV_AS_MAPPED},
    {CONVERTED, false, "marc-8", "utf-8", BIBCONV_NFC},
    {CONVERTED, false, "iso-5426", "utf-8", BIBCONV_AS_MAPPED},
    {CONVERTED, false, "iso-5426", "utf-8", BIBCONV_NFC},
    {CONVERTED, false, "gbk", "utf-8", BIBCONV_AS_MAPPED},
};

typedef struct census {
    size_t high, escapes, references;
    size_t characters, beyond_bmp;
    bool is_utf8; /* and not just ASCII */
} census;

static census take_census(const uint8_t *bytes, size_t size) {
    census found = {0};
    bool is_sound = true;
    for (size_t at = 0, length = 1; at < size; at += length, found.characters++) {
        length = 1;
        if (bytes[at] >= 0x80) {
            is_sound &= bc_utf8_judge(bytes + at, size - at, &length) == BC_UTF8_WHOLE;
            found.high += length;
            found.beyond_bmp += length == 4;
        }
        found.escapes += bytes[at] == BC_ESCAPE;
        found.references += size - at > 3 && bytes[at] == '&' && bytes[at + 1] == '#';
    }
    found.is_utf8 = is_sound && found.high != 0;
    return found;
}

static bool is_ascii(const census *found) {
    return found->high == 0 && found->escapes == 0 && found->references == 0;
}

bool bc_may_have_grown(const uint8_t *bytes, size_t size, size_t stated) {
    census found = take_census(bytes, size);
    /* After an escape, any byte may be part of a longer code. */
    size_t spare = found.escapes != 0 ? size : found.high + found.references * strlen("&#x0000;");
    return stated <= size && size - stated <= spare;
}

static size_t converted_size(bibconv_converter *converter, const uint8_t *bytes, size_t size) {
    uint8_t output[1024];
    size_t total = 0;
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    while (result.status == BIBCONV_OUTPUT_FULL) {
        result = bibconv_convert(converter, bytes, size, output, sizeof output, true);
        total += result.written;
        bytes += result.read;
        size -= result.read;
    }
    return total;
}

/* One measure, with its converter once that is needed. */
typedef struct ruler {
    const measure *way;
    bibconv_converter *converter;
    bibconv_status status;
} ruler;

static size_t length_by(ruler *tool, const bc_stated_text *text) {
    const measure *way = tool->way;
    census found = way->unit != BYTES ? take_census(text->bytes, text->size) : (census){0};
    if (is_ascii(&found) || found.is_utf8 != way->is_of_utf8) {
        return text->size;
    }
    if (way->unit != CONVERTED) {
        return found.characters + (way->unit == UTF16_UNITS ? found.beyond_bmp : 0);
    }
    if (tool->converter == NULL && tool->status == BIBCONV_OK) {
        const bibconv_options options = {.on_error = BIBCONV_REPLACE, .normalize = way->normalize};
        tool->status = bibconv_open(&tool->converter, way->from, way->to, &options);
    }
    return tool->converter != NULL ? converted_size(tool->converter, text->bytes, text->size)
                                   : text->size;
}

/* Sets each `expected` by this measure, and returns how many texts it fits. */
static size_t apply(const measure *way, bc_stated_text *texts, size_t count, bool *lacks_memory) {
    ruler tool = {way, NULL, BIBCONV_OK};
    size_t fitting = 0;
    for (bc_stated_text *text = texts; text < texts + count; text++) {
        size_t length = length_by(&tool, text);
        size_t sum = text->size + text->stated;
        text->expected = sum > length ? sum - length : 0;
        fitting += length == text->stated;
    }
    bibconv_close(tool.converter);
    *lacks_memory |= tool.status == BIBCONV_NO_MEMORY;
    return fitting;
}

/* Some writers leave the terminator out of every length, or count something more in each. */
static bool differ_alike(const bc_stated_text *texts, size_t count) {
    size_t difference = texts[0].stated - texts[0].size;
    for (size_t i = 1; i < count; i++) {
        if (texts[i].stated - texts[i].size != difference) {
            return false;
        }
    }
    return count > 1;
}

bool bc_explain_lengths(bc_stated_text *texts, size_t count) {
    bool lacks_memory = false;
    size_t most = count == 0 || differ_alike(texts, count) ? count : 0;
    const measure *best = measures;
    for (const measure *way = measures; most < count && way < measures + BC_COUNT(measures);
         way++) {
        size_t fitting = apply(way, texts, count, &lacks_memory);
        if (fitting > most) {
            most = fitting;
            best = way;
        }
    }
    if (most < count) {
        apply(best, texts, count, &lacks_memory);
    }
    /* No list has every encoding, and a text that has grown has lost nothing. But if a measure fits
     * all the texts but one, that one is held to it. */
    bool is_proven = best != measures && most + 1 == count;
    for (bc_stated_text *text = texts; text < texts + count; text++) {
        bool is_held = is_proven && text->expected > text->size && text->stated != text->size;
        if (most == count ||
            (!is_held && bc_may_have_grown(text->bytes, text->size, text->stated))) {
            text->expected = text->size;
        }
    }
    return !lacks_memory;
}
