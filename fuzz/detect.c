/* The harnesses for detection and mending, which take any bytes.
 *
 * For `mend`, the first byte chooses the candidate that the rest is read in. In the second, bit 0
 * says that references are codes, and 1 that the text's own survey is used. */
#include <stdlib.h>
#include <string.h>

#include "detect/mend.h"
#include "detect/plain.h"
#include "trial.h"

static bool same_name(const char *one, const char *other) {
    return one == NULL || other == NULL ? one == other : strcmp(one, other) == 0;
}

static void require_decodable(const char *encoding, blob input) {
    const bibconv_options options = {.on_error = BIBCONV_REPLACE};
    bibconv_converter *converter = NULL;
    REQUIRE(bibconv_open(&converter, encoding, "utf-8", &options) == BIBCONV_OK,
            "a detected encoding can be opened");
    blob room = exact_room(16 * input.size + 256);
    bibconv_result result =
        bibconv_convert(converter, input.data, input.size, room.data, room.size, true);
    REQUIRE(result.status == BIBCONV_OK && is_utf8((blob){room.data, result.written}),
            "a detected encoding gives well-formed UTF-8");
    free(room.data);
    bibconv_close(converter);
}

static void require_whole_lines(blob input) {
    for (size_t at = 0, size = 0; at < input.size; at += size) {
        size = bc_line_size(input.data + at, input.size - at, true);
        REQUIRE(size != 0 && size <= input.size - at, "lines take every byte once");
    }
}

void fuzz_detect(blob input) {
    note_bytes("input", input);
    bibconv_detection first;
    bibconv_detection again;
    REQUIRE(bibconv_detect(NULL, input.data, input.size, &first) == BIBCONV_OK &&
                bibconv_detect(NULL, input.data, input.size, &again) == BIBCONV_OK,
            "detection takes any bytes");
    note("%s or %s", first.encoding, first.rival != NULL ? first.rival : "nothing");
    REQUIRE(same_name(first.encoding, again.encoding) && same_name(first.rival, again.rival) &&
                first.certainty == again.certainty,
            "the same bytes get the same answer");
    REQUIRE(!same_name(first.encoding, first.rival), "a rival is another encoding");
    REQUIRE(first.rival == NULL || first.certainty != BIBCONV_CERTAIN, "certainty has no rival");
    require_decodable(first.encoding, input);
    if (first.rival != NULL) {
        require_decodable(first.rival, input);
    }
    require_whole_lines(input);
}

/* ---- Mending ---- */

static blob blob_of(const bc_buffer *buffer) {
    return (blob){buffer->bytes, buffer->size};
}

/* The controls of a text but its shifts, in order. */
static blob separators_of(const bc_buffer *text) {
    blob found = {0};
    for (size_t at = 0; at < text->size; at++) {
        if (text->bytes[at] < ' ' && !bc_is_shift(text->bytes[at])) {
            append(&found, text->bytes + at, 1);
        }
    }
    return found;
}

static void require_same_separators(const bc_mender *mender) {
    blob before = separators_of(&mender->before);
    blob after = separators_of(&mender->text);
    REQUIRE(same_bytes(before, after), "mending keeps the separators");
    free(before.data);
    free(after.data);
}

/* The result is in the mender. */
static bc_damage mend(bc_mender *mender, bc_detector *detector, uint8_t choice,
                      bc_candidate *source, blob text) {
    bibconv_survey survey = bc_survey_of_nothing(detector, false);
    if ((choice & 2) != 0) {
        bc_bytes_in_memory memory = {text.data, text.size};
        survey = bc_survey_text(detector, (bc_claim){.stated = source, .is_given = true},
                                (bc_file_start){bc_read_memory, &memory})
                     .survey;
    }
    bc_mending how = {.survey = &survey, .references = (choice & 1) != 0, .may_be_misread = true};
    bc_damage damage = bc_mend(mender, detector, how, source, text.data, text.size);
    REQUIRE(!detector->out_of_memory, "the harness has memory");
    note_bytes(damage.is_mended ? "mended" : "not mended", blob_of(&mender->text));
    return damage;
}

void fuzz_mend(blob input) {
    /* Kept, as to open its decoders takes far longer than a run. */
    static bc_detector detector = {.isa = BC_SCALAR};
    bc_mender mender = {0};
    REQUIRE(bc_prepare_detector(&detector), "the harness has memory");
    uint8_t index = take_byte(&input);
    uint8_t choice = take_byte(&input);
    /* Damage is mostly found in UTF-8. */
    bc_candidate *source =
        index < 128 ? detector.utf8 : &detector.candidates[(index - 128U) % detector.count];
    note("from %s, choice %d", source->name, choice & 3);
    note_bytes("input", input);
    bc_damage damage = mend(&mender, &detector, choice, source, input);
    REQUIRE(is_utf8(blob_of(&mender.text)), "mending gives well-formed UTF-8");
    REQUIRE(damage.has_any || same_bytes(blob_of(&mender.before), blob_of(&mender.text)),
            "a change has its reason");
    if (damage.is_mended) {
        require_same_separators(&mender);
        blob mended = exact_copy(mender.text.bytes, mender.text.size);
        damage = mend(&mender, &detector, choice, detector.utf8, mended);
        REQUIRE(!damage.is_mended, "a second repair changes nothing more");
        free(mended.data);
    }
    bc_free_mender(&mender);
}
