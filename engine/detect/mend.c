#include "detect/mend.h"

#include "detect/codes.h"
#include "detect/surveyor.h"
#include "detect/windows.h"

enum {
    MOST_ROUNDS = 8,
    CLEARLY_BETTER = 2 * BC_BIT,
    BETTER_THAN_SENSE = 7 * BC_BIT /* what it takes if the text makes sense as it is */
};

typedef enum outcome {
    UNCHANGED,
    CHANGED, /* the result is in `next` */
    BEYOND_REPAIR
} outcome;

static int whole_cost(const bc_buffer *text) {
    return bc_text_cost(text->bytes, text->size, BC_HOPELESS - 1);
}

bc_candidate *bc_find_misreading(bc_detector *detector, bc_mending how, const bc_sample *sample) {
    if (sample->high_count == 0) {
        return NULL;
    }
    bc_odds odds = {&how.survey->misreadings, 0, how.suspected,
                    how.suspected != NULL ? 0 : BC_HOPELESS, NULL};
    bc_weighing weighing;
    bc_weigh_misreadings(detector, sample, odds, &weighing);
    if (weighing.best == BC_STATED) {
        return NULL;
    }
    bc_candidate *best = &detector->candidates[weighing.best];
    const bc_expectation *expected = odds.expectation;
    bool is_expected =
        best == how.suspected || (expected->is_firm && expected->likeliest == weighing.best);
    bool fits = best == detector->utf8 || is_expected || bc_misfit(&weighing, weighing.best) <= 0;
    bool makes_sense = best != detector->utf8 && bc_misfit(&weighing, BC_STATED) <= 0;
    int needed = is_expected ? 0 : makes_sense ? BETTER_THAN_SENSE : CLEARLY_BETTER;
    return fits && bc_lead_over(&weighing, BC_STATED) >= needed ? best : NULL;
}

/* Reads the text's Windows-1252 bytes in `encoding`, into `out`. */
static bool read_again(bc_mender *mender, bc_detector *detector, bc_candidate *encoding,
                       bc_buffer *out) {
    const bc_buffer *text = &mender->text;
    bc_buffer_clear(&detector->scratch);
    uint8_t *bytes = bc_buffer_room(&detector->scratch, text->size);
    detector->out_of_memory |= bytes == NULL;
    size_t size = bytes != NULL ? bc_to_windows_bytes(text->bytes, text->size, bytes) : SIZE_MAX;
    return size != SIZE_MAX && bc_decode(detector, encoding, bytes, size, out) == 0;
}

static outcome undo_misreading(bc_mender *mender, bc_detector *detector, bc_mending how,
                               bc_damage *damage) {
    const bc_buffer *text = &mender->text;
    bc_sample sample;
    bc_start_sample(&sample, NULL, NULL);
    bc_add_to_sample(&sample, text->bytes, text->size);
    bc_candidate *encoding = bc_find_misreading(detector, how, &sample);
    if (encoding == NULL) {
        return UNCHANGED;
    }
    if (encoding != detector->utf8) {
        damage->has[BC_DAMAGE_MISREAD] = true;
        damage->misread = encoding->name;
        return read_again(mender, detector, encoding, &mender->next) ? CHANGED : BEYOND_REPAIR;
    }
    damage->has[BC_DAMAGE_TWICE] = true;
    uint8_t *out = bc_buffer_room(&mender->next, text->size);
    mender->next.size = out != NULL ? bc_undo_double_encoding(text->bytes, text->size, out) : 0;
    return CHANGED;
}

/* Decodes from each escape up to the next control or character outside ASCII, into `next`. */
static bool decode_escapes(bc_mender *mender, bc_detector *detector, bc_candidate *marc8) {
    const uint8_t *at = mender->text.bytes;
    const uint8_t *end = at + mender->text.size;
    for (const uint8_t *escape = NULL;
         (escape = memchr(at, BC_ESCAPE, (size_t)(end - at))) != NULL;) {
        bc_buffer_add(&mender->next, at, (size_t)(escape - at));
        at = escape;
        while (at < end && *at < 0x80 && (*at >= ' ' || *at == BC_ESCAPE)) {
            at++;
        }
        /* What follows such a character would be misread, unless ASCII is back by then. */
        bool is_interrupted = at < end && *at >= 0x80;
        const uint8_t *last = memrchr(escape, BC_ESCAPE, (size_t)(at - escape));
        bool is_back = (at - last >= 2 && last[1] == 's') ||
                       (at - last >= 3 && last[1] == '(' && last[2] == 'B');
        if ((is_interrupted && !is_back) ||
            bc_decode(detector, marc8, escape, (size_t)(at - escape), &mender->other) != 0) {
            return false;
        }
        bc_buffer_add(&mender->next, mender->other.bytes, mender->other.size);
    }
    bc_buffer_add(&mender->next, at, (size_t)(end - at));
    return true;
}

