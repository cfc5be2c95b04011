/* A kernel serves one pair of sets, and stops at whatever is rare. The loop here takes that, be it
 * an escape, a reference or a sign of three bytes, and goes on with the kernel for the new state.
 */
#include "codec/decoder_fast.h"

#include "base/utf8.h"
#include "codec/decoder_inserts.h"

enum {
    KERNEL_STRETCH = 4096, /* after this much, dense text may have become sparse */
    SPARSE_GROWTH = 16     /* which grows by less than one byte in so many */
};

static bool is_composing(const bc_decoder *decoder) {
    return decoder->composer != NULL && decoder->composer->is_normal;
}

static bc_scan scan_of(bc_decoder *decoder, bc_span span) {
    return (bc_scan){.span = span,
                     .escapes = decoder->encoding.escapes,
                     .shifts = &decoder->shifts,
                     .order = decoder->order};
}

static const bc_set *left_set(const bc_decoder *decoder) {
    return decoder->shifts.slots[decoder->shifts.left];
}

static const bc_set *right_set(const bc_decoder *decoder) {
    return bc_if_single_byte(decoder->shifts.slots[decoder->shifts.right]);
}

static uint8_t class_of_byte(const bc_decoder *decoder, uint8_t byte) {
    return (byte < BC_HALF ? left_set(decoder) : right_set(decoder))->planes->classes[byte];
}

/* Whether the state is the initial one, but for the slot that is in the right half. */
static bool has_initial_sets(const bc_decoder *decoder) {
    const bc_shift_state *now = &decoder->shifts;
    const bc_shift_state *first = &decoder->initial;
    return now->slots[0] == first->slots[0] && now->slots[1] == first->slots[1] &&
           now->slots[2] == first->slots[2] && now->slots[3] == first->slots[3] &&
           now->left == first->left && now->controls == first->controls;
}

static void note_shift(bc_decoder *decoder) {
    decoder->is_shifted =
        decoder->shifts.right != decoder->initial.right || !has_initial_sets(decoder);
}

/* ---- Between the runs of a kernel ---- */

BC_FUNCTION bool bc_decode_letter(bc_decoder *decoder, bc_span *span) {
    size_t most = bc_least((size_t)(span->in_end - span->in), BC_MAX_SCANNED_MARKS + 1);
    size_t marks = 0;
    while (marks < most && (class_of_byte(decoder, span->in[marks]) & BC_CLASS_MARK) != 0) {
        marks++;
    }
    if (marks == most || class_of_byte(decoder, span->in[marks]) != BC_CLASS_BASE) {
        return false;
    }
    if (marks == 0) {
        uint8_t byte = *span->in++;
        uint32_t cell =
            (byte < BC_HALF ? left_set(decoder) : right_set(decoder))->cells[byte % BC_HALF];
        bc_store_word(span->out, cell);
        span->out += cell >> BC_CELL_SIZE_SHIFT;
        return true;
    }
    bc_scan scan =
        scan_of(decoder, (bc_span){span->in, span->in + marks + 1, span->out, span->out_end});
    scan.escapes->scanners.text(&scan);
    span->in = scan.span.in;
    span->out = scan.span.out;
    return true;
}

static bool take_characters(bc_decoder *decoder, bc_span *span) {
    uint8_t *start = span->out;
    if (!bc_decode_insert(decoder, span) && !bc_decode_letter(decoder, span)) {
        return false;
    }
    if (is_composing(decoder)) {
        size_t size = decoder->composer->normalize(start, (size_t)(span->out - start));
        decoder->composer->is_normal = size != 0;
        span->out = size != 0 ? start + size : span->out;
    }
    return true;
}

static bool follow_escape(bc_decoder *decoder, bc_span *span) {
    const bc_escapes *escapes = decoder->encoding.escapes;
    bc_escape escape =
        escapes->scanners.escape(escapes, span->in, (size_t)(span->in_end - span->in));
    if (escape.is_cut || !bc_apply_escape(&decoder->shifts, escape)) {
        return false;
    }
    span->in += escape.size;
    note_shift(decoder);
    return true;
}

/* Takes what a kernel has stopped at. False if that is for the general path. */
static bool take_stop(bc_decoder *decoder, bc_span *span) {
    uint8_t byte = *span->in;
    if (bc_is_shift(byte)) {
        return (bc_may_be_inline_escapes(span) && take_characters(decoder, span)) ||
               follow_escape(decoder, span);
    }
    if (byte < ' ' || byte == BC_DELETE) {
        *span->out++ = *span->in++;
        bc_decoder_pass_control(decoder, byte);
        return true;
    }
    return take_characters(decoder, span);
}

/* ---- Kernels ---- */

