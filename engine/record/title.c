#include "record/title.h"

#include <stdio.h>

#include "base/utf8.h"
#include "record/show.h"

enum {
    MAX_TITLE = 60, /* characters: a spreadsheet makes a column as wide as its longest cell */
    DECODED_ROOM = 1024,
    MAX_READ = 4096 /* bytes of the field that are looked at */
};

static const bc_field *find_title_field(const bc_record *record, const char *tags) {
    while (*tags != '\0') {
        size_t size = strcspn(tags, " ");
        for (size_t i = 0; i < record->field_count; i++) {
            if (memcmp(record->fields[i].tag, tags, size) == 0) {
                return &record->fields[i];
            }
        }
        tags += size + (tags[size] == ' ');
    }
    return NULL;
}

/* Another target may lack the very letters that a finding is about, so then the original is read.
 */
static bc_field readable_field(const bc_record *record, const bc_field *converted,
                               const bc_conversion *conversion) {
    bc_field field = *converted;
    if (!conversion->target->is_utf8) {
        size_t room = record->original_size - bc_least(field.origin, record->original_size);
        field.text = record->original + record->original_size - room;
        const uint8_t *end = memchr(field.text, BC_FIELD_END, room);
        field.size = (uint32_t)(end != NULL ? (size_t)(end - field.text) : room);
    }
    field.size = (uint32_t)bc_least(field.size, MAX_READ);
    return field;
}

static bibconv_status open_decoder(bc_title_reader *reader, const bibconv_registry *registry,
                                   const bc_charset *charset) {
    const char *name = charset->starts_with_other_sets ? "marc-8" : charset->name.canonical;
    if (reader->decoder != NULL && strcmp(reader->encoding, name) == 0) {
        return BIBCONV_OK;
    }
    bibconv_close(reader->decoder);
    snprintf(reader->encoding, sizeof reader->encoding, "%s", name);
    bibconv_options options = {.on_error = BIBCONV_REPLACE, .normalize = BIBCONV_NFC};
    options.kernel = "scalar";
    return bibconv_open_with(&reader->decoder, registry, name, "utf-8", &options);
}

typedef struct title {
    bc_buffer *out;
    size_t length; /* in characters; over MAX_TITLE once it has been cut */
} title;

static void add_character(title *shown, const void *bytes, size_t size) {
    if (shown->length < MAX_TITLE) {
        bc_buffer_add(shown->out, bytes, size);
    } else if (shown->length == MAX_TITLE) {
        bc_buffer_add_text(shown->out, "…");
    }
    shown->length++;
}

/* Leaves out what does not print, such as the controls around an article that is not sorted. */
static void add_subfield(title *shown, bibconv_converter *decoder, const uint8_t *text,
                         size_t size) {
    uint8_t decoded[DECODED_ROOM];
    bibconv_reset(decoder);
    size_t written = bibconv_convert(decoder, text, size, decoded, sizeof decoded, true).written;
    bool needs_blank = true;
    for (size_t at = 0, length = 0; at < written; at += length) {
        length = bc_utf8_size(decoded[at]);
        if (decoded[at] <= ' ') {
            needs_blank = true;
        } else if (bc_can_show(bc_utf8_value(decoded + at, length))) {
            if (needs_blank && shown->length != 0) {
                add_character(shown, " ", 1);
            }
            add_character(shown, decoded + at, length);
            needs_blank = false;
        }
    }
}

void bc_add_title(bc_buffer *out, bc_title_reader *reader, const bibconv_registry *registry,
                  const bc_record *record, const bc_conversion *conversion) {
    const bc_dialect *dialect = conversion->dialect;
    const bc_field *found = dialect != NULL ? find_title_field(record, dialect->title_tags) : NULL;
    if (found == NULL) {
        return;
    }
    const bc_charset *charset =
        conversion->target->is_utf8 ? conversion->target : conversion->source;
    bibconv_status status = open_decoder(reader, registry, charset);
    if (status != BIBCONV_OK) {
        out->failed |= status == BIBCONV_NO_MEMORY;
        return;
    }
    const bc_field field = readable_field(record, found, conversion);
    title shown = {out, 0};
    size_t at = bc_next_delimiter(&field, 0);
    /* Most fields of MAB2 have their text before any subfield. */
    if (at > record->indicator_count) {
        add_subfield(&shown, reader->decoder, field.text + record->indicator_count,
                     at - record->indicator_count);
    }
    for (size_t end = 0; at < field.size; at = end) {
        end = bc_next_delimiter(&field, at + 1);
        size_t text = at + 1 + record->code_size;
        if (text < end && strchr(dialect->title_codes, field.text[at + 1]) != NULL) {
            add_subfield(&shown, reader->decoder, field.text + text, end - text);
        }
    }
}

void bc_title_reader_close(bc_title_reader *reader) {
    bibconv_close(reader->decoder);
}
