/* The shape of a pair of sets: what a kernel has to do to decode them. Each bit adds work to its
 * loop, so bibconv-gen builds a kernel for each shape that its encodings have. A kernel also serves
 * any shape that has only some of its bits. */
#ifndef BC_DECODE_SHAPE_H
#define BC_DECODE_SHAPE_H

#include "tables/set.h"

/* In order of cost. */
enum {
    BC_SHAPE_MANY_MARKS = 1, /* more than BC_FEW_MARKS in a set, so two shuffles tell their order */
    BC_SHAPE_MARKS = 2,      /* marks move past their letters */
    BC_SHAPE_LEFT_MARKS = 4, /* and some are in the left half */
    BC_SHAPE_PLANES = 8,     /* bc_planes.packed is not enough: each byte of UTF-8 has a lookup */
    BC_SHAPE_LEFT_TABLE = 16, /* the left half is not ASCII */
    BC_SHAPE_PAGE = 32,       /* 80..9F are characters too */
    BC_DECODE_SHAPE_COUNT = 64,
    /* Its marks are not one short run of codes, so only the kernel that looks up classes serves. */
    BC_SHAPE_SCATTERED = BC_DECODE_SHAPE_COUNT
};

/* Both sets must have planes. */
BC_INLINE unsigned bc_decode_shape(const bc_set *left, const bc_set *right) {
    return right->planes->right_shape | left->planes->left_shape;
}

#endif
