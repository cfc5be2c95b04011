#include "job/text_review.h"

#include "base/utf8.h"
#include "detect/codes.h"

enum {
    SAMPLED = 2048,        /* bytes of a block */
    MOST_VAIN_SEARCHES = 4 /* as each reads a whole block in every encoding */
};

void bc_close_text_review(bc_text_review *review) {
    bc_close_detector(&review->detector);
    bc_free_mender(&review->mender.mender);
    bc_buffer_free(&review->decoded);
}

static const bibconv_job_options *options_of(const bc_text_review *review) {
    return &review->findings->run->options;
}

static bc_candidate *stated_of(bc_text_review *review) {
    return bc_stated_candidate(&review->detector, review->from);
}

static bc_text_place place_of(const bc_text_review *review, const uint8_t *byte) {
    size_t at = (size_t)(byte - review->window->bytes);
    return (bc_text_place){review->window->offset + at, bc_window_line(review->window, at)};
}

/* ---- The lines of a block ---- */

/* The whole lines from the one that has window[at], until they reach `size` bytes past that. */
static bc_lines lines_from(const bc_text_review *review, size_t at, size_t size) {
    const bc_window *window = review->window;
    size_t start = at;
    while (start > 0 && window->bytes[start - 1] != '\n' && window->bytes[start - 1] != '\r') {
        start--;
    }
    /* The window may begin within a character. */
    if (start == 0 && window->offset != 0) {
        while (start < at && window->bytes[start] > ' ') {
            start++;
        }
        while (start < window->size && bc_utf8_continues(window->bytes[start]) && window->is_utf8) {
            start++;
        }
    }
    size_t end = start;
    for (size_t line = 0;
         end < at + size &&
         (line = bc_line_size(window->bytes + end, window->size - end, review->is_last)) != 0;) {
        end += line;
        start = end <= at ? end : start;
    }
    return bc_describe_lines(&review->detector, window->bytes + start, end - start);
}

static size_t reviewed_size(const bc_text_review *review) {
    return options_of(review)->checks_all_text ? BC_TEXT_BLOCK : SAMPLED;
}

/* Moves `line`, which starts as zero, to the next of `lines`. False if there is none. */
static bool next_line(const bc_text_review *review, const bc_lines *lines, bc_lines *line) {
    const uint8_t *at =
        line->text.bytes != NULL ? line->text.bytes + line->text.size : lines->text.bytes;
    size_t left = lines->text.size - (size_t)(at - lines->text.bytes);
    *line = bc_describe_lines(&review->detector, at, bc_line_size(at, left, true));
    return left != 0;
}

static size_t first_of_interest(const bc_window *window, size_t start) {
    size_t high =
        start + window->scans->find_masked(window->bytes + start, window->size - start, 0x80, 0x80);
    const uint8_t *escape = memchr(window->bytes + start, BC_ESCAPE, high - start);
    return escape != NULL ? (size_t)(escape - window->bytes) : high;
}

/* ---- Whether the encoding is right ---- */

static bool prepare(bc_text_review *review) {
    bool is_new = review->mender.survey == NULL;
    if (!bc_prepare_detector(&review->detector)) {
        return false;
    }
    if (is_new) {
        review->survey = bc_survey_of_nothing(&review->detector, true);
        review->mender.survey = &review->survey;
    }
    return true;
}

/* The -f that would read the text better, or NULL. It asks what -f auto would do, so that the
 * advice is true. */
static const char *find_better(bc_text_review *review) {
    if (review->vain_searches == MOST_VAIN_SEARCHES || review->first == review->window->size) {
        return NULL;
    }
    bc_lines lines = lines_from(review, review->first, BC_TEXT_BLOCK);
    bc_best_reading best = bc_find_best_reading(&review->detector, &lines);
    if (best.usual == NULL || (best.usual == stated_of(review) && !best.is_mixed)) {
        review->vain_searches++;
        return NULL;
    }
    if (review->doubt.rival != NULL && !best.is_mixed) {
        review->doubt.rival = best.usual;
    }
    return best.is_mixed || review->has_sound_block ? "auto" : best.usual->name;
}

/* The -f for a text whose first bytes belie the encoding, or NULL. */
static const char *judge_start(bc_text_review *review) {
    const uint8_t *bytes = review->window->bytes;
    size_t size = review->window->size;
    const char *wide = bc_guess_wide_encoding(bytes, size);
    const char *marked = bc_marked_wide_encoding(bytes, size);
    size_t mark = bc_utf8_mark_size(bytes, size);
    if (wide != NULL) {
        return marked != NULL ? marked : wide;
    }
    if (mark == 0 || mark == size || review->window->is_utf8 || !prepare(review)) {
        return NULL;
    }
    /* An editor may have put the mark before bytes that it did not convert. */
    bc_lines lines = lines_from(review, 0, BC_TEXT_BLOCK);
    bc_best_reading best = bc_find_best_reading(&review->detector, &lines);
    return best.usual == review->detector.utf8 && !best.is_mixed ? "utf-8" : "auto";
}

