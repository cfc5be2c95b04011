#include "simd/clusters.h"

#include <string.h>

#include "simd/utf8_valid.h"
#include "tables/normal_tables.h"

enum {
    WORD = 64,
    TOO_LONG = BC_MAX_SPELLING + 1,
    /* Fewer than the limit on marks, less those within a composed letter. */
    MOST_SETTLED_MARKS = 24
};

/* A bit for each of WORD bytes. */
typedef struct word {
    uint64_t suspects; /* the first byte of each */
    uint64_t tails;    /* continuation bytes */
} word;

/* The inert characters that a suspect follows: its bit steps back over continuation bytes. */
BC_INLINE uint64_t cluster_starts(word here, word next) {
    uint64_t next_begins_with_one = (next.suspects & (next.tails + 1)) != 0;
    uint64_t reached = here.suspects >> 1 | next_begins_with_one << (WORD - 1);
    reached |= (reached & here.tails) >> 1;
    reached |= (reached & here.tails) >> 1;
    reached |= (reached & here.tails) >> 1;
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
static BC_NOINLINE bool is_complete(const uint8_t *at, const uint8_t *end, bool compose) {
    unsigned changes = compose ? BC_TRAIT_NEVER_NFC | BC_TRAIT_JOINS : BC_TRAIT_DECOMPOSES;
    const uint8_t *base = at;
    size_t base_size = bc_utf8_size(*base);
    unsigned last_class = 0;
    unsigned marks = 0;
    for (at += base_size; at < end;) {
        size_t size = bc_utf8_size(*at);
        unsigned traits = bc_traits(bc_utf8_value(at, size));
        unsigned class = traits & BC_TRAIT_CLASS;
        if ((traits & changes) != 0) {
            return (traits & changes) == BC_TRAIT_JOINS && class != 0 &&
                   base + base_size + size == end && bc_traits(bc_utf8_value(base, base_size)) == 0;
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

/* A cluster as a number; 0 if it is too long for that. */
BC_INLINE uint64_t spelling_of(const bc_clusters *block, size_t index) {
    static const uint64_t masks[TOO_LONG + 1] = {0,
                                                 0xFF,
                                                 0xFFFF,
                                                 0xFFFFFF,
                                                 0xFFFFFFFF,
                                                 0xFFFFFFFFFF,
                                                 0xFFFFFFFFFFFF,
                                                 0xFFFFFFFFFFFFFF,
                                                 UINT64_MAX,
                                                 0};
    return load_eight(block->padded + block->starts[index]) & masks[block->sizes[index]];
}

BC_INLINE bc_cluster_memo *memo_for(bc_cluster_memory *memory, uint64_t spelling) {
    return &memory->memos[bc_hash_bucket(bc_spelling_hash(spelling)) % BC_CLUSTER_MEMOS];
}

BC_INLINE const bc_cluster_memo *recall(bc_cluster_memory *memory, uint64_t spelling) {
    const bc_cluster_memo *memo = memo_for(memory, spelling);
    return memo->spelling == spelling && spelling != 0 ? memo : NULL;
}

void bc_clusters_remember(bc_clusters *block, size_t index, const uint8_t *normal, size_t size) {
    uint64_t spelling = spelling_of(block, index);
    if (spelling != 0 && size <= block->sizes[index]) {
        bc_cluster_memo *memo = memo_for(block->memory, spelling);
        memo->spelling = spelling;
        memo->size = (uint8_t)size;
        memset(memo->bytes, BC_FILLER, sizeof memo->bytes);
        memcpy(memo->bytes, normal, size);
    }
}

/* Bit 7 of each byte, packed. */
BC_INLINE uint64_t top_bits(uint64_t bytes) {
    return (bytes & 0x8080808080808080U) * 0x0002040810204081U >> 56;
}

/* Where the start of the block would be in the output, if nothing before had shrunk: one offset
 * then serves both. It is a number because it may lie outside the buffer. */
typedef uintptr_t image;

BC_INLINE image image_at(uint8_t *out, size_t offset) {
    return (uintptr_t)out - offset;
}

BC_INLINE uint8_t *place(image into, size_t offset) {
    return (uint8_t *)(into + offset); /* NOLINT(performance-no-int-to-ptr) */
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
    memcpy(block->padded, text, size);
    for (size_t i = 0; i < BC_CLUSTER_MARGIN; i += WORD) {
        memset(block->padded + size + i, 0, WORD);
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
