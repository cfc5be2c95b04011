#include "formats/raw_text.h"

#include <stdio.h>

#include "base/utf8.h"
#include "detect/sample.h"
#include "record/text_message.h"
#include "simd/utf8_valid.h"

bibconv_converter *bc_find_raw_decoder(bc_reader *reader, const char *encoding) {
    static const bibconv_options options = {.on_error = BIBCONV_REPLACE, .keep_bom = true};
    if (strcmp(reader->decoder_name, encoding) != 0) {
        bibconv_close(reader->decoder);
        bibconv_status status =
            bibconv_open_with(&reader->decoder, reader->registry, encoding, "utf-8", &options);
        reader->scratch.failed |= status == BIBCONV_NO_MEMORY;
        snprintf(reader->decoder_name, sizeof reader->decoder_name, "%s",
                 status == BIBCONV_NO_MEMORY ? "" : encoding);
    }
    return reader->decoder;
}

/* Whether UTF-8 shows what a wrong code page of Latin letters gives: C1 controls other than those
 * that MARC uses, or a word of nothing but accented letters. */
static bool looks_misread(const bc_buffer *text) {
    enum {
        LONGEST_ACCENTED_RUN = 3
    };
    size_t run = 0;
    for (size_t at = 0; at + 1 < text->size && run <= LONGEST_ACCENTED_RUN; at++) {
        uint8_t lead = text->bytes[at];
        uint8_t next = text->bytes[at + 1];
        if (lead == 0xC2 && next < 0xA0 && strchr("\x88\x89\x98\x9C", next) == NULL) {
            return true;
        }
        run = lead == 0xC3 ? run + 1 : bc_utf8_continues(lead) ? run : 0;
    }
    return run > LONGEST_ACCENTED_RUN;
}

/* Adds the start of the record, in UTF-8, to the reader's scratch. False if bytes were replaced. */
static bool decode_sample(bc_reader *reader, const bc_record *record, const char *encoding) {
    enum {
        SAMPLE_SIZE = 256 * 1024
    };
    bibconv_converter *decoder = bc_find_raw_decoder(reader, encoding);
    return decoder != NULL &&
           bc_decode_raw_text(decoder, record->input, bc_least(record->input_size, SAMPLE_SIZE),
                              &reader->scratch);
}

bibconv_detection bc_detect_raw_text(bc_reader *reader, const bc_record *record) {
    bibconv_detection found;
    reader->scratch.failed |=
        bibconv_detect(reader->registry, record->input, record->input_size, &found) != BIBCONV_OK;
    return found;
}

/* A record alone says little, so a declaration is questioned only where it plainly fails. Returns
 * whether the encoding in *found gives another text. */
static bool contests_declaration(bc_reader *reader, const bc_record *record,
                                 bibconv_detection *found) {
    bc_buffer *samples = &reader->scratch;
    samples->size = 0;
    if (decode_sample(reader, record, record->stated_encoding) && !looks_misread(samples)) {
        return false;
    }
    size_t size = samples->size;
    *found = bc_detect_raw_text(reader, record);
    return decode_sample(reader, record, found->encoding) && !samples->failed &&
           (samples->size != 2 * size || memcmp(samples->bytes, samples->bytes + size, size) != 0);
}

/* Whether it has bytes that are C1 controls in Latin-1, and none that opens a MARC pair of those.
 */
static bool has_windows_bytes(const bc_reader *reader, const bc_record *record, size_t *first) {
    size_t size = record->input_size;
    *first = reader->scans->find_masked(record->input, size, 0xE0, 0x80);
    return *first < size && memchr(record->input, 0x88, size) == NULL &&
           memchr(record->input, 0x98, size) == NULL &&
           bc_utf8_valid_prefix(reader->isa, record->input, size) != size;
}

void bc_state_declared_encoding(const bc_reader *reader, bc_record *record, const char *declared) {
    static const bc_fault windows = {
        BC_WRONG_LABEL, BIBCONV_RELABELLED,
        "the XML declaration says ISO-8859-1, but the text has bytes that are controls in that",
        "the declaration was taken to mean cp1252"};
    record->stated_encoding = *declared != '\0' ? declared : "utf-8";
    size_t first = 0;
    bc_name name;
    if (*declared != '\0' && reader->from == NULL && reader->detects &&
        has_windows_bytes(reader, record, &first) &&
        bc_name_parse(&name, reader->registry, declared) &&
        strcmp(name.canonical, "iso-8859-1") == 0) {
        record->stated_encoding = bc_cp1252_for_latin_1;
        bc_report_fault(record, &windows, first);
    }
}

bc_raw_decoding bc_choose_raw_decoding(bc_reader *reader, const bc_record *record) {
    bc_raw_decoding chosen = {0};
    size_t size = record->input_size;
    bool trusts_from = reader->from != NULL && !reader->detects;
    if (!trusts_from && bc_utf8_valid_prefix(reader->isa, record->input, size) == size) {
        return chosen;
    }
    const char *encoding = reader->from != NULL ? reader->from : record->stated_encoding;
    bool may_detect = reader->from == NULL && reader->detects;
    bool calls_for_utf8 = bc_is_stated_utf8(record);
    bibconv_detection found =
        may_detect && calls_for_utf8 ? bc_detect_raw_text(reader, record) : (bibconv_detection){0};
    if (may_detect && (calls_for_utf8 || contests_declaration(reader, record, &found))) {
        chosen.is_uncertain = found.certainty != BIBCONV_CERTAIN;
        encoding = calls_for_utf8 || !chosen.is_uncertain ? found.encoding : encoding;
        chosen.detected = encoding;
    }
    chosen.decoder = strcmp(encoding, "utf-8") != 0 ? bc_find_raw_decoder(reader, encoding) : NULL;
    return chosen;
}

bool bc_decode_raw_text(bibconv_converter *decoder, const uint8_t *bytes, size_t size,
                        bc_buffer *out) {
    uint64_t problems = bibconv_problem_count(decoder);
    for (bibconv_result done = {BIBCONV_OUTPUT_FULL, 0, 0}; done.status == BIBCONV_OUTPUT_FULL;) {
        size_t room = size + 2 * (size_t)BIBCONV_MIN_OUTPUT;
        uint8_t *space = bc_buffer_room(out, room);
        if (space == NULL) {
            bibconv_reset(decoder);
            return true;
        }
        done = bibconv_convert(decoder, bytes, size, space, room, true);
        out->size += done.written;
        bytes += done.read;
        size -= done.read;
    }
    return bibconv_problem_count(decoder) == problems;
}

void bc_report_raw_decoding(const bc_raw_decoding *decoding, bc_record *record) {
    static const bc_fault detected = {BC_WRONG_LABEL, BIBCONV_RELABELLED,
                                      "the text is not in the encoding that its file calls for",
                                      "it was read as "};
    static const bc_fault uncertain = {BC_UNCERTAIN_ENCODING, BIBCONV_NOTED,
                                       "the encoding of the text is uncertain",
                                       "check it, and give -f if it is not "};
    if (decoding->detected != NULL && (decoding->decoder != NULL || decoding->is_uncertain)) {
        size_t first = bc_skip_ascii(record->input, 0, record->input_size);
        bc_report_fault(record, decoding->is_uncertain ? &uncertain : &detected, first)->subject =
            decoding->detected;
    }
}
