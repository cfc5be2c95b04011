/* Keeping what was found in a record, and putting it into words when someone asks. */
#include "record/record.h"
#include "record/show.h"

enum {
    MAX_FINDINGS = 1000, /* in one record; later ones are counted with the last of their kind */
    MAX_ID = 64
};

static const char *const kind_names[] = {
    [BC_TEXT_PROBLEM] = "",
    [BC_PADDING] = "padding",
    [BC_WRONG_LENGTH] = "wrong-length",
    [BC_WRONG_BASE] = "wrong-base-address",
    [BC_WRONG_DIRECTORY] = "wrong-directory",
    [BC_BAD_LEADER] = "bad-leader",
    [BC_MISSING_TERMINATOR] = "missing-terminator",
    [BC_STRAY_SEPARATOR] = "stray-separator",
    [BC_STRAY_DATA] = "stray-data",
    [BC_BAD_DIRECTORY] = "bad-directory",
    [BC_TRUNCATED] = "truncated",
    [BC_NOT_A_RECORD] = "not-a-record",
    [BC_OVER_LIMIT] = "over-size-limit",
    [BC_RECORD_TOO_LONG] = "record-too-long",
    [BC_FIELD_TOO_LONG] = "field-too-long",
    [BC_WRONG_LABEL] = "wrong-label",
    [BC_STALE_066] = "stale-066",
    [BC_UNKNOWN_LABEL] = "unknown-label",
    [BC_NO_LABEL] = "no-label",
    [BC_WRONG_ENCODING] = "wrong-encoding",
    [BC_DOUBLE_ENCODED] = "double-encoded",
    [BC_ESCAPE_IN_UTF8] = "escape-in-utf-8",
    [BC_UNCLOSED_ESCAPE] = "unclosed-escape",
    [BC_BAD_SUBFIELD_CODE] = "bad-subfield-code",
    [BC_NO_SUBFIELD_CODE] = "no-subfield-code",
    [BC_NOT_XML] = "not-xml",
};

static void name_place(const bc_record *record, bibconv_finding *shown, const bc_field *field,
                       size_t at) {
    const uint8_t *bytes = record->shown.original;
    memcpy(shown->tag, field->entry, BC_TAG_SIZE);
    if (at <= field->origin || at > record->shown.original_size) {
        return;
    }
    const uint8_t *delimiter = memrchr(bytes + field->origin, BC_DELIMITER, at - field->origin);
    for (size_t i = 0;
         delimiter != NULL && i < record->layout.code_size && i + 1 < sizeof shown->subfield &&
         delimiter + 1 + i < bytes + at && bc_is_printable(delimiter[1 + i]);
         i++) {
        shown->subfield[i] = (char)delimiter[1 + i];
    }
}

/* Counts a finding with an earlier one, if the record has very many. */
static bool merge(bc_record *record, const char *name, bibconv_action action) {
    for (size_t i = bc_finding_count(record); i >= MAX_FINDINGS; i--) {
        bibconv_finding *earlier = &bc_finding_at(record, i - 1)->shown;
        if (earlier->kind == name && earlier->action == action) {
            earlier->count++;
            return true;
        }
    }
    return false;
}

static bc_finding *add(bc_record *record, const char *name, bibconv_action action,
                       const bc_field *field, size_t at) {
    bc_finding *finding = merge(record, name, action)
                              ? NULL
                              : (bc_finding *)bc_buffer_room(&record->findings, sizeof *finding);
    if (finding == NULL) {
        return &record->unkept_finding;
    }
    record->findings.size += sizeof *finding;
    *finding = (bc_finding){.shown = {.kind = name,
                                      .action = action,
                                      .count = 1,
                                      .offset = record->shown.offset + at,
                                      .code_point = BIBCONV_NO_CODE_POINT}};
    if (field != NULL) {
        name_place(record, &finding->shown, field, at);
    }
    return finding;
}

bc_finding *bc_report(bc_record *record, bc_finding_kind kind, bibconv_action action,
                      const bc_field *field, size_t at, size_t size) {
    bc_finding *finding = add(record, kind_names[kind], action, field, at);
    bibconv_finding *shown = &finding->shown;
    size_t left = at < record->shown.original_size ? record->shown.original_size - at : 0;
    size = size < left ? size : left;
    finding->kind = kind;
    shown->byte_count = (uint32_t)(size < sizeof shown->bytes ? size : sizeof shown->bytes);
    if (size != 0) {
        memcpy(shown->bytes, record->shown.original + at, shown->byte_count);
    }
    return finding;
}

void bc_report_numbers(bc_record *record, bc_finding_kind kind, bibconv_action action,
                       const bc_field *field, size_t at, size_t stated, size_t actual) {
    bc_finding *finding = bc_report(record, kind, action, field, at, 0);
    finding->stated = stated;
    finding->actual = actual;
}

