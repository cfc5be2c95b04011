#include "record/text_message.h"

#include "record/show.h"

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

static void say_wrong_label(const message *said) {
    const bc_conversion *conversion = said->conversion;
    const bc_charset *declared = conversion->declared;
    bc_buffer_print(said->out, "the label in %s declares %s, but the text was read as %s",
                    conversion->dialect->label_place,
                    declared != NULL ? declared->name.canonical : "no encoding",
                    conversion->source->name.canonical);
}

static void say_problem(const message *said) {
    const bibconv_finding *shown = &said->finding->shown;
    const bc_charset *target = said->conversion->target;
    bibconv_problem problem = {.kind = said->finding->problem,
                               .code_point = shown->code_point,
                               .byte_count = shown->byte_count};
    memcpy(problem.bytes, shown->bytes, sizeof problem.bytes);
    bc_show_problem(said->out, &problem, said->conversion->source->name.canonical,
                    target->name.canonical);
    bool could_be_kept = problem.kind == BIBCONV_UNENCODABLE &&
                         shown->action != BIBCONV_TRANSLITERATED && target->is_library_encoding;
    say_near(said, "");
    bc_buffer_add_text(said->out, could_be_kept ? "; --references would keep it" : "");
}

void bc_say_text_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                         const bc_finding *finding) {
    const message *said = &(message){out, record, conversion, finding};
    if (finding->kind == BC_TEXT_PROBLEM) {
        say_problem(said);
    } else if (finding->kind == BC_WRONG_LABEL) {
        say_wrong_label(said);
    } else if (finding->kind == BC_WRONG_ENCODING) {
        bc_buffer_add_text(out, "the text does not read well as ");
        say_near(said, conversion->source->name.canonical);
    } else if (finding->kind == BC_DOUBLE_ENCODED) {
        say_near(said, BC_DOUBLE_ENCODING_TEXT);
    } else {
        say_near(said, "an escape sequence in UTF-8 text, left by an earlier conversion");
    }
    if (finding->shown.suggestion != NULL) {
        bc_show_suggestion(out, finding->shown.suggestion);
    }
}
