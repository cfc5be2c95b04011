#include "simd/kernels.h"

#include <string.h>

#include "simd/words.h"

#if BC_HAS_X86 || BC_HAS_NEON
#include "simd/decode_batch.h"
#include "simd/encode_batch.h"
#endif

static bool ends_ascii_run(uint8_t byte, uint8_t stop) {
    return byte >= 0x80 || byte == BC_ESCAPE || (byte | 1) == BC_SHIFT_IN || byte == stop;
}

static size_t copy_ascii_scalar(const uint8_t *in, uint8_t *out, size_t size, uint8_t stop) {
    size_t done = 0;
    while (size - done >= sizeof(uint64_t)) {
        uint64_t word = bc_load_long_word(in + done);
        /* A subtraction borrows from bit 7 of a control, and of a byte that equals `stop`. */
        uint64_t others =
            word | (word - BC_EACH_BYTE * ' ') | ((word ^ BC_EACH_BYTE * stop) - BC_EACH_BYTE);
        memcpy(out + done, in + done, sizeof word);
        if ((others & BC_EACH_BYTE * 0x80) == 0) {
            done += sizeof word;
            continue;
        }
        done += bc_bytes_before_high_bit(others);
        if (ends_ascii_run(in[done], stop)) {
            return done;
        }
        done++;
    }
    for (; done < size && !ends_ascii_run(in[done], stop); done++) {
        out[done] = in[done];
    }
    return done;
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "simd/compact_avx2.h"
#include "simd/kernels_template.h"

#include "simd/use_avx512.h"

#include "simd/compact_avx512.h"
#include "simd/kernels_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "simd/compact_neon.h"
#include "simd/kernels_template.h"
#endif

BC_FUNCTION const bc_kernels *bc_kernels_for(bc_isa isa) {
    static const bc_kernels kernels[BC_ISA_COUNT] = {
        [BC_SCALAR] = {copy_ascii_scalar, NULL, NULL},
#if BC_HAS_X86
        [BC_AVX2] = {copy_ascii_avx2, decode_shifts_avx2, encode_avx2},
        [BC_AVX512] = {copy_ascii_avx512, decode_shifts_avx512, encode_avx512},
#elif BC_HAS_NEON
        [BC_NEON] = {copy_ascii_neon, decode_shifts_neon, encode_neon},
#endif
    };
    return &kernels[isa];
}
