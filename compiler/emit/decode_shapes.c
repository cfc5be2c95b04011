#include "emit/decode_shapes.h"

#include "emit/emit.h"
#include "emit/writer.h"

size_t list_set_pairs(const bc_encoding *encoding, set_pair pairs[MAX_SET_PAIRS]) {
    const bc_set *const *slots = encoding->slots;
    const bc_set *right = slots[1] != NULL && !encoding->seven_bit ? slots[1] : &bc_no_set;
    size_t listed = 0;
    pairs[listed++] = (set_pair){slots[0], right};
    for (size_t slot = encoding->seven_bit ? 1 : 2; slot < BC_SLOTS; slot++) {
        if (slots[slot] != NULL) {
            pairs[listed++] = encoding->seven_bit ? (set_pair){slots[slot], right}
                                                  : (set_pair){slots[0], slots[slot]};
        }
    }
    for (size_t i = 0; i < encoding->call_count && listed < MAX_SET_PAIRS; i++) {
        if (encoding->calls[i].set != slots[0] && encoding->calls[i].set != right) {
            pairs[listed++] = (set_pair){encoding->calls[i].set, right};
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < listed && encoding->sequences == NULL; i++) {
        if (pairs[i].left->planes != NULL && pairs[i].right->planes != NULL) {
            pairs[count++] = pairs[i];
        }
    }
    return count;
}

uint64_t decode_shapes_of(const bc_encoding *const *encodings) {
    uint64_t shapes = 0;
    for (; *encodings != NULL; encodings++) {
        set_pair pairs[MAX_SET_PAIRS];
        for (size_t i = list_set_pairs(*encodings, pairs); i-- > 0;) {
            unsigned shape = bc_decode_shape(pairs[i].left, pairs[i].right);
            shapes |= shape < BC_DECODE_SHAPE_COUNT ? 1ULL << shape : 0;
        }
    }
    return shapes;
}

/* The higher a bit is, the more it costs. A code page has no escapes, so its kernel serves only
 * other code pages. */
unsigned nearest_decode_shape(uint64_t built, unsigned shape) {
    for (unsigned nearest = shape; nearest < BC_DECODE_SHAPE_COUNT; nearest++) {
        if ((built >> nearest & 1) != 0 && (nearest & shape) == shape &&
            ((nearest ^ shape) & BC_SHAPE_PAGE) == 0) {
            return nearest;
        }
    }
    return BC_DECODE_SHAPE_COUNT;
}

void emit_decode_shapes(FILE *out, const bibconv_registry *tables) {
    uint64_t built = decode_shapes_of(tables->encodings);
    write_banner(out, "The kernels that simd/decode_kernels.c builds. See tables/decode_shape.h.");
    fprintf(out, "#define BC_BUILDS_COMPOSING_KERNELS %d\n\n", tables->combination != NULL);
    fputs("#define BC_EACH_BUILT_SHAPE(DO)", out);
    for (unsigned shape = 0; shape < BC_DECODE_SHAPE_COUNT; shape++) {
        if ((built >> shape & 1) != 0) {
            fprintf(out, " DO(%u)", shape);
        }
    }
    fputs("\n\n/* Each shape that can be decoded, and the nearest that is built. */\n"
          "#define BC_EACH_SERVED_SHAPE(DO)",
          out);
    for (unsigned shape = 0; shape < BC_DECODE_SHAPE_COUNT; shape++) {
        unsigned nearest = nearest_decode_shape(built, shape);
        if (nearest != BC_DECODE_SHAPE_COUNT) {
            fprintf(out, " \\\n    DO(%u, %u)", shape, nearest);
        }
    }
    fputs("\n\n", out);
}
