#include "job/text_review.h"

#include "detect/codes.h"
#include "record/wording.h"

enum {
    SAMPLED = 2048, /* bytes of a block */
    /* A user who names an encoding for a word or two is more likely testing it than mistaken. */
    FEW_HIGH_BYTES = 3
};

void bc_close_text_review(bc_text_review *review) {
    bc_close_detector(&review->detector);
    bc_free_mender(&review->mender);
}

static const bibconv_job_options *options_of(const bc_text_review *review) {
    return &review->findings->run->options;
}

static bc_text_place place_of(const bc_text_review *review, size_t at) {
    return (bc_text_place){review->window->offset + at, bc_window_line(review->window, at)};
}

/* The whole lines from the one that has window[at] on, or as many as a sample takes. */
static bc_lines lines_from(const bc_text_review *review, size_t at, bool last, bool takes_all) {
    const bc_window *window = review->window;
    const uint8_t *newline = memrchr(window->bytes, '\n', at);
    size_t start = newline != NULL ? (size_t)(newline - window->bytes) + 1 : 0;
    /* The window may begin within a character. */
    while (newline == NULL && window->offset != 0 && start < at && window->bytes[start++] > ' ') {
    }
    size_t end = start;
    for (size_t size = 0;
         (takes_all || end < at + SAMPLED) &&
         (size = bc_line_size(window->bytes + end, window->size - end, last)) != 0;) {
        start = !takes_all && end + size <= at ? end + size : start;
        end += size;
    }
    return bc_describe_lines(&review->detector, window->bytes + start, end - start);
}

/* The first high byte or escape of the block, or the window's size. */
static size_t first_of_interest(const bc_window *window, size_t start) {
    size_t high =
        start + window->scans->find_masked(window->bytes + start, window->size - start, 0x80, 0x80);
    const uint8_t *escape = memchr(window->bytes + start, BC_ESCAPE, high - start);
    return escape != NULL ? (size_t)(escape - window->bytes) : high;
}

static bc_claim claim_of(bc_text_review *review) {
    return (bc_claim){&review->survey, bc_stated_candidate(&review->detector, review->from), NULL,
                      true};
}

static bool applies(const bc_text_review *review) {
    return !options_of(review)->conversion.no_detect && review->window->unit_size == 1;
}

/* Keeps a verdict only if it names a better encoding, and clearly. */
static void take_verdict(bc_text_review *review, bc_verdict verdict, size_t high_count) {
    bc_candidate *stated = claim_of(review).stated;
    if (verdict.source != stated) {
        verdict = (bc_verdict){stated, BC_GARBLED, verdict.source};
    } else if (verdict.rival == NULL || verdict.certainty != BC_GARBLED) {
        return;
    } else if (high_count != 0 && high_count < FEW_HIGH_BYTES) {
        verdict.certainty = BC_CLOSE;
    }
    review->verdict = verdict;
    review->suggestion = review->survey.encodings.is_mixed ? "auto" : verdict.rival->name;
}

/* Text that is not UTF-8 at all gives errors, so any reading that is ahead is worth naming. */
static void suggest_any(bc_text_review *review, bc_file_start file) {
    bc_detector *detector = &review->detector;
    bc_text_survey found = bc_survey_text(detector, (bc_claim){.stated = detector->utf8}, file);
    if (found.survey.encodings.is_mixed) {
        review->suggestion = "auto";
    } else if (found.verdict.source != detector->utf8) {
        review->suggestion = found.verdict.source->name;
    }
}

void bc_review_encoding(bc_text_review *review, size_t start, bool last) {
    const bc_window *window = review->window;
    review->verdict.rival = NULL;
    if (!applies(review) || review->suggestion != NULL) {
        return;
    }
    if (window->offset == 0 && start == 0) {
        review->suggestion = bc_guess_unmarked_utf16(window->bytes, window->size);
    }
    size_t first = first_of_interest(window, start);
    if (review->suggestion != NULL || first == window->size ||
        !bc_prepare_detector(&review->detector)) {
        return;
    }
    bc_claim claim = claim_of(review);
    bc_lines lines = lines_from(review, first, last, !review->is_surveyed);
    bc_bytes_in_memory memory = {lines.text.bytes, bc_least(lines.text.size, BC_TEXT_BLOCK - 1)};
    bc_file_start file = {bc_read_memory, &memory};
    if (!review->is_surveyed) {
        bc_text_survey found = bc_survey_text(&review->detector, claim, file);
        review->is_surveyed = true;
        review->survey = found.survey;
        take_verdict(review, found.verdict, found.high_count);
    } else {
        bool is_sound = false;
        take_verdict(review, bc_judge_lines(&review->detector, &claim, &lines, &is_sound), 0);
    }
    if (review->suggestion == NULL && claim.stated == review->detector.utf8 &&
        !lines.kind.is_utf8 && !lines.kind.has_shifts) {
        suggest_any(review, file);
    }
}

