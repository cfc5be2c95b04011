#include "codec/decoder_letters.h"

#include <string.h>

static bc_extent token_extent(const bc_decoder *decoder, size_t size) {
    uint64_t offset = bc_stream_offset(&decoder->stream, decoder->stream.in);
    return (bc_extent){offset, offset + size};
}

static void spill_utf8(bc_decoder *decoder, uint32_t code_point, bc_extent extent) {
    bc_stream *stream = &decoder->stream;
    stream->spill_end += bc_utf8_write(stream->spill + stream->spill_end, code_point);
    if (code_point >= BC_HALF) {
        bc_decoder_doubt_normal_form(decoder);
    }
    if (stream->trace != NULL) {
        stream->trace(stream->context, code_point, extent.offset, extent.end);
    }
}

/* Halves of double diacritics reach over a letter's other marks, so they come last. */
static void order_decoded_marks(const bc_decoded_letter *letter, const bc_mark **ordered) {
    const bc_mark *stacked[BIBCONV_MAX_MARKS];
    bc_stacking stacking[BIBCONV_MAX_MARKS];
    uint8_t order[BIBCONV_MAX_MARKS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < letter->mark_count; i++) {
        if (!bc_is_half(letter->marks[i])) {
            stacking[count] = letter->marks[i]->stacking[BC_DECODING];
            stacked[count++] = letter->marks[i];
        }
    }
    bc_order_marks(stacking, count, BC_DECODING, order);
    for (size_t i = 0; i < count; i++) {
        ordered[i] = stacked[order[i]];
    }
    for (size_t i = 0; i < letter->mark_count; i++) {
        if (bc_is_half(letter->marks[i])) {
            ordered[count++] = letter->marks[i];
        }
    }
}

/* The letter's left half is written as `left_half`, unless that is 0. */
static void spill_letter(bc_decoder *decoder, const bc_decoded_letter *letter, uint32_t left_half) {
    size_t count = letter->mark_count;
    const bc_mark *ordered[BIBCONV_MAX_MARKS];
    const bc_mark *const *marks = letter->marks;
    if (count > 1 && !decoder->keep_mark_order) {
        order_decoded_marks(letter, ordered);
        marks = ordered;
    }
    spill_utf8(decoder, letter->base, letter->extent);
    for (size_t i = 0; i < count; i++) {
        spill_utf8(decoder,
                   marks[i]->opens != 0 && left_half != 0 ? left_half : marks[i]->code_point,
                   letter->extent);
    }
}

static void release_held(bc_decoder *decoder) {
    if (decoder->is_holding) {
        spill_letter(decoder, &decoder->held, 0);
        decoder->is_holding = false;
    }
}

/* The index of a letter's only left or right half; its mark count if it has none or several. */
static size_t find_only_half(const bc_decoded_letter *letter, bool left) {
    size_t found = letter->mark_count;
    for (size_t i = 0; i < letter->mark_count; i++) {
        if ((left ? letter->marks[i]->opens : letter->marks[i]->closes) != 0) {
            if (found != letter->mark_count) {
                return letter->mark_count;
            }
            found = i;
        }
    }
    return found;
}

/* Writes the held letter, with a whole double diacritic if `next` has its right half. */
static void close_double(bc_decoder *decoder, bc_decoded_letter *next) {
    const bc_mark *opener = decoder->held.marks[find_only_half(&decoder->held, true)];
    size_t closer = find_only_half(next, false);
    uint32_t left_half = 0;
    if (closer < next->mark_count && (opener->opens & next->marks[closer]->closes) != 0) {
        const bc_double *found = decoder->encoding.rules->doubles;
        for (unsigned bit = next->marks[closer]->closes; bit > 1; bit >>= 1) {
            found++;
        }
        left_half = decoder->half_marks ? found->left : found->whole;
        if (!decoder->half_marks) {
            next->mark_count--;
            for (size_t i = closer; i < next->mark_count; i++) {
                next->marks[i] = next->marks[i + 1];
            }
        }
    }
    spill_letter(decoder, &decoder->held, left_half);
    decoder->is_holding = false;
}

/* Gives the pending marks their base. */
static void complete_letter(bc_decoder *decoder, uint32_t base, bc_extent extent) {
    bc_decoded_letter *letter = &decoder->pending;
    letter->base = base;
    letter->extent.offset = letter->mark_count != 0 ? letter->extent.offset : extent.offset;
    letter->extent.end = extent.end;
    if (decoder->is_holding) {
        close_double(decoder, letter);
    }
    if (find_only_half(letter, true) < letter->mark_count) {
        decoder->held = *letter;
        decoder->is_holding = true;
    } else {
        spill_letter(decoder, letter, 0);
    }
    letter->mark_count = 0;
}