/* Sets `doubt` if the verdict is against the stated encoding, and returns whether that is clear. */
static bool take_verdict(bc_text_review *review, bc_verdict verdict, const bc_lines *lines) {
    bc_candidate *stated = stated_of(review);
    if (verdict.source != stated) {
        verdict = (bc_verdict){stated, verdict.certainty == BC_SURE ? BC_GARBLED : BC_CLOSE,
                               verdict.source};
    }
    bool is_clear = verdict.certainty == BC_GARBLED;
    if (is_clear || (verdict.rival != NULL && review->doubt.rival == NULL)) {
        review->doubt = verdict;
        review->doubted = *lines;
    }
    return is_clear;
}

/* A shift may outlast its line, and then those after it cannot be read alone. */
static bool may_be_shifted(bc_text_review *review, const bc_lines *line) {
    size_t size = (size_t)(line->text.bytes - review->window->bytes);
    return review->is_shifted ||
           (bc_has_escapes(stated_of(review)) && bc_has_shift(review->window->bytes, size));
}

static void judge_block(bc_text_review *review) {
    bc_detector *detector = &review->detector;
    bc_claim claim = {&review->survey, stated_of(review), NULL, true};
    if (!review->is_surveyed) {
        bc_lines lines = lines_from(review, review->first, BC_TEXT_BLOCK);
        bc_bytes_in_memory memory = {lines.text.bytes, lines.text.size};
        bc_text_survey found =
            bc_survey_text(detector, claim, (bc_file_start){bc_read_memory, &memory});
        review->is_surveyed = true;
        review->survey = found.survey;
        if (take_verdict(review, found.verdict, &lines)) {
            const char *better = find_better(review);
            review->suggestion = better != NULL ? better : review->doubt.rival->name;
            return;
        }
    }
    bc_lines lines = lines_from(review, review->first, reviewed_size(review));
    for (bc_lines line = {0}; next_line(review, &lines, &line);) {
        bool is_sound = false;
        bc_verdict verdict = bc_judge_line(detector, &claim, claim.stated, &line, &is_sound);
        /* Escapes among UTF-8 are earlier damage, and the encoding is right. */
        if ((verdict.source == claim.stated && verdict.certainty != BC_GARBLED) ||
            (line.kind.has_shifts && review->window->is_utf8)) {
            continue;
        }
        if (may_be_shifted(review, &line)) {
            return;
        }
        if (take_verdict(review, verdict, &line)) {
            review->suggestion = find_better(review);
            review->doubt.rival = review->suggestion != NULL ? review->doubt.rival : NULL;
            return;
        }
    }
}

void bc_review_block(bc_text_review *review, size_t size, bool last, bool is_shifted) {
    const bc_window *window = review->window;
    review->start = window->size - size;
    review->is_last = last;
    review->is_shifted = is_shifted;
    review->has_errors = review->has_stray_bytes = review->has_wrong_start = false;
    review->doubt.rival = NULL;
    if (review->start == 0) {
        review->mender = (bc_text_mender){.findings = review->findings, &review->detector};
        bc_look_for_markup(&review->mender, window->bytes, window->size);
        review->applies = !options_of(review)->conversion.no_detect && window->unit_size == 1 &&
                          bc_has_ascii_lines(&review->detector, review->from);
        review->suggestion = review->applies ? judge_start(review) : NULL;
        review->has_wrong_start = review->suggestion != NULL;
    }
    review->applies &= review->suggestion == NULL;
    review->first = review->applies ? first_of_interest(window, review->start) : window->size;
    if (review->first < window->size && !is_shifted && prepare(review)) {
        judge_block(review);
    }
}

static bool has_rival(bc_text_review *review, const bc_lines *line) {
    bc_claim claim = {&review->survey, stated_of(review), NULL, true};
    bc_sample sample;
    bc_start_sample(&sample, NULL, review->detector.sequences);
    bc_add_to_sample(&sample, line->text.bytes, line->text.size);
    return !review->is_shifted && bc_judge(&review->detector, &claim, &sample).rival != NULL;
}

const char *bc_review_error(bc_text_review *review, size_t at) {
    bool is_first = !review->has_errors;
    review->has_errors = true;
    if (is_first && review->applies && review->suggestion == NULL && prepare(review)) {
        /* It may have begun in the block before. */
        review->first = at < review->start ? at : review->first;
        bc_lines line = lines_from(review, at, 1);
        /* With an error against it, even a close rival is worth naming; against UTF-8, any. */
        bool is_open =
            review->window->is_utf8 || review->doubt.rival != NULL || has_rival(review, &line);
        review->suggestion = is_open ? find_better(review) : NULL;
        review->doubted = line;
        review->doubt.rival = NULL;
        review->has_stray_bytes =
            review->suggestion == NULL &&
            bc_examine_line(&review->mender, &line, stated_of(review), false).is_mended;
    }
    return review->suggestion;
}

