#include "codec/encoder_letters.h"

#include <string.h>

#include "codec/encoder_bytes.h"
#include "codec/encoder_marks.h"
#include "tables/combining_class.h"

static void add_lacking_mark(bc_encoder *encoder, bc_origin mark, bibconv_problem_kind kind);

static bc_coded as_reference(uint32_t code_point) {
    return (bc_coded){code_point, 0, NULL, BC_PLACE_NONE};
}

/* The spec's replacement, else what G0 has where ASCII has its question mark, else SPACE: it
 * must be able to carry marks. */
static bc_coded replacement_code(const bc_encoder *encoder) {
    bc_coded coded =
        bc_repertoire_find(encoder->repertoire, encoder->encoding.replacement, BC_MAPS_EXACT);
    if (coded.place != BC_PLACE_NONE && coded.mark == NULL) {
        return coded;
    }
    const bc_set *set = encoder->encoding.slots[0];
    uint32_t value = bc_set_value(set, '?');
    return value != 0 && bc_value_mark(set, value) == NULL
               ? (bc_coded){value, '?', NULL, BC_PLACE_G0}
               : (bc_coded){' ', ' ', NULL, BC_PLACE_G0};
}

static bibconv_problem character_problem(const bc_encoder *encoder, bibconv_problem_kind kind,
                                         bc_origin character) {
    uint8_t bytes[4];
    size_t size = bc_utf8_write(bytes, character.code_point);
    bibconv_problem problem =
        bc_stream_problem(&encoder->stream, kind, character.offset, bytes, size);
    problem.code_point = character.code_point;
    return problem;
}

static void write_open_letter(bc_encoder *encoder) {
    bc_encoded_letter *letter = &encoder->letter;
    if (!letter->is_open) {
        return;
    }
    bc_coded marks[BIBCONV_MAX_MARKS];
    size_t mark_count = letter->mark_count != 0 ? bc_arrange_marks(encoder, marks) : 0;
    bc_write_letter(encoder, &letter->base, marks, mark_count);
    for (size_t i = 0; i < letter->trailer_count; i++) {
        bc_write_letter(encoder, &letter->trailers[i], NULL, 0);
    }
    letter->is_open = false;
}

/* Reports a problem. Before a stop, all that came earlier is written. */
static void report_to_stream(bc_encoder *encoder, const bibconv_problem *problem) {
    if (problem->action == BIBCONV_STOP) {
        write_open_letter(encoder);
        bc_write_reset(encoder);
    }
    bc_stream_report(&encoder->stream, problem);
}

/* A base that was waiting for a character to compose with has to do without. */
static void decide_base(bc_encoder *encoder) {
    bc_encoded_letter *letter = &encoder->letter;
    if (!letter->is_open || !letter->is_undecided) {
        return;
    }
    letter->is_undecided = false;
    if (encoder->references) {
        return;
    }
    bibconv_problem problem = character_problem(encoder, BIBCONV_UNENCODABLE, letter->base_origin);
    problem.code_point = letter->base.code_point;
    bc_pieces similar = {.count = 0};
    if (encoder->stream.policy == BIBCONV_TRANSLIT &&
        bc_repertoire_spell(encoder->repertoire, problem.code_point, true, &similar) &&
        similar.count == 1 && similar.items[0].mark == NULL) {
        problem.action = BIBCONV_TRANSLIT;
    }
    letter->base =
        problem.action == BIBCONV_TRANSLIT ? similar.items[0] : replacement_code(encoder);
    letter->is_open = problem.action != BIBCONV_STOP && problem.action != BIBCONV_SKIP;
    for (size_t i = 0; problem.action == BIBCONV_SKIP && i < letter->trailer_count; i++) {
        bc_write_letter(encoder, &letter->trailers[i], NULL, 0);
    }
    report_to_stream(encoder, &problem);
}

BC_FUNCTION void bc_end_letter(bc_encoder *encoder) {
    bc_encoded_letter *letter = &encoder->letter;
    decide_base(encoder);
    if (letter->is_open && letter->whole != NULL) {
        letter->whole = NULL;
        bc_remove_mark(letter, letter->whole_index);
        add_lacking_mark(encoder, letter->whole_origin, BIBCONV_MARK_WITHOUT_BASE);
    }
    write_open_letter(encoder);
}

