#include "formats/mrk_mixed.h"

#include "base/utf8.h"

static const bc_fault undecodable = {
    BC_WRONG_ENCODING, BIBCONV_REPLACED,
    "the field mixes names of MARC-8 with other letters, and some of it cannot be read",
    "correct it, or give the encoding of the letters with -f"};

static bool is_marc8(const bc_reader *reader, const char *encoding) {
    bc_name name;
    return bc_name_parse(&name, reader->registry, encoding) &&
           strcmp(name.canonical, "marc-8") == 0;
}

/* A record alone says little, and most editors save Windows-1252. Few save MARC-8, and the bytes of
 * Windows-1252 often read well in that. */
static bc_raw_decoding detect_letters(const bc_builder *builder) {
    static const char usual[] = "cp1252";
    bibconv_detection found = bc_detect_raw_text(builder->reader, builder->record);
    bool is_certain = found.certainty == BIBCONV_CERTAIN;
    bool may_be_usual = strcmp(found.encoding, "utf-8") == 0 ||
                        (!is_certain && found.rival != NULL && strcmp(found.rival, usual) == 0);
    return (bc_raw_decoding){.detected = may_be_usual ? usual : found.encoding,
                             .is_uncertain = !is_certain || may_be_usual ||
                                             is_marc8(builder->reader, found.encoding)};
}

void bc_open_mixed_text(bc_mixed_text *mixed, bc_builder *builder, bool is_valid_utf8) {
    static const bibconv_options options = {.on_error = BIBCONV_REPLACE};
    bc_reader *reader = builder->reader;
    bool is_utf8 = is_valid_utf8 && (reader->from == NULL || reader->detects);
    const char *encoding = is_utf8 ? "utf-8" : reader->from;
    if (encoding == NULL && reader->detects) {
        mixed->letters = detect_letters(builder);
        encoding = mixed->letters.detected;
    }
    if (encoding == NULL || is_marc8(reader, encoding)) {
        return;
    }
    mixed->letters.decoder = bc_find_raw_decoder(reader, encoding);
    reader->scratch.failed |= mixed->letters.decoder != NULL &&
                              bibconv_open_with(&mixed->marc8, reader->registry, "marc-8", "utf-8",
                                                &options) != BIBCONV_OK;
}

/* Moves what was added from `start` on into the copy, as UTF-8. */
static void take_decoded(bc_mixed_text *mixed, bc_builder *builder, bibconv_converter *decoder,
                         size_t start, const uint8_t *where) {
    const bc_buffer *text = builder->text;
    mixed->copy.size = 0;
    if (!text->failed &&
        !bc_decode_raw_text(decoder, text->bytes + start, text->size - start, &mixed->copy)) {
        bc_note_fault(builder, &undecodable, where);
    }
    bc_drop_text(builder, start);
    bc_mark_place(builder, where);
}

/* A reference is ASCII, and would be read as letters of any other set. */
static bool has_left_ascii(const bc_builder *builder) {
    const uint8_t *end = builder->text->bytes + builder->text->size;
    const uint8_t *escape = memrchr(builder->text->bytes + builder->parts_start, BC_ESCAPE,
                                    builder->text->size - builder->parts_start);
    if (escape == NULL) {
        return false;
    }
    size_t size = bc_size_between(escape, end);
    return !(size > 1 && escape[1] == 's') && !(size > 2 && memcmp(escape + 1, "(B", 2) == 0);
}

void bc_refer_to_letters(bc_mixed_text *mixed, bc_builder *builder, size_t start,
                         const uint8_t *where) {
    bc_buffer *text = builder->text;
    size_t size = text->size - start;
    if (text->failed ||
        builder->reader->scans->find_masked(text->bytes + start, size, 0x80, 0x80) == size) {
        return;
    }
    take_decoded(mixed, builder, mixed->letters.decoder, start, where);
    if (has_left_ascii(builder)) {
        bc_note_fault(builder, &undecodable, where);
    }
    const bc_buffer *letters = &mixed->copy;
    for (size_t at = 0; at < letters->size && !letters->failed; at += size) {
        size = bc_utf8_size(letters->bytes[at]);
        if (size == 1) {
            bc_buffer_add_byte(text, letters->bytes[at]);
        } else {
            bc_buffer_print(text, "&#x%04X;", bc_utf8_value(letters->bytes + at, size));
        }
    }
}

void bc_decode_mixed_field(bc_mixed_text *mixed, bc_builder *builder, size_t start,
                           const uint8_t *where) {
    take_decoded(mixed, builder, mixed->marc8, start, where);
    if (mixed->copy.size != 0) {
        bc_buffer_add(builder->text, mixed->copy.bytes, mixed->copy.size);
    }
}

void bc_close_mixed_text(bc_mixed_text *mixed, bc_builder *builder) {
    if (mixed->marc8 != NULL) {
        builder->record->stated_encoding = "utf-8";
        builder->record->is_decoded = true;
    }
    bc_report_raw_decoding(&mixed->letters, builder->record);
    builder->reader->scratch.failed |= mixed->copy.failed;
    bibconv_close(mixed->marc8);
    bc_buffer_free(&mixed->copy);
}