/* What began like a reference is plain text after all. */
static void abandon_reference(bc_decoder *decoder) {
    for (size_t i = 0; i < decoder->reference.size; i++) {
        complete_letter(decoder, decoder->reference_text[i], decoder->reference_extents[i]);
    }
    decoder->reference.size = 0;
}

static void refuse_marks(bc_decoder *decoder, bibconv_problem_kind kind) {
    bibconv_problem problem =
        bc_stream_problem(&decoder->stream, kind, decoder->pending.extent.offset,
                          decoder->mark_bytes, decoder->pending.mark_count);
    problem.code_point = decoder->pending.marks[0]->code_point;
    decoder->pending.mark_count = 0;
    release_held(decoder);
    bc_stream_report(&decoder->stream, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        spill_utf8(decoder, BC_REPLACEMENT_CHARACTER, decoder->pending.extent);
    }
}

/* Applies the rule of sets that allow only some pairs, and returns the base to write. */
static uint32_t check_combination(bc_decoder *decoder, uint32_t base) {
    bc_decoded_letter *letter = &decoder->pending;
    for (size_t i = 0; i < letter->mark_count; i++) {
        const bc_mark *mark = letter->marks[i];
        if (mark->bases == NULL) {
            continue;
        }
        if (letter->mark_count == 1 && base == ' ' && mark->alone != 0) {
            letter->mark_count = 0;
            return mark->alone;
        }
        if (letter->mark_count > 1 || base >= 0x80 || strchr(mark->bases, (int)base) == NULL) {
            refuse_marks(decoder, BIBCONV_BAD_COMBINATION);
        }
    }
    return base;
}

BC_FUNCTION void bc_decoded_base(bc_decoder *decoder, uint32_t code_point, size_t size) {
    bc_extent extent = token_extent(decoder, size);
    if (decoder->reference.size != 0) {
        bc_match match = bc_reference_take(&decoder->reference, code_point);
        if (match == BC_MATCH_MORE) {
            decoder->reference_text[decoder->reference.size - 1] = (uint8_t)code_point;
            decoder->reference_extents[decoder->reference.size - 1] = extent;
            return;
        }
        if (match == BC_MATCH_DONE) {
            decoder->reference.size = 0;
            extent.offset = decoder->reference_extents[0].offset;
            complete_letter(decoder, decoder->reference.value, extent);
            return;
        }
        abandon_reference(decoder);
    }
    code_point = check_combination(decoder, code_point);
    if (decoder->stream.stopped) {
        return;
    }
    if (code_point == '&' && decoder->references) {
        decoder->reference.size = 1;
        decoder->reference_text[0] = '&';
        decoder->reference_extents[0] = extent;
    } else {
        complete_letter(decoder, code_point, extent);
    }
}

BC_FUNCTION void bc_decoded_mark(bc_decoder *decoder, const bc_mark *mark, size_t size) {
    abandon_reference(decoder);
    bc_decoded_letter *letter = &decoder->pending;
    if (letter->mark_count == BIBCONV_MAX_MARKS) {
        bc_decoded_fault(decoder, BIBCONV_TOO_MANY_MARKS, size);
        return;
    }
    bc_extent extent = token_extent(decoder, size);
    letter->extent.offset = letter->mark_count != 0 ? letter->extent.offset : extent.offset;
    letter->extent.end = extent.end;
    decoder->mark_bytes[letter->mark_count] = decoder->stream.in[size - 1];
    letter->marks[letter->mark_count++] = mark;
}

BC_FUNCTION void bc_decoded_end(bc_decoder *decoder) {
    abandon_reference(decoder);
    release_held(decoder);
    if (decoder->pending.mark_count != 0) {
        refuse_marks(decoder, BIBCONV_MARK_WITHOUT_BASE);
    }
}

BC_FUNCTION void bc_decoded_control(bc_decoder *decoder, uint32_t code_point, size_t size) {
    bc_decoded_end(decoder);
    if (!decoder->stream.stopped) {
        spill_utf8(decoder, code_point, token_extent(decoder, size));
    }
}

BC_FUNCTION void bc_decoded_fault(bc_decoder *decoder, bibconv_problem_kind kind, size_t size) {
    bc_stream *stream = &decoder->stream;
    bc_extent extent = token_extent(decoder, size);
    bibconv_problem problem = bc_stream_problem(stream, kind, extent.offset, stream->in, size);
    abandon_reference(decoder);
    release_held(decoder);
    bc_stream_report(stream, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        complete_letter(decoder, BC_REPLACEMENT_CHARACTER, extent);
    }
}
