#include "record/text_message.h"

#include "record/show.h"
#include "record/wording.h"

enum {
    MOST_STRETCHES = 64, /* that are tried for one in which two readings differ */
    STRETCH_REACH = 120
};

const char bc_cp1252_for_latin_1[] = "cp1252";

typedef struct stretch {
    const uint8_t *bytes;
    size_t size;
} stretch;

static size_t place_in_record(const bc_record *record, const bc_finding *finding) {
    return bc_least(finding->at, record->original_size);
}

/* The subfield or field that has original[at], or the part of it nearby from a blank on. */
static stretch stretch_at(const bc_record *record, size_t at) {
    const uint8_t *bytes = record->original;
    size_t start = at;
    while (start > 0 && bytes[start - 1] != BC_DELIMITER && bytes[start - 1] != BC_FIELD_END &&
           (at - start < BC_CONTEXT || record->has_shifts || bytes[start - 1] != ' ') &&
           at - start < STRETCH_REACH) {
        start--;
    }
    if (start > 0 && bytes[start - 1] == BC_DELIMITER) {
        start = bc_least(start + record->code_size, at);
    }
    /* MAB2 has each tag and indicator in front of the field's text. */
    if (record->family == BC_FAMILY_MAB &&
        (start <= BC_LEADER_SIZE || bytes[start - 1] == BC_FIELD_END)) {
        size_t field = start > BC_LEADER_SIZE ? start : BC_LEADER_SIZE;
        start = bc_least(field + BC_TAG_SIZE + record->indicator_count, at);
    }
    size_t end = at;
    while (end < record->original_size && end - at < STRETCH_REACH &&
           (bytes[end] < BC_RECORD_END || bytes[end] > BC_DELIMITER)) {
        end++;
    }
    return (stretch){bytes + start, end - start};
}

/* Finds the first words from `at` on that the two read differently, and puts them in `readings` as
 * two strings. `other` may be NULL. */
static void compare_readings(bc_buffer *readings, bc_detector *detector, const bc_record *record,
                             size_t at, bc_candidate *one, bc_candidate *other) {
    for (int tries = 0; tries < MOST_STRETCHES && at < record->original_size; tries++) {
        stretch words = stretch_at(record, at);
        if (bc_show_readings(readings, detector, words.bytes, words.size, one, other)) {
            return;
        }
        at = (size_t)(words.bytes - record->original) + words.size + 1;
        while (at < record->original_size && record->original[at] < 0x80 &&
               !bc_is_shift(record->original[at])) {
            at++;
        }
    }
}

static size_t first_telling_byte(const bc_record *record) {
    size_t at = BC_LEADER_SIZE;
    while (at < record->original_size && record->original[at] < 0x80 &&
           !bc_is_shift(record->original[at])) {
        at++;
    }
    return at;
}

/* Whether the record is XML whose declaration names an encoding that it was not read in. UTF-8 is
 * left out, since XML states that without any declaration too. */
static bool has_false_declaration(const bc_record *record, const bc_conversion *conversion,
                                  bc_name *stated) {
    return record->stated_encoding != NULL && record->input_size != 0 && *record->input == '<' &&
           bc_name_parse(stated, conversion->detector->registry, record->stated_encoding) &&
           stated->kind != BC_NAME_UTF8 && stated->kind != BC_NAME_WIDE &&
           strcmp(stated->canonical, conversion->source->name.canonical) != 0;
}

static void say_wrong_label(bc_buffer *out, const bc_record *record,
                            const bc_conversion *conversion, const bc_finding *finding) {
    bc_detector *detector = conversion->detector;
    bc_buffer readings = {0};
    if (finding->encoding != NULL) {
        bc_buffer_print(out, "the record is in %s, but this field was read as %s", finding->rival,
                        finding->encoding);
        compare_readings(&readings, detector, record, place_in_record(record, finding),
                         bc_candidate_named(detector, finding->encoding),
                         bc_candidate_named(detector, finding->rival));
    } else {
        const bc_name *declared = conversion->declared != NULL ? &conversion->declared->name : NULL;
        bc_name stated;
        if (has_false_declaration(record, conversion, &stated)) {
            declared = &stated;
            bc_buffer_print(out, "the XML declaration says %s",
                            record->stated_encoding == bc_cp1252_for_latin_1
                                ? "ISO-8859-1"
                                : record->stated_encoding);
        } else {
            bc_buffer_print(out, "the label in %s declares %s", conversion->dialect->label_place,
                            declared != NULL ? declared->canonical : "no encoding");
        }
        bc_buffer_print(out, ", but the text was read as %s", conversion->source->name.canonical);
        if (bc_prepare_detector(detector)) {
            compare_readings(&readings, detector, record, first_telling_byte(record),
                             bc_stated_candidate(detector, &conversion->source->name),
                             declared != NULL ? bc_stated_candidate(detector, declared) : NULL);
        }
    }
    bc_say_readings(out, &readings);
    bc_buffer_free(&readings);
}

static void say_doubt(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                      const bc_finding *finding) {
    bc_detector *detector = conversion->detector;
    bc_buffer readings = {0};
    compare_readings(&readings, detector, record, place_in_record(record, finding),
                     bc_candidate_named(detector, finding->encoding),
                     finding->rival != NULL ? bc_candidate_named(detector, finding->rival) : NULL);
    bc_say_doubt(out, finding->kind == BC_WRONG_ENCODING, finding->encoding, finding->rival,
                 &readings);
    bc_buffer_free(&readings);
    if (finding->kind == BC_UNCERTAIN_ENCODING) {
        bc_buffer_print(out, "; check the %s", finding->subject);
    } else if (finding->rival != NULL) {
        bc_buffer_add_text(out, "; leave out -f, and each record is read in its own encoding");
    } else if (conversion->is_given) {
        bc_buffer_add_text(out, "; check the name after -f, or export the record again");
    } else {
        bc_buffer_add_text(out, "; if you know the encoding, name it with -f");
    }
}

static void say_problem(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                        const bc_finding *finding) {
    const bibconv_finding *shown = &finding->shown;
    const bc_charset *target = conversion->target;
    bibconv_problem problem = {
        .kind = finding->problem, .code_point = shown->code_point, .byte_count = shown->byte_count};
    memcpy(problem.bytes, shown->bytes, sizeof problem.bytes);
    bc_show_problem(out, &problem,
                    finding->encoding != NULL ? finding->encoding
                                              : conversion->source->name.canonical,
                    target->name.canonical);
    bool could_be_kept = problem.kind == BIBCONV_UNENCODABLE &&
                         shown->action != BIBCONV_TRANSLITERATED && target->is_library_encoding;
    bc_show_context(out, record->original, record->original_size, place_in_record(record, finding),
                    conversion->source->is_utf8);
    bc_buffer_add_text(out, could_be_kept ? "; --references would keep it" : "");
}

void bc_say_text_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                         const bc_finding *finding) {
    if (finding->kind == BC_TEXT_PROBLEM) {
        say_problem(out, record, conversion, finding);
    } else if (finding->kind == BC_WRONG_LABEL) {
        say_wrong_label(out, record, conversion, finding);
    } else if (finding->kind == BC_WRONG_ENCODING || finding->kind == BC_UNCERTAIN_ENCODING) {
        say_doubt(out, record, conversion, finding);
    } else {
        bc_say_damage(out, finding, (const char *)conversion->excerpts->bytes + finding->excerpts);
    }
}
