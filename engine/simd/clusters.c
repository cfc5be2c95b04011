#include "simd/clusters.h"

#include <string.h>

#include "simd/normal_tables.h"
#include "simd/utf8_valid.h"

enum {
    WORD = 64,
    /* Fewer than the limit on marks, less those within a composed letter. */
    MOST_SETTLED_MARKS = 24
};

/* A bit for each of WORD bytes. */
typedef struct word {
    uint64_t suspects; /* the first byte of each */
    uint64_t tails;    /* continuation bytes */
} word;

BC_INLINE uint64_t ahead(uint64_t bits, uint64_t next_bits, unsigned distance) {
    return bits >> distance | next_bits << (WORD - distance);
}

/* The inert characters that a suspect follows. */
BC_INLINE uint64_t cluster_starts(word here, word next) {
    uint64_t reached = ahead(here.suspects, next.suspects, 4);
    reached = ahead(here.suspects, next.suspects, 3) | (ahead(here.tails, next.tails, 3) & reached);
    reached = ahead(here.suspects, next.suspects, 2) | (ahead(here.tails, next.tails, 2) & reached);
    reached = ahead(here.suspects, next.suspects, 1) | (ahead(here.tails, next.tails, 1) & reached);
    return reached & ~(here.suspects | here.tails);
}

/* The inert characters that follow a suspect. An addition carries each suspect's bit over its
 * continuation bytes; *carry takes it into the next word. */
BC_INLINE uint64_t cluster_ends(word here, uint64_t *carry) {
    uint64_t sum = (here.suspects << 1 | *carry) + here.tails;
    *carry = here.suspects >> (WORD - 1) | (sum < here.tails);
    return sum & ~(here.suspects | here.tails);
}

/* Whether a cluster that is not in the hash is normal as it stands: the quick check of UAX #15, and
 * a simple letter with one mark, since the hash holds all of those that compose. */
static BC_NOINLINE bool is_settled(const uint8_t *at, const uint8_t *end, bool compose) {
    unsigned changes = compose ? BC_TRAIT_NEVER_NFC | BC_TRAIT_JOINS : BC_TRAIT_DECOMPOSES;
    const uint8_t *base = at;
    size_t base_size = bc_utf8_size(*base);
    unsigned last_class = 0;
    unsigned marks = 0;
    for (at += base_size; at < end;) {
        size_t size = bc_utf8_size(*at);
        unsigned traits = bc_traits(bc_utf8_code_point(at, size));
        unsigned class = traits & BC_TRAIT_CLASS;
        if ((traits & changes) != 0) {
            return (traits & changes) == BC_TRAIT_JOINS && class != 0 &&
                   base + base_size + size == end &&
                   bc_traits(bc_utf8_code_point(base, base_size)) == 0;
        }
        marks = class != 0 ? marks + 1 : 0;
        if ((class != 0 && class < last_class) || marks > MOST_SETTLED_MARKS) {
            return false;
        }
        last_class = class;
        at += size;
    }
    return true;
}

/* Eight bytes, with the first lowest. */
BC_INLINE uint64_t load_eight(const uint8_t *at) {
    uint64_t bytes = 0;
    memcpy(&bytes, at, sizeof bytes);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bytes = __builtin_bswap64(bytes);
#endif
    return bytes;
}

/* The cluster as a number, if it has at most BC_MAX_SPELLING bytes. */
BC_INLINE uint64_t spelling_of(const uint8_t *text, size_t start, size_t end) {
    return load_eight(text + end - BC_MAX_SPELLING) >> (8 * (start - end) & 63);
}

static bc_cluster_memo *memo_for(bc_cluster_memory *memory, uint64_t spelling) {
    return &memory->memos[bc_hash_bucket(bc_spelling_hash(spelling)) % BC_CLUSTER_MEMOS];
}

void bc_clusters_remember(bc_clusters *block, size_t index, const uint8_t *normal, size_t size) {
    size_t start = block->starts[index];
    size_t end = block->ends[index];
    if (size <= end - start && end - start <= BC_MAX_SPELLING) {
        uint64_t spelling = spelling_of(block->padded + BC_CLUSTER_MARGIN, start, end);
        bc_cluster_memo *memo = memo_for(block->memory, spelling);
        memo->spelling = spelling;
        memo->size = (uint8_t)size;
        memcpy(memo->bytes, normal, size);
    }
}

/* Bit 7 of each byte, packed. */
BC_INLINE uint64_t top_bits(uint64_t bytes) {
    return (bytes & 0x8080808080808080U) * 0x0002040810204081U >> 56;
}

/* Lists the set bits. Writing some too many is cheaper than a loop whose end cannot be foreseen. */
BC_INLINE size_t list_bits(uint16_t *list, uint64_t bits, size_t base) {
    size_t count = (size_t)__builtin_popcountll(bits);
    do {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            list[i] = (uint16_t)(base + (size_t)__builtin_ctzll(bits | UINT64_C(1) << 63));
            bits &= bits - 1;
        }
        list += 8;
    } while (bits != 0);
    return count;
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "simd/clusters_template.h"

#include "simd/use_avx512.h"

#include "simd/clusters_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "simd/clusters_template.h"
#endif

/* The scalar kernel is the same template, with no vectors. */
#undef VEC_NAME
#undef VEC_TARGET
#undef VEC_WIDTH
#define VEC_NAME(name) name##_scalar
#define VEC_TARGET
#define VEC_WIDTH 1
#include "simd/clusters_template.h"

static const struct {
    void (*find)(bc_clusters *block, const bc_suspect_filter *filter);
    uint8_t *(*write)(bc_clusters *block, uint8_t *out);
} kernels[BC_ISA_COUNT] = {
    [BC_SCALAR] = {find_scalar, write_scalar},
#if BC_HAS_X86
    [BC_AVX2] = {find_avx2, write_avx2},
    [BC_AVX512] = {find_avx512, write_avx512},
#elif BC_HAS_NEON
    [BC_NEON] = {find_neon, write_neon},
#endif
};

void bc_clusters_find(bc_clusters *block, bc_isa isa, bool compose, bc_cluster_memory *memory,
                      const uint8_t *text, size_t size) {
    uint8_t *copy = block->padded + BC_CLUSTER_MARGIN;
    memset(copy - BC_MAX_SPELLING, 0, BC_MAX_SPELLING);
    memcpy(copy, text, size);
    for (size_t i = 0; i < 3; i++) {
        memset(copy + size + i * BC_CLUSTER_MARGIN, 0, BC_CLUSTER_MARGIN);
    }
    block->size = size;
    block->next = 0;
    block->copied = 0;
    block->compose = compose;
    block->isa = isa;
    block->memory = memory;
    kernels[isa].find(block, compose ? &bc_nfc_filter : &bc_nfd_filter);
}

uint8_t *bc_clusters_write(bc_clusters *block, uint8_t *out) {
    return kernels[block->isa].write(block, out);
}
