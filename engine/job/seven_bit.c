#include "job/seven_bit.h"

#include <stdio.h>
#include <utf8proc.h>

#include "text/names.h"

enum {
    LAST_LATIN = 0x2FF
};

/* Whether over a third of a set is letters that are not Latin. */
static bool is_another_script(const bc_chart *chart) {
    size_t letters = 0;
    for (size_t i = 0; i < chart->row_count; i++) {
        uint32_t code_point = chart->rows[i].code_point;
        utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code_point);
        letters += code_point > LAST_LATIN && category >= UTF8PROC_CATEGORY_LU &&
                   category <= UTF8PROC_CATEGORY_LO;
    }
    return 3 * letters > chart->row_count;
}

void bc_note_seven_bit(bc_run *run) {
    const bibconv_registry *registry = run->options.registry;
    bc_name from;
    if (run->options.from == NULL || run->has_non_ascii ||
        !bc_name_parse(&from, registry, run->options.from) || from.kind != BC_NAME_COMPILED ||
        !bc_encoding_keeps_ascii(&from.encoding) || from.encoding.slots[1] == NULL ||
        !is_another_script(from.encoding.slots[1]->chart)) {
        return;
    }
    char suggestion[BC_MAX_NAME];
    char message[4 * BC_MAX_NAME];
    snprintf(suggestion, sizeof suggestion, "g0=%s", from.encoding.slots[1]->name);
    snprintf(message, sizeof message,
             "the input has no byte above 7F and no shift, so %s read it as plain ASCII; if it is "
             "7-bit text, try -f %s",
             from.canonical, suggestion);
    bibconv_finding finding = {.kind = "only-ascii",
                               .count = 1,
                               .suggestion = run->summary.of_records ? NULL : suggestion,
                               .code_point = BIBCONV_NO_CODE_POINT};
    bc_run_add_finding(run,
                       (bibconv_job_finding){.finding = &finding, .id = "", .message = message});
}