void bc_report_problem(bc_record *record, const bibconv_problem *problem, const bc_field *field,
                       size_t at) {
    bc_finding *finding =
        add(record, bc_problem_name(problem->kind), bc_action_of(problem->action), field, at);
    finding->kind = BC_TEXT_PROBLEM;
    finding->problem = problem->kind;
    finding->shown.code_point = problem->code_point;
    finding->shown.byte_count = problem->byte_count;
    memcpy(finding->shown.bytes, problem->bytes, sizeof problem->bytes);
}

static void say_stated(bc_buffer *out, const char *what, const bc_finding *finding) {
    if (finding->stated == BC_NOT_A_NUMBER) {
        bc_buffer_print(out, "%s is not a number; it should be %zu", what, finding->actual);
    } else {
        bc_buffer_print(out, "%s says %zu but is %zu", what, finding->stated, finding->actual);
    }
}

static void say_bytes(bc_buffer *out, const char *what, const bibconv_finding *shown) {
    bc_buffer_print(out, "%s (%s ", what, shown->byte_count == 1 ? "byte" : "bytes");
    bc_show_hex(out, shown->bytes, shown->byte_count);
    bc_buffer_add_byte(out, ')');
}

static void say_context(bc_record *record, const bibconv_finding *shown) {
    bc_show_context(&record->message, record->shown.original, record->shown.original_size,
                    (size_t)(shown->offset - record->shown.offset),
                    record->source != NULL && record->source->is_utf8);
}

static void say_structure(bc_record *record, const bc_finding *finding) {
    bc_buffer *out = &record->message;
    const bibconv_finding *shown = &finding->shown;
    switch (finding->kind) {
    case BC_PADDING:
        say_bytes(out, "a newline or padding that is no part of any field", shown);
        break;
    case BC_WRONG_LENGTH:
        say_stated(out, "the record length", finding);
        break;
    case BC_WRONG_BASE:
        say_stated(out, "the base address", finding);
        break;
    case BC_WRONG_DIRECTORY:
        if (finding->stated == finding->actual) {
            bc_buffer_add_text(out, "the directory gives the field a wrong start");
        } else {
            say_stated(out, "the field length in the directory", finding);
        }
        break;
    case BC_BAD_LEADER:
        if (shown->byte_count == 0) {
            bc_buffer_print(out, "the leader has %zu bytes instead of 24", finding->actual);
        } else {
            bc_buffer_print(out, "leader/%02u", (unsigned)(shown->offset - record->shown.offset));
            say_bytes(out, " is not valid", shown);
        }
        break;
    case BC_MISSING_TERMINATOR:
        bc_buffer_print(out, "the %s terminator is missing",
                        finding->stated == BC_RECORD_END ? "record" : "last field");
        break;
    case BC_STRAY_SEPARATOR:
        say_bytes(out, "a terminator inside a field", shown);
        say_context(record, shown);
        break;
    case BC_STRAY_DATA:
        bc_buffer_print(out, "%zu bytes belong to no field", finding->actual);
        say_context(record, shown);
        break;
    case BC_BAD_DIRECTORY:
        bc_buffer_print(out,
                        "the directory cannot be matched to the fields (%zu entries, %zu fields)",
                        finding->stated, finding->actual);
        break;
    case BC_TRUNCATED:
        bc_buffer_print(out, "the record is truncated after %zu bytes", finding->actual);
        if (finding->stated != BC_NOT_A_NUMBER) {
            bc_buffer_print(out, " of %zu", finding->stated);
        }
        bc_buffer_add_text(out, "; the file was probably cut short");
        break;
    case BC_NOT_A_RECORD:
        bc_buffer_print(out, "%zu bytes are not a record", finding->actual);
        say_context(record, shown);
        break;
    case BC_OVER_LIMIT:
        bc_buffer_print(out, "the record is over the size limit of %d MB",
                        BIBCONV_MAX_RECORD >> 20);
        break;
    default:
        bc_buffer_print(out,
                        "the %s is too long for %s (%zu bytes, at most %zu); "
                        "--output-format marcxml or json takes it whole",
                        finding->kind == BC_FIELD_TOO_LONG ? "field" : "record",
                        record->dialect == BC_MAB2 ? "MAB2" : "ISO 2709", finding->actual,
                        finding->stated);
    }
}

static void say_problem(bc_record *record, const bc_finding *finding) {
    const bibconv_finding *shown = &finding->shown;
    bibconv_problem problem = {
        .kind = finding->problem, .code_point = shown->code_point, .byte_count = shown->byte_count};
    memcpy(problem.bytes, shown->bytes, sizeof problem.bytes);
    bc_show_problem(&record->message, &problem, record->source->name.canonical,
                    record->codecs.target.name.canonical);
    say_context(record, shown);
    if (problem.kind == BIBCONV_UNENCODABLE && shown->action != BIBCONV_TRANSLITERATED &&
        record->codecs.target.name.kind == BC_NAME_COMPILED) {
        bc_buffer_add_text(&record->message, "; --references would keep it");
    }
}

