/* The shapes of the encoding kernel. Each is the one template, compiled with these traits as
 * constants, so that a table pays only for what it has. kernel_fit.c chooses among them. */
#ifndef BC_ENCODER_SHAPE_H
#define BC_ENCODER_SHAPE_H

#include "base/portability.h"

/* What a kernel looks up by vector beside ASCII, and what the entries of its window mean. */
typedef enum bc_window_kind {
    BC_WINDOW_NONE,     /* nothing: the text is mostly ASCII, or has no alphabet of two bytes */
    BC_WINDOW_PLAIN,    /* an entry is a code */
    BC_WINDOW_WIDE,     /* the same, for twice as many characters */
    BC_WINDOW_ACCENTED, /* a code without its bit 7, which says that the accent comes before it */
    BC_WINDOW_POINTED   /* likewise, but bit 7 says that it is a mark, which keeps its order */
} bc_window_kind;

typedef struct bc_encoder_traits {
    bc_window_kind window;
    bool shifts;      /* between G1 and G2 */
    bool keeps_ascii; /* else that is looked up too */
} bc_encoder_traits;

/* X(name, window, shifts, keeps_ascii). A table takes the first that serves it, and the last
 * serves any. */
#define BC_ENCODER_SHAPES(X)                                                                       \
    X(BC_ENCODES_SPARSE, BC_WINDOW_NONE, false, true)                                              \
    X(BC_ENCODES_SPARSE_SHIFTED, BC_WINDOW_NONE, true, true)                                       \
    X(BC_ENCODES_ALPHABET, BC_WINDOW_PLAIN, false, true)                                           \
    X(BC_ENCODES_ALPHABET_SHIFTED, BC_WINDOW_PLAIN, true, true)                                    \
    X(BC_ENCODES_ACCENTED, BC_WINDOW_ACCENTED, false, true)                                        \
    X(BC_ENCODES_ACCENTED_SHIFTED, BC_WINDOW_ACCENTED, true, true)                                 \
    X(BC_ENCODES_POINTED, BC_WINDOW_POINTED, true, true)                                           \
    X(BC_ENCODES_ANY, BC_WINDOW_WIDE, true, false)

#define BC_SHAPE_NAME(name, ...) name,
typedef enum bc_encoder_shape {
    BC_ENCODER_SHAPES(BC_SHAPE_NAME) BC_ENCODER_SHAPE_COUNT
} bc_encoder_shape;
#undef BC_SHAPE_NAME

BC_INLINE bc_encoder_traits bc_encoder_traits_of(bc_encoder_shape shape) {
#define BC_SHAPE_TRAITS(name, ...) {__VA_ARGS__},
    static const bc_encoder_traits traits[] = {BC_ENCODER_SHAPES(BC_SHAPE_TRAITS)};
#undef BC_SHAPE_TRAITS
    return traits[shape];
}

#endif