static bool can_shift_right_half(const bc_decoder *decoder) {
    const bc_shift_state *shifts = &decoder->shifts;
    return decoder->encoding.iso_2022 && shifts->right != 3 && shifts->slots[1] != &bc_no_set &&
           shifts->slots[2] != &bc_no_set;
}

/* False if it took nothing. */
static bool run_shifts_kernel(bc_decoder *decoder, bc_span *span, bool is_only_kernel) {
    bc_shift_state *shifts = &decoder->shifts;
    bool follows = can_shift_right_half(decoder);
    bool is_initial = follows ? has_initial_sets(decoder) : !decoder->is_shifted;
    bc_shifts_view view = {
        .left = left_set(decoder)->planes,
        .right = {bc_if_single_byte(shifts->slots[follows ? 1 : shifts->right])->planes,
                  bc_if_single_byte(shifts->slots[2])->planes},
        .shifted = follows && shifts->right == 2,
        .left_is_ascii = left_set(decoder)->is_ascii,
        .follows_shifts = follows,
        .is_only_kernel = is_only_kernel,
        .passes_delimiter = is_initial || decoder->encoding.iso_2022,
        .passes_field_end = is_initial,
        .order = decoder->order,
    };
    const uint8_t *start = span->in;
    decoder->kernels->decode_shifts(&view, span);
    if (follows) {
        shifts->right = (uint8_t)(1 + view.shifted);
        note_shift(decoder);
    }
    if (span->in != start) {
        bc_decoder_doubt_normal_form(decoder);
    }
    return span->in != start;
}

static bool is_shift_of_right_half(const bc_decoder *decoder, const bc_span *span) {
    const uint8_t *at = span->in;
    return span->in_end - at >= 2 && at[0] == BC_ESCAPE &&
           (at[1] == BC_G1_TO_RIGHT || at[1] == BC_G2_TO_RIGHT) && can_shift_right_half(decoder);
}

/* Whether the span begins with a mark that a shift may part from its base. */
static bool is_unfinished_letter(const bc_decoder *decoder, const bc_span *span) {
    return (class_of_byte(decoder, *span->in) & BC_CLASS_MARK) != 0 &&
           can_shift_right_half(decoder);
}

/* A kernel looks for the number sign of a reference, which is rarer than its ampersand. So whatever
 * it has stopped at, an ampersand before that is taken back, with any marks on it. */
static void take_back_ampersand(const bc_decoder *decoder, const uint8_t *start, bc_span *span) {
    if (span->in == start || span->in[-1] != '&' || !decoder->references ||
        !left_set(decoder)->is_ascii) {
        return;
    }
    do {
        span->in--;
        while (bc_utf8_continues(*--span->out)) {
        }
    } while (span->in != start && (class_of_byte(decoder, span->in[-1]) & BC_CLASS_MARK) != 0);
}

static void choose_stops(const bc_decoder *decoder, const bc_set *left, bc_decode_view *view) {
#define AT_ITS_INDEX(byte) [(byte) % 16] = (byte)
    static const uint8_t shifts[2][16] = {
        {AT_ITS_INDEX(BC_ESCAPE), AT_ITS_INDEX(BC_SHIFT_OUT), AT_ITS_INDEX(BC_SHIFT_IN)},
        {AT_ITS_INDEX(BC_ESCAPE), AT_ITS_INDEX(BC_SHIFT_OUT), AT_ITS_INDEX(BC_SHIFT_IN),
         AT_ITS_INDEX('#')}};
    /* Those that would reset the state, in ISO 2022 and in MARC-8. */
    static const uint8_t separators[2][16] = {
        {AT_ITS_INDEX(BC_RECORD_END), AT_ITS_INDEX(BC_FIELD_END)},
        {AT_ITS_INDEX(BC_RECORD_END), AT_ITS_INDEX(BC_FIELD_END), AT_ITS_INDEX(BC_DELIMITER)}};
#undef AT_ITS_INDEX
    view->stops = shifts[decoder->references & left->is_ascii];
    view->separators = decoder->is_shifted ? separators[!decoder->encoding.iso_2022] : NULL;
}

/* Runs the kernel for the present state. False if it should not be tried again at once: the one
 * that works in batches takes nothing of a batch with a faulty letter. */
