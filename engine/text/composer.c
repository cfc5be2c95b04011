#include "text/composer.h"

#include <string.h>

#include "base/utf8.h"
#include "codec/decoder_fast.h"
#include "unicode/normalizer.h"

static size_t write_all(uint8_t *out, const uint32_t *code_points, size_t count) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += bc_utf8_write(out + size, code_points[i]);
    }
    return size;
}

static bool is_inert(const uint8_t *text) {
    return (bc_traits(bc_utf8_value(text, bc_utf8_size(*text))) & BC_MATTERS_TO_NFC) == 0;
}

static size_t normalize(uint8_t *text, size_t size) {
    if (size == bc_utf8_size(*text) && is_inert(text)) {
        return size;
    }
    /* The loop ends once the result is too long, and so after one release too many at most. */
    uint8_t normal[BC_MAX_STEP_OUTPUT + 2 * 4 * BC_MAX_RELEASE];
    size_t normal_size = 0;
    uint32_t released[BC_MAX_RELEASE];
    bc_normalizer normalizer;
    bc_normalizer_init(&normalizer, true);
    for (size_t at = 0; at < size && normal_size <= size; at += bc_utf8_size(text[at])) {
        size_t count = 0;
        if (!bc_normalizer_push(&normalizer, bc_utf8_value(text + at, bc_utf8_size(text[at])),
                                released, &count)) {
            return 0;
        }
        normal_size += write_all(normal + normal_size, released, count);
    }
    normal_size +=
        write_all(normal + normal_size, released, bc_normalizer_flush(&normalizer, released));
    if (normal_size == 0 || normal_size > size || !is_inert(normal)) {
        return 0;
    }
    memcpy(text, normal, normal_size);
    return normal_size;
}

/* The earlier codes get two bytes each, for as long as that leaves one for every other. A kernel
 * knows a second byte by its high bit. */
static void deal(bc_composed_letter *memo) {
    size_t codes = memo->marks + 1U;
    uint8_t firsts[BC_MEMO_CODES] = {0};
    uint8_t seconds[BC_MEMO_CODES] = {0};
    size_t dealt = 0;
    memo->is_dealt = codes <= BC_MEMO_UNITS && codes <= memo->size;
    for (size_t i = 0; memo->is_dealt && i < codes; i++) {
        firsts[i] = memo->utf8[dealt++];
        if (memo->size - dealt > codes - 1 - i && memo->utf8[dealt] >= 0x80) {
            seconds[i] = memo->utf8[dealt++];
        }
    }
    memo->is_dealt &= dealt == memo->size;
    const size_t places[BC_MEMO_UNITS] = {0, (codes - 1) / 2, codes - 1};
    for (size_t i = 0; i < BC_MEMO_UNITS; i++) {
        memo->firsts[i] = firsts[places[i]];
        memo->seconds[i] = seconds[places[i]];
    }
}

/* A letter whose slot is taken moves the one that is there to the slot beside it. */
static const bc_composed_letter *find_memo(void *context, uint64_t key, size_t size) {
    bc_decoder *decoder = context;
    bc_letter_memo *memo = &decoder->composer->memos[bc_memo_slot(key)];
    bc_letter_memo *beside = &decoder->composer->memos[bc_memo_slot(key) ^ 1];
    if (beside->key == key) {
        return &beside->letter;
    }
    uint8_t codes[BC_MEMO_CODES];
    uint8_t utf8[BC_MAX_STEP_OUTPUT];
    bc_store_word(codes, (uint32_t)key);
    bc_span span = {codes, codes + size, utf8, utf8 + sizeof utf8};
    if (!bc_decode_letter(decoder, &span) || span.in != span.in_end) {
        return NULL;
    }
    size_t normal_size = normalize(utf8, (size_t)(span.out - utf8));
    if (normal_size == 0 || normal_size > sizeof memo->letter.utf8) {
        return NULL;
    }
    if (memo->key != 0) {
        *beside = *memo;
    }
    *memo = (bc_letter_memo){key, {.size = (uint8_t)normal_size, .marks = (uint8_t)(size - 1)}};
    memcpy(memo->letter.utf8, utf8, normal_size);
    deal(&memo->letter);
    return &memo->letter;
}

void bc_composer_init(bc_composer *composer) {
    memset(composer, 0, sizeof *composer);
    composer->normalize = normalize;
    composer->find_memo = find_memo;
}
