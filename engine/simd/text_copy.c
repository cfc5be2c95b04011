#include "simd/text_copy.h"

enum {
    BLOCK = 64
};

BC_INLINE bool takes_markup(const uint8_t *stop, size_t left, const bc_code_markup *markup) {
    return markup != NULL && stop[0] == BC_DELIMITER && left >= 2 && bc_is_usual_code(stop[1]);
}

BC_INLINE uint8_t *put_markup(uint8_t *out, const bc_code_markup *markup, uint8_t code) {
    memcpy(out, markup->text, sizeof markup->text);
    out[markup->code_at] = code;
    return out + markup->size;
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "simd/text_copy_template.h"

#include "simd/use_avx512.h"

#include "simd/text_copy_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "simd/text_copy_template.h"
#endif

static bc_copied copy_text_scalar(uint8_t *start, const uint8_t *bytes, size_t size,
                                  const bc_stops *stops, const bc_code_markup *markup) {
    const bc_stops own = *stops;
    uint8_t *out = start;
    size_t at = 0;
    for (; at < size; at++) {
        uint8_t byte = bytes[at];
        if (byte >= own.below && byte != own.also[0] && byte != own.also[1] &&
            byte != own.also[2] && byte != own.also[3] && byte != own.also[4]) {
            *out++ = byte;
        } else if (takes_markup(bytes + at, size - at, markup)) {
            out = put_markup(out, markup, bytes[++at]);
        } else {
            break;
        }
    }
    return (bc_copied){at, (size_t)(out - start)};
}

bc_text_copy *bc_text_copy_for(bc_isa isa) {
    switch (isa) {
#if BC_HAS_X86
    case BC_AVX2:
        return copy_text_avx2;
    case BC_AVX512:
        return copy_text_avx512;
#elif BC_HAS_NEON
    case BC_NEON:
        return copy_text_neon;
#endif
    default:
        return copy_text_scalar;
    }
}
