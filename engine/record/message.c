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
    return said->finding->at;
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
    const bc_finding *finding = said->finding;
    if (finding->subject != NULL) {
        bc_buffer_print(said->out, "leader/%02zu gives %zu for %s, but the record has %zu",
                        place_in_record(said), finding->stated, finding->subject, finding->actual);
    } else if (finding->shown.byte_count == 0) {
        bc_buffer_print(said->out, "the leader has %zu bytes instead of %zu", finding->actual,
                        finding->stated);
    } else {
        bc_buffer_print(said->out, "leader/%02zu", place_in_record(said));
        say_with_bytes(said, " is not valid");
        if (finding->shown.byte_count > 1 || finding->shown.bytes[0] >= 0x80) {
            bc_buffer_add_text(said->out, "; look up the code that belongs there");
        }
    }
}

static void say_truncated(const message *said) {
    bc_buffer_print(said->out, "the record is truncated after %zu bytes", said->finding->actual);
    if (said->finding->stated != BC_NOT_A_NUMBER) {
        bc_buffer_print(said->out, " of %zu", said->finding->stated);
    }
    bc_buffer_add_text(said->out, "; the file was probably cut short, so copy or export it again");
}

static void say_folded(const message *said) {
    size_t count = said->finding->actual;
    bc_buffer_print(said->out,
                    "the record was broken into %zu lines, as by mail or a text editor, and they "
                    "were joined again",
                    count + 1);
}

/* What the catalogue's keeper can do about text that is lost or out of place. */
static void say_check_source(const message *said) {
    bc_buffer_add_text(said->out, said->finding->shown.action == BIBCONV_REJECTED
                                      ? "; export the record again"
                                      : "; it was kept as it is, so compare it with the catalogue "
                                        "that it came from");
}

static void say_changed_size(const message *said) {
    const bc_finding *finding = said->finding;
    bool is_short = finding->stated > finding->actual;
    size_t difference =
        is_short ? finding->stated - finding->actual : finding->actual - finding->stated;
    bc_buffer_print(
        said->out, "the %s is %zu byte%s %s than when it was written, so %s", finding->subject,
        difference, difference == 1 ? "" : "s", is_short ? "shorter" : "longer",
        is_short ? "text seems to be missing" : "text was added or has run in from another record");
    if (finding->shown.tag[0] != '\0') {
        say_near(said, "");
    }
    say_check_source(said);
}

static void say_bad_indicators(const message *said) {
    const bc_finding *finding = said->finding;
    if (finding->subject != NULL) {
        say_with_bytes(said, finding->subject);
    } else {
        bc_buffer_print(said->out, "the field has %zu indicator%s instead of %zu", finding->actual,
                        finding->actual == 1 ? "" : "s", finding->stated);
    }
    say_near(said, "");
    bc_buffer_add_text(said->out, "; correct the start of the field in a record editor");
}

static void say_no_delimiter(const message *said) {
    say_near(said, "the field has no subfield delimiter");
    if (said->finding->shown.byte_count != 0) {
        bc_buffer_print(said->out,
                        "; \"%c\" seems to stand for it and was kept as text, so export "
                        "the record again with real delimiters (byte 1F)",
                        said->finding->shown.bytes[0]);
    } else {
        bc_buffer_add_text(said->out, "; give its text a subfield code in a record editor");
    }
}

static void say_too_long(const message *said, const char *what) {
    bc_buffer_print(said->out,
                    "the %s is too long for %s (%zu bytes, at most %zu); "
                    "--output-format marcxml or json takes it whole",
                    what, said->finding->subject, said->finding->actual, said->finding->stated);
}

static void say_unknown_label(const message *said) {
    const bc_finding *finding = said->finding;
    const bc_conversion *conversion = said->conversion;
    bc_buffer_print(said->out, "%s declares a character set that is not known: \"",
                    finding->subject != NULL ? finding->subject : conversion->dialect->label_place);
    bc_show(said->out, finding->shown.bytes, finding->shown.byte_count, false);
    bc_buffer_print(said->out, "\"; the text was read as %s, so check its letters",
                    conversion->is_ascii ? "ascii" : conversion->source->name.canonical);
}

static void say_no_label(const message *said) {
    const char *source = said->conversion->source->name.canonical;
    bc_buffer_print(said->out, "the record has no %s to declare its encoding; it was read as %s",
                    said->conversion->dialect->label_place, source);
    if (said->conversion->is_assumed) {
        bc_buffer_print(said->out, " (-f %s confirms that)", source);
    }
}

static void say_over_limit(const message *said) {
    const size_t megabyte = (size_t)1024 * 1024;
    if (said->finding->stated == 0) {
        bc_buffer_print(said->out, "the record is over the size limit of %zu MB",
                        (size_t)BIBCONV_MAX_RECORD / megabyte);
    } else {
        bc_buffer_print(said->out,
                        "the record has so many fields, or its text grows so much, that it is over "
                        "the size limit of %zu MB while it is converted",
                        said->finding->stated / megabyte);
    }
    bc_buffer_add_text(said->out, "; split it in the catalogue that it came from");
}

