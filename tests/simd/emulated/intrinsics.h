/* The intrinsics of AVX-512 in portable code: SIMDe's, and those that its release 0.7.4 lacks. */
#ifndef EMULATED_INTRINSICS_H
#define EMULATED_INTRINSICS_H

#include <immintrin.h>
#include <stdint.h>

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

typedef uint8_t emulated_bytes __attribute__((vector_size(64)));
typedef uint16_t emulated_halves __attribute__((vector_size(64)));
typedef uint32_t emulated_words __attribute__((vector_size(64)));

#undef _mm512_alignr_epi32
#define _mm512_alignr_epi32 emulated_alignr_epi32
static inline __m512i emulated_alignr_epi32(__m512i high, __m512i low, int shift) {
    emulated_words result;
    for (int i = 0; i < 16; i++) {
        result[i] = ((emulated_words)(i + shift < 16 ? low : high))[(i + shift) % 16];
    }
    return (__m512i)result;
}

#undef _mm512_cvtepu8_epi16
#define _mm512_cvtepu8_epi16 emulated_cvtepu8_epi16
static inline __m512i emulated_cvtepu8_epi16(__m256i narrow) {
    typedef uint8_t bytes __attribute__((vector_size(32)));
    return (__m512i) __builtin_convertvector((bytes)narrow, emulated_halves);
}

#undef _mm512_cvtepu8_epi32
#define _mm512_cvtepu8_epi32 emulated_cvtepu8_epi32
static inline __m512i emulated_cvtepu8_epi32(__m128i narrow) {
    typedef uint8_t bytes __attribute__((vector_size(16)));
    return (__m512i) __builtin_convertvector((bytes)narrow, emulated_words);
}

#undef _mm512_mask_compress_epi8
#define _mm512_mask_compress_epi8 emulated_mask_compress_epi8
static inline __m512i emulated_mask_compress_epi8(__m512i rest, uint64_t bits, __m512i from) {
    emulated_bytes result = (emulated_bytes)rest;
    for (int count = 0; bits != 0; bits &= bits - 1) {
        result[count++] = ((emulated_bytes)from)[__builtin_ctzll(bits)];
    }
    return (__m512i)result;
}

/* Like the instruction, it touches no byte whose bit is clear. */
#undef _mm512_maskz_loadu_epi8
#define _mm512_maskz_loadu_epi8 emulated_maskz_loadu_epi8
static inline __m512i emulated_maskz_loadu_epi8(uint64_t bits, const void *from) {
    emulated_bytes result = {0};
    for (; bits != 0; bits &= bits - 1) {
        result[__builtin_ctzll(bits)] = ((const uint8_t *)from)[__builtin_ctzll(bits)];
    }
    return (__m512i)result;
}

#undef _mm_mask_storeu_epi8
#define _mm_mask_storeu_epi8 emulated_mask_storeu_epi8
static inline void emulated_mask_storeu_epi8(void *to, uint16_t bits, __m128i from) {
    typedef uint8_t bytes __attribute__((vector_size(16)));
    for (; bits != 0; bits &= bits - 1) {
        ((uint8_t *)to)[__builtin_ctz(bits)] = ((bytes)from)[__builtin_ctz(bits)];
    }
}

#endif