/* Writes the open letter, and opens the next. True if that owes nothing to those before it. */
static bool begin_letter(bc_encoder *encoder, bc_coded base) {
    bc_encoded_letter *letter = &encoder->letter;
    bool carries_marks = base.place != BC_PLACE_CONTROLS;
    decide_base(encoder);
    if (!carries_marks) {
        bc_end_letter(encoder);
    }
    if (encoder->stream.stopped) {
        return false;
    }
    const bc_double *tie = letter->is_open ? letter->whole : NULL;
    write_open_letter(encoder);
    if (!carries_marks) {
        bc_write_letter(encoder, &base, NULL, 0);
        return false;
    }
    letter->is_open = true;
    letter->is_undecided = false;
    letter->takes_no_marks = false;
    letter->base = base;
    letter->mark_count = 0;
    letter->trailer_count = 0;
    letter->whole = NULL;
    if (tie != NULL) {
        letter->marks[letter->mark_count++] = bc_find_half(encoder, tie, false);
    }
    return tie == NULL;
}

static void add_trailer(bc_encoder *encoder, bc_coded trailer) {
    bc_encoded_letter *letter = &encoder->letter;
    bool takes_no_marks =
        (letter->is_open && letter->takes_no_marks) || trailer.place == BC_PLACE_NONE;
    if (letter->is_open && letter->trailer_count < BC_MAX_TRAILERS) {
        letter->trailers[letter->trailer_count++] = trailer;
    } else {
        begin_letter(encoder, trailer);
    }
    letter->takes_no_marks = takes_no_marks;
}

static void add_lacking_mark(bc_encoder *encoder, bc_origin mark, bibconv_problem_kind kind) {
    if (encoder->references) {
        add_trailer(encoder, as_reference(mark.code_point));
        return;
    }
    decide_base(encoder);
    bibconv_problem problem = character_problem(encoder, kind, mark);
    report_to_stream(encoder, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        add_trailer(encoder, replacement_code(encoder));
    }
}

/* Bad input that is not a mark ends the letter before it. */
static void add_lacking_base(bc_encoder *encoder, const bibconv_problem *problem) {
    decide_base(encoder);
    if (problem->action == BIBCONV_SKIP) {
        bc_end_letter(encoder);
    }
    report_to_stream(encoder, problem);
    if (problem->action == BIBCONV_REPLACE) {
        begin_letter(encoder, replacement_code(encoder));
    }
}

/* Coding a mark before the base would carry it past a trailer of its own class, which changes the
 * text. So the last trailer becomes its base. */
static void split_before_mark(bc_encoder *encoder, const bc_mark *mark) {
    bc_encoded_letter *letter = &encoder->letter;
    if (bc_has_trailer_of_class(letter, mark->combining_class)) {
        begin_letter(encoder, letter->trailers[--letter->trailer_count]);
    }
}

/* False if the mark could not be coded, and was dealt with as lacking. */
static bool add_mark(bc_encoder *encoder, bc_coded mark, bc_origin origin) {
    bc_encoded_letter *letter = &encoder->letter;
    decide_base(encoder);
    if (encoder->stream.stopped) {
        return false;
    }
    bibconv_problem_kind kind = BIBCONV_MARK_WITHOUT_BASE;
    if (letter->is_open && !letter->takes_no_marks) {
        split_before_mark(encoder, mark.mark);
        kind = letter->mark_count == BIBCONV_MAX_MARKS ? BIBCONV_TOO_MANY_MARKS
                                                       : BIBCONV_BAD_COMBINATION;
        if (letter->is_open && kind != BIBCONV_TOO_MANY_MARKS &&
            bc_allows_mark(letter, mark.mark)) {
            letter->marks[letter->mark_count++] = mark;
            return true;
        }
    }
    /* A reference stands for this piece, but a report names the character that was read. */
    add_lacking_mark(encoder,
                     encoder->references && mark.mark->opens == 0
                         ? (bc_origin){origin.offset, mark.code_point}
                         : origin,
                     kind);
    return false;
}

/* Returns what bc_encode_character() does. */
static bool add_pieces(bc_encoder *encoder, const bc_pieces *pieces, bc_origin origin) {
    bool is_fresh = false;
    for (size_t i = 0; i < pieces->count && !encoder->stream.stopped; i++) {
        bc_coded piece = pieces->items[i];
        if (piece.code_point != origin.code_point &&
            bc_compose_with_base(encoder, piece.code_point)) {
            continue;
        }
        if (piece.mark != NULL) {
            add_mark(encoder, piece, origin);
        } else if (bc_combining_class(piece.code_point) != 0) {
            add_trailer(encoder, piece);
        } else {
            is_fresh = begin_letter(encoder, piece) && i == 0;
        }
    }
    return is_fresh;
}