static void say_not_in_form(const message *said) {
    bc_buffer_print(said->out, "the output format cannot hold %s", said->finding->subject);
    if (said->finding->shown.tag[0] != '\0') {
        say_near(said, "");
    } else {
        bc_buffer_print(said->out, " (\"%.*s\")", BC_LEADER_SIZE,
                        (const char *)said->record->leader);
    }
    bc_buffer_print(said->out, "; --output-format %s can", said->finding->better_form);
}

static void say_outside_schema(const message *said) {
    const bc_finding *finding = said->finding;
    bc_buffer_print(said->out, "the XML schema does not allow %s", finding->subject);
    if (finding->shown.tag[0] != '\0') {
        say_near(said, "");
    } else {
        bc_buffer_print(said->out, " (\"%.*s\", from position %02zu)", BC_LEADER_SIZE,
                        (const char *)said->record->leader, finding->at);
    }
    bc_buffer_print(said->out, "; the record is written as it is, and --output-format %s fits it",
                    finding->better_form);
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
    case BC_BAD_SYNTAX:
    case BC_TOO_DEEP:
    case BC_NO_LEADER:
    case BC_BAD_TAG:
    case BC_UNTAGGED_LINE:
    case BC_UNKNOWN_ENTITY:
    case BC_UNKNOWN_MNEMONIC:
    case BC_EMPTY_RECORD:
        break; /* these are always faults */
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
        bc_buffer_add_text(out, "; check whether a letter belongs there");
        break;
    case BC_STRAY_DATA:
        bc_buffer_print(out, "%zu", finding->actual);
        say_near(said, " bytes belong to no field");
        bc_buffer_add_text(out, "; check whether the record lacks a field");
        break;
    case BC_BAD_DIRECTORY:
        bc_buffer_print(out,
                        "the directory cannot be matched to the fields (%zu entries, %zu fields); "
                        "export the record again",
                        finding->stated, finding->actual);
        break;
    case BC_TRUNCATED:
        say_truncated(said);
        break;
    case BC_NOT_A_RECORD:
        bc_buffer_print(out, "%zu", finding->actual);
        say_near(said, " bytes are not a record");
        bc_buffer_add_text(out, "; check whether a record is missing here");
        break;
    case BC_OVER_LIMIT:
        say_over_limit(said);
        break;
    case BC_RECORD_TOO_LONG:
        say_too_long(said, "record");
        break;
    case BC_FIELD_TOO_LONG:
        say_too_long(said, "field");
        break;
    case BC_FOLDED_LINES:
        say_folded(said);
        break;
    case BC_MISSING_TEXT:
    case BC_EXTRA_TEXT:
        say_changed_size(said);
        break;
    case BC_FUSED_RECORDS:
        say_near(said, "the start of one record seems to be joined to the end of another");
        say_check_source(said);
        break;
    case BC_BAD_INDICATORS:
        say_bad_indicators(said);
        break;
    case BC_NO_DELIMITER:
        say_no_delimiter(said);
        break;
    case BC_BAD_CODED_DATA:
        say_near(said, "the coded data has a letter or accent that is not ASCII");
        bc_buffer_print(out,
                        "; it would have moved the label in %s, so look up the code that belongs "
                        "there",
                        said->conversion->dialect->label_place);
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
        bc_buffer_add_text(out, "; check the next subfield");
        break;
    case BC_BAD_SUBFIELD_CODE:
        say_with_bytes(said, "a subfield code that is not ASCII");
        say_near(said, "");
        bc_buffer_add_text(out, "; the code may be missing, so check the subfield");
        break;
    case BC_NO_SUBFIELD_CODE:
        say_near(said, "text before the first subfield is given a blank code");
        break;
    case BC_NOT_XML:
        bc_buffer_print(out, "XML cannot carry U+%04X", finding->shown.code_point);
        say_near(said, "");
        bc_buffer_add_text(out, "; --output-format json can");
        break;
    case BC_NOT_IN_FORM:
        say_not_in_form(said);
        break;
    case BC_OUTSIDE_SCHEMA:
        say_outside_schema(said);
        break;
    }
}

static void say_fault(bc_buffer *out, const bc_record *record, const bc_finding *finding) {
    bc_buffer_add_text(out, finding->fault->seen);
    if (record->input_size != 0) {
        bc_show_line_context(out, record->input, record->input_size, finding->at);
    }
    bc_buffer_print(out, "; %s%s", finding->fault->advice,
                    finding->subject != NULL ? finding->subject : "");
}

void bc_say_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                    const bc_finding *finding) {
    if (finding->fault != NULL) {
        say_fault(out, record, finding);
        return;
    }
    /* A message quotes the original, which may lack some bytes of the input. */
    bc_finding placed = *finding;
    placed.shown.offset = record->offset + finding->at;
    say(&(message){out, record, conversion, &placed});
}