static void tell_unmarked_utf16(bc_text_review *review) {
    bc_text_findings *findings = review->findings;
    bc_finding *finding = bc_make_text_finding(findings, BC_WRONG_ENCODING, BIBCONV_GARBLED, 0);
    finding->shown.suggestion = review->suggestion;
    bc_buffer_print(&findings->message, "the text does not read well as %s",
                    review->from->canonical);
    bc_window_show(review->window, 0, &findings->message);
    bc_say_suggestion(&findings->message, review->suggestion);
    bc_tell(findings, &finding->shown, 1);
}

static void find_damage(bc_text_review *review, const bc_lines *lines, bool has_errors) {
    bc_detector *detector = &review->detector;
    bc_candidate *source = claim_of(review).stated;
    const uint8_t *bytes = lines->text.bytes;
    bool is_utf8 = source == detector->utf8;
    bc_mending how = {&review->survey, NULL,
                      is_utf8 &&
                          options_of(review)->conversion.text.references != BIBCONV_REFERENCES_OFF,
                      is_utf8};
    for (size_t at = 0, size = 0; at < lines->text.size; at += size) {
        size = bc_line_size(bytes + at, lines->text.size - at, true);
        bc_lines line = bc_describe_lines(detector, bytes + at, size);
        bool is_sound =
            line.is_plain || (is_utf8 ? line.kind.is_utf8 && !line.kind.has_shifts &&
                                            bc_seems_sound(detector, &review->survey, line.text)
                                      : !has_errors);
        if (!is_sound || (is_utf8 && bc_find_code(bytes + at, size, how.references) < size)) {
            bc_damage damage = bc_mend(&review->mender, detector, how, source, bytes + at, size);
            /* Escapes that are not MARC-8's are a terminal's, and no business of ours. */
            damage.has[BC_DAMAGE_ESCAPES] &= damage.is_mended;
            bc_tell_damage(review->findings, &review->mender, &damage, false,
                           place_of(review, (size_t)(bytes + at - review->window->bytes)));
        }
    }
}

void bc_finish_review(bc_text_review *review, size_t start, bool last, bool has_errors) {
    bc_detector *detector = &review->detector;
    const bc_window *window = review->window;
    if (!applies(review) || review->is_doubted) {
        return;
    }
    size_t first = first_of_interest(window, start);
    bool takes_all = options_of(review)->checks_all_text;
    review->is_doubted = review->suggestion != NULL;
    if (review->is_doubted && !has_errors && !review->is_surveyed) {
        tell_unmarked_utf16(review);
    } else if (review->is_doubted && !has_errors && review->verdict.rival != NULL) {
        bc_lines lines = lines_from(review, first, last, true);
        size_t at = bc_compare_lines(review->findings, detector, &lines, review->verdict.source,
                                     review->verdict.rival);
        bc_tell_doubt(review->findings, review->verdict, review->suggestion,
                      place_of(review, (size_t)(lines.text.bytes - window->bytes) + at));
    } else if (!review->is_doubted && (review->from->kind == BC_NAME_UTF8 || has_errors)) {
        size_t sampled = takes_all ? window->size - start : bc_least(SAMPLED, window->size - start);
        if (bc_find_code(window->bytes + start, sampled, true) < sampled) {
            first = start;
        }
        if (first < window->size && bc_prepare_detector(detector)) {
            if (!review->is_surveyed) {
                review->survey = bc_survey_of_nothing(detector, true);
            }
            bc_lines lines = lines_from(review, first, last, takes_all);
            find_damage(review, &lines, has_errors);
        }
    }
    if (detector->out_of_memory) {
        bc_fail_with(&review->findings->run->failure, BIBCONV_NO_MEMORY);
    }
}