/* Some sets write a spacing accent as the mark and SPACE. */
static bool add_spacing_accent(bc_encoder *encoder, uint32_t code_point) {
    bc_encoded_letter *letter = &encoder->letter;
    bc_coded mark = bc_repertoire_find(encoder->repertoire, code_point, BC_MAPS_ALONE);
    if (mark.place == BC_PLACE_NONE) {
        return false;
    }
    bc_end_letter(encoder);
    if (begin_letter(encoder, (bc_coded){' ', ' ', NULL, BC_PLACE_G0})) {
        letter->marks[letter->mark_count++] = mark;
    }
    return true;
}

/* A decoder pairs a letter's left half only if it has no other. */
static bool has_left_half(const bc_encoded_letter *letter) {
    for (size_t i = 0; letter->is_open && i < letter->mark_count; i++) {
        if (letter->marks[i].mark->opens != 0) {
            return true;
        }
    }
    return false;
}

/* A double diacritic or its left half, where sets hold only halves, or one left half for several.
 */
static bool add_double(bc_encoder *encoder, bc_origin character) {
    bc_encoded_letter *letter = &encoder->letter;
    for (const bc_double *tie = encoder->encoding.rules->doubles; tie->whole != 0; tie++) {
        bool is_whole = tie->whole == character.code_point;
        if (!is_whole && tie->left != character.code_point) {
            continue;
        }
        bc_coded left = bc_find_half(encoder, tie, true);
        if (left.place == BC_PLACE_NONE ||
            bc_find_half(encoder, tie, false).place == BC_PLACE_NONE ||
            (is_whole && has_left_half(letter))) {
            return false;
        }
        if (add_mark(encoder, left, character) && is_whole) {
            letter->whole = tie;
            letter->whole_index = letter->mark_count - 1;
            letter->whole_origin = character;
        }
        return true;
    }
    return false;
}

static bool spell_character(const bc_encoder *encoder, uint32_t code_point, bool transliterate,
                            bc_pieces *pieces) {
    pieces->count = 0;
    return bc_repertoire_spell(encoder->repertoire, code_point, transliterate, pieces) &&
           bc_allows_pieces(pieces);
}

static void add_lacking(bc_encoder *encoder, bc_origin character) {
    bc_encoded_letter *letter = &encoder->letter;
    uint32_t code_point = character.code_point;
    bc_pieces pieces;
    if (bc_may_compose(encoder->repertoire, code_point) &&
        !(letter->is_open && letter->whole != NULL)) {
        begin_letter(encoder, as_reference(code_point));
        letter->is_undecided = true;
        letter->base_origin = character;
    } else if (!encoder->references && encoder->stream.policy == BIBCONV_TRANSLIT &&
               spell_character(encoder, code_point, true, &pieces)) {
        bibconv_problem problem = character_problem(encoder, BIBCONV_UNENCODABLE, character);
        problem.action = BIBCONV_TRANSLIT;
        decide_base(encoder);
        report_to_stream(encoder, &problem);
        add_pieces(encoder, &pieces, character);
    } else if (bc_combining_class(code_point) != 0) {
        add_lacking_mark(encoder, character, BIBCONV_UNENCODABLE);
    } else if (encoder->references && bc_is_referable(code_point)) {
        begin_letter(encoder, as_reference(code_point));
    } else {
        bibconv_problem problem = character_problem(encoder, BIBCONV_UNENCODABLE, character);
        add_lacking_base(encoder, &problem);
    }
}

BC_FUNCTION bool bc_encode_character(bc_encoder *encoder, bc_origin character) {
    uint32_t code_point = character.code_point;
    if ((code_point < ' ' || code_point == BC_DELETE) &&
        (!bc_is_shift(code_point) || bc_is_code_page(&encoder->encoding))) {
        bc_end_letter(encoder);
        if (!encoder->stream.stopped) {
            bc_write_reset(encoder);
            bc_stream_spill(&encoder->stream, (uint8_t)code_point);
        }
        return false;
    }
    if (code_point >= 0x80 && bc_compose_with_base(encoder, code_point)) {
        return false;
    }
    bc_pieces pieces;
    if (spell_character(encoder, code_point, false, &pieces)) {
        return add_pieces(encoder, &pieces, character);
    }
    if (!add_double(encoder, character) && !add_spacing_accent(encoder, code_point)) {
        add_lacking(encoder, character);
    }
    return false;
}

BC_FUNCTION void bc_encode_bad_bytes(bc_encoder *encoder, const uint8_t *bytes, size_t size) {
    bc_stream *stream = &encoder->stream;
    bibconv_problem problem = bc_stream_problem(stream, BIBCONV_BAD_UNICODE,
                                                bc_stream_offset(stream, bytes), bytes, size);
    add_lacking_base(encoder, &problem);
}