/* Either a converter knew MARC-8's Latin but not its escapes, or it knew nothing of MARC-8. */
static outcome undo_escapes(bc_mender *mender, bc_detector *detector, bc_mending how,
                            bc_damage *damage) {
    damage->has[BC_DAMAGE_ESCAPES] = true;
    bc_candidate *marc8 = bc_candidate_named(detector, "marc-8");
    if (marc8 == NULL) {
        return BEYOND_REPAIR;
    }
    const uint8_t *costs = how.survey->misreadings.costs;
    int cost = decode_escapes(mender, detector, marc8)
                   ? whole_cost(&mender->next) + costs[BC_STATED]
                   : BC_HOPELESS;
    /* The escapes themselves have shown MARC-8, so that costs nothing more. */
    if (bc_skip_ascii(mender->text.bytes, 0, mender->text.size) < mender->text.size &&
        read_again(mender, detector, marc8, &mender->other) &&
        whole_cost(&mender->other) < cost + BC_ODDITY_COST) {
        damage->has[BC_DAMAGE_MISREAD] = true;
        damage->misread = marc8->name;
        bc_buffer_clear(&mender->next);
        bc_buffer_add(&mender->next, mender->other.bytes, mender->other.size);
        return CHANGED;
    }
    return cost < BC_HOPELESS ? CHANGED : BEYOND_REPAIR;
}

static outcome mend_once(bc_mender *mender, bc_detector *detector, bc_mending how,
                         bc_damage *damage) {
    const bc_buffer *text = &mender->text;
    bc_buffer_clear(&mender->next);
    if (text->size == 0) {
        return UNCHANGED;
    }
    if (memchr(text->bytes, BC_ESCAPE, text->size) != NULL) {
        return undo_escapes(mender, detector, how, damage);
    }
    outcome result =
        how.may_be_misread ? undo_misreading(mender, detector, how, damage) : UNCHANGED;
    if (result == UNCHANGED && !how.keeps_codes &&
        bc_find_code(text->bytes, text->size, how.references) < text->size) {
        damage->has[BC_DAMAGE_CODES] = true;
        bc_expand_codes(text->bytes, text->size, how.references, &mender->next);
        return CHANGED;
    }
    return result;
}

static size_t count_separators(const bc_buffer *text) {
    size_t count = 0;
    for (size_t at = 0; at < text->size; at++) {
        count += text->bytes[at] < ' ' && !bc_is_shift(text->bytes[at]);
    }
    return count;
}

static void take_next(bc_mender *mender) {
    bc_buffer old = mender->text;
    mender->text = mender->next;
    mender->next = old;
}

/* Text that was pasted from the web has them, and the model's texts hardly do. */
static bool are_no_break_spaces(const bc_buffer *errors) {
    const bibconv_problem *error = (const bibconv_problem *)errors->bytes;
    bool are_all = true;
    for (size_t i = 0; i < errors->size / sizeof *error; i++) {
        are_all &= error[i].byte_count == 1 && error[i].bytes[0] == 0xA0;
    }
    return are_all;
}

static bool mend_windows_bytes(bc_mender *mender, bc_detector *detector, size_t error_count) {
    if (!bc_read_errors_as_windows(detector, &mender->text, &mender->next) ||
        (!are_no_break_spaces(&detector->errors) &&
         whole_cost(&mender->next) + (int)error_count * BC_WINDOWS_BYTE_COST >=
             whole_cost(&mender->text))) {
        return false;
    }
    take_next(mender);
    return true;
}

bc_damage bc_mend(bc_mender *mender, bc_detector *detector, bc_mending how, bc_candidate *source,
                  const uint8_t *bytes, size_t size) {
    bc_damage damage = {0};
    size_t errors = bc_decode(detector, source, bytes, size, &mender->text);
    if (errors == SIZE_MAX) {
        return damage;
    }
    bc_buffer_clear(&mender->before);
    bc_buffer_add(&mender->before, mender->text.bytes, mender->text.size);
    damage.has[BC_DAMAGE_WINDOWS_BYTES] =
        errors != 0 && errors < BC_SAMPLE_SIZE && mend_windows_bytes(mender, detector, errors);
    /* Errors must still be reported where they are. Text that has lost a character is left alone
     * for that reason now, and so that a second run does not differ from the first. */
    bool has_loss = mender->text.size != 0 && memmem(mender->text.bytes, mender->text.size,
                                                     "\uFFFD", strlen("\uFFFD")) != NULL;
    bibconv_survey alone;
    outcome result = CHANGED;
    for (int round = 0; result == CHANGED && round < MOST_ROUNDS; round++) {
        result = mend_once(mender, detector, how, &damage);
        /* The next round would clear these. */
        detector->out_of_memory |= mender->next.failed || mender->other.failed;
        /* Reading it again as MARC-8 expands references, and one may stand for a line end. */
        if (result == CHANGED &&
            count_separators(&mender->next) > count_separators(&mender->text)) {
            result = BEYOND_REPAIR;
        }
        if (result == CHANGED) {
            take_next(mender);
        }
        if (result == CHANGED && round == 0) {
            /* What is known of the file was true of the text as it came. */
            alone = bc_survey_of_nothing(detector, false);
            how = (bc_mending){&alone, NULL, how.references, true, how.keeps_codes};
        }
    }
    detector->out_of_memory |=
        mender->before.failed || mender->text.failed || mender->next.failed || mender->other.failed;
    for (size_t kind = 0; kind < BC_DAMAGE_KINDS; kind++) {
        damage.has_any |= damage.has[kind];
    }
    damage.is_mended = damage.has_any && result == UNCHANGED && !has_loss;
    return damage;
}

void bc_free_mender(bc_mender *mender) {
    bc_buffer_free(&mender->before);
    bc_buffer_free(&mender->text);
    bc_buffer_free(&mender->next);
    bc_buffer_free(&mender->other);
}
