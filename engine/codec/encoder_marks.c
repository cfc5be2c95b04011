#include "codec/encoder_marks.h"

#include "tables/combining_class.h"

BC_FUNCTION void bc_remove_mark(bc_encoded_letter *letter, size_t index) {
    letter->mark_count--;
    for (size_t i = index; i < letter->mark_count; i++) {
        letter->marks[i] = letter->marks[i + 1];
    }
}

BC_FUNCTION bool bc_has_trailer_of_class(const bc_encoded_letter *letter, uint8_t combining_class) {
    for (size_t i = 0; i < letter->trailer_count; i++) {
        if (bc_combining_class(letter->trailers[i].code_point) == combining_class) {
            return true;
        }
    }
    return false;
}

static bool is_blocked_from_base(const bc_encoded_letter *letter, uint8_t combining_class) {
    if (combining_class == 0) {
        return letter->mark_count + letter->trailer_count != 0;
    }
    for (size_t i = 0; i < letter->mark_count; i++) {
        const bc_mark *mark = letter->marks[i].mark;
        if (mark->bases != NULL ||
            (mark->combining_class == combining_class && !bc_is_half(mark))) {
            return true;
        }
    }
    return bc_has_trailer_of_class(letter, combining_class);
}

static bool replace_base(bc_encoder *encoder, uint32_t composed) {
    bc_encoded_letter *letter = &encoder->letter;
    bc_coded coded = bc_repertoire_find(encoder->repertoire, composed, BC_MAPS_EXACT);
    if (coded.place == BC_PLACE_NONE) {
        return false;
    }
    letter->base = coded;
    letter->is_undecided = false;
    return true;
}

BC_FUNCTION bool bc_compose_with_base(bc_encoder *encoder, uint32_t code_point) {
    bc_encoded_letter *letter = &encoder->letter;
    uint32_t composed =
        letter->is_open ? bc_compose(encoder->repertoire, letter->base.code_point, code_point) : 0;
    if (composed == 0) {
        return false;
    }
    uint8_t combining_class = bc_combining_class(code_point);
    if (is_blocked_from_base(letter, combining_class)) {
        return false;
    }
    if (replace_base(encoder, composed)) {
        return true;
    }
    /* A Hangul syllable that no set has may yet become one that a set has. */
    if (letter->is_undecided && combining_class == 0) {
        letter->base.code_point = composed;
        return true;
    }
    return false;
}

/* A fixed pair that came outer mark first has kept its inner mark from composing with the base. */
static void compose_fixed_pair(bc_encoder *encoder) {
    bc_encoded_letter *letter = &encoder->letter;
    size_t above[2] = {0, 0};
    size_t count = 0;
    for (size_t i = 0; i < letter->mark_count; i++) {
        if (letter->marks[i].mark->stacking[BC_DECODING].above &&
            !bc_is_half(letter->marks[i].mark)) {
            above[count++ != 0] = i;
        }
    }
    const bc_mark *outer = letter->marks[above[0]].mark;
    const bc_mark *inner = letter->marks[above[1]].mark;
    if (count == 2 &&
        (inner->stacking[BC_DECODING].first & outer->stacking[BC_DECODING].second) != 0) {
        uint32_t composed =
            bc_compose(encoder->repertoire, letter->base.code_point, inner->code_point);
        if (composed != 0 && replace_base(encoder, composed)) {
            bc_remove_mark(letter, above[1]);
        }
    }
}

static bc_coded mark_for_base(const bc_encoder *encoder, bc_coded mark) {
    return bc_repertoire_mark_for(encoder->repertoire, mark, encoder->letter.base.place);
}

BC_FUNCTION size_t bc_arrange_marks(bc_encoder *encoder, bc_coded *marks) {
    bc_encoded_letter *letter = &encoder->letter;
    if (letter->mark_count == 1 || encoder->keep_mark_order) {
        for (size_t i = 0; i < letter->mark_count; i++) {
            marks[i] = mark_for_base(encoder, letter->marks[i]);
        }
        return letter->mark_count;
    }
    compose_fixed_pair(encoder);
    /* Halves of double diacritics reach over the other marks, so they come first. */
    size_t written = 0;
    for (size_t i = 0; i < letter->mark_count; i++) {
        if (letter->marks[i].mark->closes != 0) {
            marks[written++] = letter->marks[i];
        }
    }
    const bc_coded *stacked[BIBCONV_MAX_MARKS];
    bc_stacking stacking[BIBCONV_MAX_MARKS];
    size_t count = 0;
    for (size_t i = 0; i < letter->mark_count; i++) {
        const bc_mark *mark = letter->marks[i].mark;
        if (!bc_is_half(mark)) {
            stacking[count] = mark->stacking[BC_ENCODING];
            stacked[count++] = &letter->marks[i];
        } else if (mark->closes == 0) {
            marks[written++] = letter->marks[i];
        }
    }
    uint8_t order[BIBCONV_MAX_MARKS] = {0};
    bc_order_marks(stacking, count, BC_ENCODING, order);
    for (size_t i = 0; i < count; i++) {
        marks[written++] = mark_for_base(encoder, *stacked[order[i]]);
    }
    return written;
}

BC_FUNCTION bool bc_allows_mark(const bc_encoded_letter *letter, const bc_mark *mark) {
    if (letter->mark_count != 0) {
        return mark->bases == NULL && letter->marks[0].mark->bases == NULL;
    }
    return mark->bases == NULL || bc_is_listed_base(mark, &letter->base);
}

BC_FUNCTION bc_coded bc_find_half(const bc_encoder *encoder, const bc_double *tie, bool left) {
    const bc_double *doubles = encoder->encoding.rules->doubles;
    unsigned bit = 1U << (tie - doubles);
    /* One left half may serve several doubles, and is then listed under only one of them. */
    const bc_double *listed = tie;
    do {
        bc_coded half = bc_repertoire_find(encoder->repertoire, left ? listed->left : tie->right,
                                           BC_MAPS_EXACT);
        if (half.mark != NULL && ((left ? half.mark->opens : half.mark->closes) & bit) != 0) {
            return half;
        }
        listed = listed[1].whole != 0 ? listed + 1 : doubles;
    } while (left && listed != tie);
    return (bc_coded){0, 0, NULL, BC_PLACE_NONE};
}
