#include "record/message.h"

#include "record/show.h"
#include "record/text_message.h"

/* A message, and all that it may speak of. */
typedef struct message {
    bc_buffer *out;
    const bc_record *record;
    const bc_conversion *conversion;
    const bc_finding *finding;
} message;

static size_t place_in_record(const message *said) {
    return (size_t)(said->finding->shown.offset - said->record->offset);
}

/* Adds `text`, and then what the record has around the finding. */
static void say_near(const message *said, const char *text) {
    const bc_charset *source = said->conversion->source;
    bc_buffer_add_text(said->out, text);
    bc_show_context(said->out, said->record->original, said->record->original_size,
                    place_in_record(said), source != NULL && source->is_utf8);
}

static void say_with_bytes(const message *said, const char *text) {
    bc_buffer_add_text(said->out, text);
    bc_show_bytes(said->out, said->finding->shown.bytes, said->finding->shown.byte_count);
}

static void say_wrong_number(const message *said, const char *what) {
    const bc_finding *finding = said->finding;
    if (finding->stated == BC_NOT_A_NUMBER) {
        bc_buffer_print(said->out, "%s is not a number; it should be %zu", what, finding->actual);
    } else {
        bc_buffer_print(said->out, "%s says %zu but is %zu", what, finding->stated,
                        finding->actual);
    }
}

static void say_wrong_directory(const message *said) {
    if (said->finding->stated == said->finding->actual) {
        bc_buffer_add_text(said->out, "the directory gives the field a wrong start");
    } else {
        say_wrong_number(said, "the field length in the directory");
    }
}

static void say_bad_leader(const message *said) {
    if (said->finding->shown.byte_count == 0) {
        bc_buffer_print(said->out, "the leader has %zu bytes instead of %zu", said->finding->actual,
                        said->finding->stated);
    } else {
        bc_buffer_print(said->out, "leader/%02zu", place_in_record(said));
        say_with_bytes(said, " is not valid");
    }
}

static void say_truncated(const message *said) {
    bc_buffer_print(said->out, "the record is truncated after %zu bytes", said->finding->actual);
    if (said->finding->stated != BC_NOT_A_NUMBER) {
        bc_buffer_print(said->out, " of %zu", said->finding->stated);
    }
    bc_buffer_add_text(said->out, "; the file was probably cut short");
}

static void say_too_long(const message *said, const char *what) {
    bc_buffer_print(said->out,
                    "the %s is too long for %s (%zu bytes, at most %zu); "
                    "--output-format marcxml or json takes it whole",
                    what, said->finding->subject, said->finding->actual, said->finding->stated);
}

static void say_unknown_label(const message *said) {
    bc_buffer_print(said->out, "%s declares a character set that is not known: \"",
                    said->conversion->dialect->label_place);
    bc_show(said->out, said->finding->shown.bytes, said->finding->shown.byte_count, false);
    bc_buffer_add_byte(said->out, '"');
}

static void say_no_label(const message *said) {
    const char *source = said->conversion->source->name.canonical;
    bc_buffer_print(said->out, "the record has no %s to declare its encoding; it was read as %s",
                    said->conversion->dialect->label_place, source);
    if (said->conversion->is_assumed) {
        bc_buffer_print(said->out, " (-f %s confirms that)", source);
    }
}

static void say(const message *said) {
    bc_buffer *out = said->out;
    const bc_finding *finding = said->finding;
    switch (finding->kind) {
    case BC_TEXT_PROBLEM:
    case BC_WRONG_LABEL:
    case BC_WRONG_ENCODING:
    case BC_UNCERTAIN_ENCODING:
    case BC_DOUBLE_ENCODED:
    case BC_MISREAD:
    case BC_WINDOWS_BYTES:
    case BC_LEFTOVER_CODE:
    case BC_ESCAPE_IN_UTF8:
        bc_say_text_finding(out, said->record, said->conversion, finding);
        break;
    case BC_PADDING:
        say_with_bytes(said, "a newline or padding that is no part of any field");
        break;
    case BC_WRONG_LENGTH:
        say_wrong_number(said, "the record length");
        break;
    case BC_WRONG_BASE:
        say_wrong_number(said, "the base address");
        break;
    case BC_WRONG_DIRECTORY:
        say_wrong_directory(said);
        break;
    case BC_BAD_LEADER:
        say_bad_leader(said);
        break;
    case BC_MISSING_TERMINATOR:
        bc_buffer_print(out, "the %s terminator is missing", finding->subject);
        break;
    case BC_STRAY_SEPARATOR:
        say_with_bytes(said, "a terminator inside a field");
        say_near(said, "");
        break;
    case BC_STRAY_DATA:
        bc_buffer_print(out, "%zu", finding->actual);
        say_near(said, " bytes belong to no field");
        break;
    case BC_BAD_DIRECTORY:
        bc_buffer_print(out,
                        "the directory cannot be matched to the fields (%zu entries, %zu fields)",
                        finding->stated, finding->actual);
        break;
    case BC_TRUNCATED:
        say_truncated(said);
        break;
    case BC_NOT_A_RECORD:
        bc_buffer_print(out, "%zu", finding->actual);
        say_near(said, " bytes are not a record");
        break;
    case BC_OVER_LIMIT:
        bc_buffer_print(out, "the record is over the size limit of %d MB",
                        BIBCONV_MAX_RECORD / (1024 * 1024));
        break;
    case BC_RECORD_TOO_LONG:
        say_too_long(said, "record");
        break;
    case BC_FIELD_TOO_LONG:
        say_too_long(said, "field");
        break;
    case BC_STALE_066:
        bc_buffer_add_text(out, "field 066 lists MARC-8 sets in a UTF-8 record, and is removed");
        break;
    case BC_UNKNOWN_LABEL:
        say_unknown_label(said);
        break;
    case BC_NO_LABEL:
        say_no_label(said);
        break;
    case BC_UNCLOSED_ESCAPE:
        say_near(said, "a subfield ends with no escape back to ASCII, so what follows may be "
                       "misread; a letter may have been turned into the delimiter");
        break;
    case BC_BAD_SUBFIELD_CODE:
        say_with_bytes(said, "a subfield code that is not ASCII");
        say_near(said, "");
        break;
    case BC_NO_SUBFIELD_CODE:
        say_near(said, "text before the first subfield is given a blank code");
        break;
    case BC_NOT_XML:
        bc_buffer_print(out, "XML cannot carry U+%04X", finding->shown.code_point);
        say_near(said, "");
        bc_buffer_add_text(out, "; --output-format json can");
        break;
    }
}

void bc_say_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                    const bc_finding *finding) {
    say(&(message){out, record, conversion, finding});
}
