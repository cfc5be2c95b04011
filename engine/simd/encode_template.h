/* The encoding kernel. A character has no more codes than bytes, so a batch is translated in place,
 * with zeros for gaps. Here is Greek in ISO 5428, where A2 is the acute accent:
 *
 *     text            λ      ό      γ      ο + U+0301      ἄ
 *     input           CE BB  CF 8C  CE B3  CE BF CC 81  20 E1 BC 84
 *     by vector       00 EE  A2 F2  00 E4  00 F2 .. ..  20 .. .. ..
 *     one by one      00 EE  A2 F2  00 E4  00 00 A2 F2  20 A5 A2 E1
 *     written         EE A2 F2 E4 A2 F2 20 A5 A2 E1
 *
 * The first step is compiled once for each shape of tables/encoder_shape.h. No guard: see vector.h.
 */
#include "simd/encode_operations_template.h"

#include "simd/encode_window_template.h"

#include "simd/encode_list_template.h"
#include "simd/encode_translate_template.h"
#include "simd/encode_write_template.h"

BC_INLINE VEC_TARGET void VEC_NAME(translate_as)(bc_encoder_shape shape, const bc_encode_view *view,
                                                 const bc_span *span, size_t budget,
                                                 encode_batch *batch) {
    block_source source;
    VEC_NAME(open_source)(&source, span, budget);
    batch->insert_count = 0;
    batch->has_g2 = false;
    batch->stopped = false;
#define TRANSLATE(name, ...)                                                                       \
    case name:                                                                                     \
        VEC_NAME(translate)(view, (bc_encoder_traits){__VA_ARGS__}, &source, budget, batch);       \
        break;
    switch (shape) {
        BC_ENCODER_SHAPES(TRANSLATE)
    default:
        __builtin_unreachable();
    }
#undef TRANSLATE
}

static VEC_TARGET void VEC_NAME(encode)(bc_encode_view *view, bc_span *span) {
    const bc_encoder_shape shape = encoder_shape_of(view->map);
    const bc_encoder_traits traits = bc_encoder_traits_of(shape);
    encode_batch batch;
    vec_store(batch.codes.before + ENCODE_BLOCK - VEC_WIDTH, vec_splat(0));
    vec_store(batch.slots.before + ENCODE_BLOCK - VEC_WIDTH, vec_splat(0));
    vec_store(batch.entries.before + ENCODE_BLOCK - VEC_WIDTH, vec_splat(0));
    bool has_few_gaps = traits.window == BC_WINDOW_NONE;
    for (size_t budget = encode_budget(span); budget > 0; budget = encode_budget(span)) {
        const uint8_t *in = span->in;
        /* The first step checks each byte against the two before it. */
        if (!begins_soundly(in, span->in_end)) {
            return;
        }
        VEC_NAME(translate_as)(shape, view, span, bc_least(budget, view->first_batch), &batch);
        view->first_batch = SIZE_MAX;
        VEC_NAME(list_positions)(&batch);
        drop_cut_character(in, &batch);
        if (batch.position_count != 0) {
            (traits.shifts ? translate_listed_shifted : translate_listed_unshifted)(view, in,
                                                                                    &batch);
        }
        if (in + batch.end == span->in_end ? !view->last : in[batch.end] >= 0x80) {
            give_back_letter(view->map, in, &batch);
        }
        if (batch.end == 0) {
            return;
        }
        uint8_t *out = span->out;
        span->out = VEC_NAME(write_batch)(view, &batch, traits.shifts, has_few_gaps, out);
        span->in += batch.end;
        if (batch.stopped || span->in == span->in_end) {
            return;
        }
        /* With a gap in more than one block of four, a test for them is mispredicted too often. */
        has_few_gaps = (size_t)(span->out - out) + batch.end / (4 * ENCODE_BLOCK) >= batch.end;
        bool may_be_ascii = batch.position_count == 0 && (size_t)(span->out - out) == batch.end;
        if (may_be_ascii && traits.keeps_ascii && view->shifted == 0 &&
            VEC_NAME(take_ascii)(span, view->references) > 0) {
            span->in--; /* a mark may follow */
            span->out--;
        }
    }
}
