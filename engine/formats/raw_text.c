#include "formats/raw_text.h"

#include <stdio.h>

#include "detect/sample.h"
#include "simd/utf8_valid.h"

/* NULL if the name is unknown. */
static bibconv_converter *find_decoder(bc_reader *reader, const char *encoding) {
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

bc_raw_decoding bc_choose_raw_decoding(bc_reader *reader, const bc_record *record) {
    bc_raw_decoding chosen = {0};
    size_t size = record->input_size;
    bool trusts_from = reader->from != NULL && !reader->detects;
    if (!trusts_from && bc_utf8_valid_prefix(reader->isa, record->input, size) == size) {
        return chosen;
    }
    const char *encoding = reader->from != NULL ? reader->from : record->stated_encoding;
    if (reader->from == NULL && reader->detects && bc_is_stated_utf8(record)) {
        bibconv_detection found;
        reader->scratch.failed |=
            bibconv_detect(reader->registry, record->input, size, &found) != BIBCONV_OK;
        encoding = chosen.detected = found.encoding;
        chosen.is_uncertain = found.certainty != BIBCONV_CERTAIN;
    }
    chosen.decoder = strcmp(encoding, "utf-8") != 0 ? find_decoder(reader, encoding) : NULL;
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
                                      "the text is not the UTF-8 that its form calls for",
                                      "it was read as "};
    static const bc_fault uncertain = {BC_UNCERTAIN_ENCODING, BIBCONV_NOTED,
                                       "the text is not UTF-8, and its encoding is uncertain",
                                       "check it, and give -f if it is not "};
    if (decoding->decoder != NULL && decoding->detected != NULL) {
        size_t first = bc_skip_ascii(record->input, 0, record->input_size);
        bc_report_fault(record, decoding->is_uncertain ? &uncertain : &detected, first)->subject =
            decoding->detected;
    }
}