static bool run_fitted_kernel(bc_decoder *decoder, bc_decode_view *view, bc_span *span) {
    const bc_set *left = left_set(decoder);
    const bc_set *right = right_set(decoder);
    view->has_stacks &= view->left == left->planes && view->right == right->planes;
    view->left = left->planes;
    view->right = right->planes;
    view->right_cells = right->cells;
    choose_stops(decoder, left, view);
    unsigned shape = bc_decode_shape(left, right);
    const bc_decode_kernels *kernels = decoder->fitted_kernels;
    if (is_composing(decoder) && !(view->left->is_stable && view->right->is_stable)) {
        bc_composer *composer = decoder->composer;
        view->memos = composer->memos;
        view->memo_key = bc_memo_key(composer, left, right);
        view->find_memo = composer->find_memo;
        composer->is_normal = view->memo_key != 0 && bc_shape_composes(shape);
        kernels = composer->is_normal ? decoder->composing_kernels : kernels;
    }
    bc_dense_kernel *dense = bc_dense_kernel_for(kernels, shape);
    if (dense == NULL) {
        return run_shifts_kernel(decoder, span, true);
    }
    if (!view->is_dense && left->is_ascii && kernels->sparse != NULL) {
        view->is_dense = kernels->sparse(view, span);
        if (!view->is_dense) {
            return true;
        }
    }
    dense(view, span);
    return true;
}

/* Not for one character before an escape, as a subfield's code often is in MARC-8. */
static bool is_worth_a_kernel(const bc_span *span) {
    return span->in[0] >= ' ' && span->in_end - span->in > 1 && span->in[1] != BC_ESCAPE;
}

static void run_kernels(bc_decoder *decoder, bc_span *span) {
    bc_span stretch = *span;
    const uint8_t *shifted_at[2] = {NULL, NULL}; /* the latest, and the one before */
    bc_decode_view view = {.left = left_set(decoder)->planes,
                           .right = right_set(decoder)->planes,
                           .reorders = !decoder->keep_mark_order,
                           .context = decoder};
    while (span->in != span->in_end && left_set(decoder)->planes != NULL) {
        if (span->in - stretch.in >= KERNEL_STRETCH) {
            ptrdiff_t read = span->in - stretch.in;
            view.is_dense &= span->out - stretch.out > read + read / SPARSE_GROWTH;
            stretch = *span;
        }
        bc_span part = bc_fit_decoding(*span, KERNEL_STRETCH);
        if (part.in == part.in_end) {
            return;
        }
        if (is_worth_a_kernel(&part)) {
            if (!run_fitted_kernel(decoder, &view, &part)) {
                return;
            }
            take_back_ampersand(decoder, span->in, &part);
        }
        span->in = part.in;
        span->out = part.out;
        if (part.in == part.in_end) {
            continue;
        }
        if (is_shift_of_right_half(decoder, span)) {
            bool is_close = shifted_at[1] != NULL && span->in - shifted_at[1] <= BC_CLOSE_SHIFTS;
            shifted_at[1] = shifted_at[0];
            shifted_at[0] = span->in;
            if (is_close && run_shifts_kernel(decoder, span, false)) {
                continue;
            }
        }
        if (!take_stop(decoder, span) &&
            !(is_unfinished_letter(decoder, span) && run_shifts_kernel(decoder, span, false))) {
            return;
        }
    }
}

/* ---- The scanner, and the choice ---- */

static void decode_ascii_run(bc_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    size_t size = (size_t)(stream->in_end - stream->in);
    size_t room = (size_t)(stream->out_end - stream->out);
    size_t copied = decoder->kernels->copy_ascii(stream->in, stream->out, bc_least(size, room),
                                                 decoder->references ? '&' : BC_ESCAPE);
    stream->in += copied;
    stream->out += copied;
}

BC_FUNCTION void bc_decode_fast(bc_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    size_t limit = SIZE_MAX;
    if (decoder->kernels->decode_shifts == NULL) {
        if (left_set(decoder)->is_ascii && !decoder->is_shifted) {
            decode_ascii_run(decoder);
        }
    } else if ((limit = bc_backoff_left(&decoder->backoff, stream)) == 0) {
        if (left_set(decoder)->planes != NULL) {
            bc_span span = bc_stream_span(stream);
            run_kernels(decoder, &span);
            size_t read = bc_stream_advance(stream, &span);
            if (span.in == span.in_end) {
                return;
            }
            bc_backoff_note(&decoder->backoff, stream, read);
        }
        limit = decoder->backoff.delay;
        if (left_set(decoder)->planes == NULL && limit < BC_SHIFTED_STRETCH) {
            limit = BC_SHIFTED_STRETCH;
        }
    }
    if (limit != 0 && stream->in != stream->in_end) {
        bc_scan scan = scan_of(decoder, bc_scanner_span(stream, limit, BC_PLANE_COUNT));
        scan.escapes->scanners.text(&scan);
        if (bc_stream_advance(stream, &scan.span) != 0) {
            bc_decoder_doubt_normal_form(decoder);
        }
        decoder->is_shifted |= scan.has_shifted;
    }
}