/* ---- What is told ---- */

static void tell_doubt(bc_text_review *review) {
    bc_verdict doubt = review->doubt;
    bool is_close = doubt.certainty != BC_GARBLED;
    if (is_close && review->is_close_told) {
        return;
    }
    review->is_close_told |= is_close;
    size_t at = bc_compare_lines(review->findings, &review->detector, &review->doubted,
                                 doubt.source, doubt.rival);
    bc_tell_doubt(review->findings, doubt, is_close ? doubt.rival->name : review->suggestion,
                  place_of(review, review->doubted.text.bytes + at));
}

static void find_damage(bc_text_review *review, size_t at) {
    bc_candidate *source = stated_of(review);
    bc_lines lines = lines_from(review, at, reviewed_size(review));
    for (bc_lines line = {0}; next_line(review, &lines, &line);) {
        bool is_sound = line.is_plain || !review->window->is_utf8 || !line.kind.is_utf8 ||
                        bc_seems_sound(&review->detector, &review->survey, &line.text);
        if (bc_examine_line(&review->mender, &line, source, is_sound).has_any) {
            bc_mend_line(&review->mender, &line, source, is_sound,
                         place_of(review, line.text.bytes));
        }
    }
}

/* False if it has errors, which the converter tells of. */
static bool decode_wide_line(bc_text_review *review, size_t start, size_t end, bc_lines *line) {
    static const char *const names[2][2] = {{"utf-16le", "utf-16be"}, {"utf-32le", "utf-32be"}};
    const bc_window *window = review->window;
    bc_detector *detector = &review->detector;
    bc_name name;
    bc_name_parse(&name, NULL, names[window->unit_size == 4][window->big_endian]);
    bc_buffer *text = &review->decoded;
    if (bc_decode(detector, bc_stated_candidate(detector, &name), window->bytes + start,
                  end - start, text) != 0) {
        return false;
    }
    uint8_t *slack = bc_buffer_room(text, BC_SCAN_SLACK);
    detector->out_of_memory |= slack == NULL;
    if (slack != NULL) {
        memset(slack, 0, BC_SCAN_SLACK);
        size_t mark = bc_utf8_mark_size(text->bytes, text->size);
        *line = bc_describe_lines(detector, text->bytes + mark, text->size - mark);
    }
    return slack != NULL;
}

/* Such a text shows its encoding, but what it holds may have been damaged before. */
static void find_wide_damage(bc_text_review *review) {
    const bc_window *window = review->window;
    bc_candidate *utf8 = review->detector.utf8;
    size_t stop = bc_least(review->start + reviewed_size(review), window->size);
    for (size_t at = review->start, end = 0; at < stop; at = end) {
        end = bc_window_line_end(window, at);
        end = end == 0 && review->is_last ? window->size : end;
        bc_lines line;
        if (end == 0 || !decode_wide_line(review, at, end, &line)) {
            return;
        }
        if (window->offset + at == 0) {
            bc_look_for_markup(&review->mender, line.text.bytes, line.text.size);
        }
        bool is_sound = line.is_plain || !line.kind.is_utf8 ||
                        bc_seems_sound(&review->detector, &review->survey, &line.text);
        if (bc_examine_line(&review->mender, &line, utf8, is_sound).has_any) {
            bc_mend_line(&review->mender, &line, utf8, is_sound,
                         place_of(review, window->bytes + at));
        }
    }
}

void bc_finish_review(bc_text_review *review) {
    const bc_window *window = review->window;
    if (review->has_wrong_start &&
        (!review->has_errors || bc_utf8_mark_size(window->bytes, window->size) != 0)) {
        bc_tell_wrong_start(review->findings, review->from->canonical, review->suggestion,
                            window->bytes, window->size);
    } else if (review->doubt.rival != NULL && !review->has_errors) {
        tell_doubt(review);
    } else if (review->has_stray_bytes) {
        bc_mend_line(&review->mender, &review->doubted, stated_of(review), false,
                     place_of(review, review->doubted.text.bytes));
    }
    if (review->applies && review->suggestion == NULL && !review->findings->run->stopped) {
        size_t size = bc_least(reviewed_size(review), window->size - review->start);
        size_t code = bc_find_code(window->bytes + review->start, size, true);
        size_t at = code < size ? bc_least(review->start + code, review->first) : review->first;
        if (at < window->size && prepare(review)) {
            find_damage(review, at);
        }
        review->has_sound_block |= review->first < window->size && !review->has_errors &&
                                   lines_from(review, review->first, 1).text.size != 0;
    }
    if (window->unit_size != 1 && !options_of(review)->conversion.no_detect &&
        !review->findings->run->stopped && prepare(review)) {
        find_wide_damage(review);
    }
    if (review->detector.out_of_memory) {
        bc_fail_with(&review->findings->run->failure, BIBCONV_NO_MEMORY);
    }
}
