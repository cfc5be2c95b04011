/* The fast part of normalization. A cluster is an inert character and the run of suspects after it
 * (see normal_tables.h); normalization changes nothing between clusters. One pass lists the
 * clusters of a block, and a second looks each up and copies the gaps, so that neither has a branch
 * that depends on where the marks fall. */
#ifndef BC_CLUSTERS_H
#define BC_CLUSTERS_H

#include <stddef.h>
#include <stdint.h>

#include "simd/isa.h"
#include "tables/normal_tables.h"

enum {
    BC_CLUSTER_BLOCK = 4096,
    BC_CLUSTER_SLACK = 128, /* how far past the end of the output a copy may write */
    /* A cluster has three bytes or more, and a list is filled a vector at a time. */
    BC_CLUSTER_LIST = BC_CLUSTER_BLOCK / 3 + 64,
    BC_CLUSTER_MARGIN = 192, /* how far past the end of a block the kernels read */
    BC_CLUSTER_MEMOS = 1024
};

typedef struct bc_cluster_memo {
    uint64_t spelling;
    uint8_t bytes[BC_MAX_SPELLING]; /* then filler */
    uint8_t size;
} bc_cluster_memo;

/* The normal forms of short clusters that the hash lacks, as they are met: pointed Hebrew and
 * Yoruba repeat a few hundred. Zero is empty. One serves only one form. */
typedef struct bc_cluster_memory {
    bc_cluster_memo memos[BC_CLUSTER_MEMOS];
} bc_cluster_memory;

typedef struct bc_clusters {
    _Alignas(64) uint8_t padded[BC_CLUSTER_BLOCK + BC_CLUSTER_MARGIN]; /* the block, then zeros */
    uint8_t patched[BC_CLUSTER_BLOCK + BC_CLUSTER_MARGIN]; /* a copy, for AVX-512 to change */
    uint16_t starts[BC_CLUSTER_LIST];
    uint16_t ends[BC_CLUSTER_LIST];
    uint16_t sizes[BC_CLUSTER_LIST]; /* one more than BC_MAX_SPELLING for any that is longer */
    size_t count;
    size_t size;   /* of the block */
    size_t next;   /* the first cluster that is still to do */
    size_t copied; /* how much of the block is done */
    bool compose;  /* NFC, else NFD */
    bc_isa isa;
    bc_cluster_memory *memory;
} bc_clusters;

/* `text` is at most BC_CLUSTER_BLOCK bytes of well-formed UTF-8 that begin with an inert character.
 */
void bc_clusters_find(bc_clusters *block, bc_isa isa, bool compose, bc_cluster_memory *memory,
                      const uint8_t *text, size_t size);

/* Writes the normal form up to the end of the block, or up to the first cluster that needs the
 * general algorithm, which is then `next`. Returns the new end of the output, which never grows by
 * more than was `copied`. */
uint8_t *bc_clusters_write(bc_clusters *block, uint8_t *out);

/* Tells what the general algorithm made of a cluster. */
void bc_clusters_remember(bc_clusters *block, size_t index, const uint8_t *normal, size_t size);

#endif