static void say_label(bc_record *record, const bc_finding *finding) {
    bc_buffer *out = &record->message;
    const char *place = record->dialect == BC_MARC21 ? "leader/09"
                        : record->dialect == BC_MAB2 ? "030/3"
                                                     : "100$a";
    const char *source = record->source != NULL ? record->source->name.canonical : "";
    switch (finding->kind) {
    case BC_WRONG_LABEL:
        bc_buffer_print(out, "the label in %s declares %s, but the text was read as %s", place,
                        record->declared != NULL ? record->shown.declared : "no encoding", source);
        break;
    case BC_STALE_066:
        bc_buffer_add_text(out, "field 066 lists MARC-8 sets in a UTF-8 record, and is removed");
        break;
    case BC_UNKNOWN_LABEL:
        bc_buffer_add_text(out, "100$a declares a character set that is not known: \"");
        bc_show(out, finding->shown.bytes, finding->shown.byte_count, false);
        bc_buffer_add_byte(out, '"');
        break;
    default:
        bc_buffer_print(out, "the record has no %s to declare its encoding; it was read as %s",
                        record->dialect == BC_OTHER_ISO2709 ? "label" : place, source);
        if (record->source != NULL && !record->source->is_utf8 && !record->codecs.has_given) {
            bc_buffer_print(out, " (-f %s confirms that)", source);
        }
    }
}

static void say_text(bc_record *record, const bc_finding *finding) {
    bc_buffer *out = &record->message;
    const bibconv_finding *shown = &finding->shown;
    switch (finding->kind) {
    case BC_WRONG_ENCODING:
        bc_buffer_print(out, "the text does not read well as %s", record->source->name.canonical);
        break;
    case BC_DOUBLE_ENCODED:
        bc_buffer_add_text(out, BC_DOUBLE_ENCODING_TEXT);
        break;
    case BC_ESCAPE_IN_UTF8:
        bc_buffer_add_text(out, "an escape sequence in UTF-8 text, left by an earlier conversion");
        break;
    case BC_UNCLOSED_ESCAPE:
        bc_buffer_add_text(out, "a subfield ends with no escape back to ASCII, so what follows may "
                                "be misread; a letter may have been turned into the delimiter");
        break;
    case BC_BAD_SUBFIELD_CODE:
        say_bytes(out, "a subfield code that is not ASCII", shown);
        break;
    case BC_NO_SUBFIELD_CODE:
        bc_buffer_add_text(out, "text before the first subfield is given a blank code");
        break;
    default:
        bc_buffer_print(out, "XML cannot carry U+%04X", shown->code_point);
    }
    say_context(record, shown);
    if (finding->kind == BC_NOT_XML) {
        bc_buffer_add_text(out, "; --output-format json can");
    }
}

const bibconv_finding *bibconv_record_finding(const bibconv_record *record, size_t index) {
    return index < record->finding_count ? &bc_finding_at((const bc_record *)record, index)->shown
                                         : NULL;
}

const char *bibconv_record_message(const bibconv_record *record, size_t index) {
    if (index >= record->finding_count) {
        return NULL;
    }
    bc_record *own = (bc_record *)record;
    const bc_finding *finding = bc_finding_at(own, index);
    bc_buffer_clear(&own->message);
    if (finding->kind == BC_TEXT_PROBLEM) {
        say_problem(own, finding);
    } else if (finding->kind < BC_WRONG_LABEL) {
        say_structure(own, finding);
    } else if (finding->kind < BC_WRONG_ENCODING) {
        say_label(own, finding);
    } else {
        say_text(own, finding);
    }
    const char *better = finding->shown.suggestion;
    if (better != NULL) {
        bc_show_suggestion(&own->message, better);
    }
    return bc_buffer_string(&own->message);
}

/* Read from the original, so that a record that could not be parsed is named too: 001 comes first
 * if it is there at all. */
const char *bibconv_record_id(const bibconv_record *record) {
    bc_record *own = (bc_record *)record;
    const uint8_t *end = record->original + record->original_size;
    const uint8_t *text = NULL;
    for (size_t i = own->field_count; i-- > 0;) {
        text = bc_has_tag(&own->fields[i], "001") ? record->original + own->fields[i].origin : text;
    }
    if (own->field_count == 0 && record->number != 0 &&
        record->original_size > BC_LEADER_SIZE + BC_TAG_SIZE &&
        memcmp(record->original + BC_LEADER_SIZE, "001", BC_TAG_SIZE) == 0) {
        text = own->dialect == BC_MAB2
                   ? record->original + BC_LEADER_SIZE + BC_TAG_SIZE
                   : memchr(record->original, BC_FIELD_END, record->original_size);
        text = text != NULL && own->dialect != BC_MAB2 ? text + 1 : text;
    }
    bc_buffer_clear(&own->id);
    if (text != NULL) {
        text += own->dialect == BC_MAB2 && text < end && *text != BC_FIELD_END;
        size_t size = 0;
        while (size < MAX_ID && text + size < end && text[size] != BC_FIELD_END) {
            size++;
        }
        bc_show(&own->id, text, size, own->is_valid_utf8);
    }
    return bc_buffer_string(&own->id);
}
