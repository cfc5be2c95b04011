/* A harness for each reader of a textual form. One more byte follows the plan: bits 0-1 choose the
 * output format, 3 no_detect, and 6 takes the plan's encoding for the input's. The plan's bytes 3
 * and 4 ask for repair with 'R', and for a survey with 'S'. */
#include <stdlib.h>
#include <string.h>

#include "formats/unread_forms.h"
#include "record_pass.h"

typedef struct textual_form {
    bibconv_format format;
    bool (*holds_no_record)(blob gap);
    const char *sound_record; /* with what parts it from any record before it */
} textual_form;

static bool holds(blob text, const char *word) {
    return memmem(text.data, text.size, word, strlen(word)) != NULL;
}

/* Only a comment or the like can hide a field. */
static bool is_xml_between_records(blob gap) {
    bool has_field = holds(gap, "<subfield ") || holds(gap, "<controlfield ") ||
                     holds(gap, "<datafield ") || holds(gap, "<leader>");
    return !has_field || holds(gap, "<!") || holds(gap, "<?");
}

static bool is_json_between_records(blob gap) {
    blob rest = {0};
    for (size_t at = 0; at < gap.size; at++) {
        append(&rest, gap.data + at, strchr("[],", gap.data[at]) == NULL);
    }
    bool is_empty = is_padding(rest);
    free(rest.data);
    return is_empty;
}

static bool is_padding_or_comments(blob gap, uint8_t opener) {
    for (size_t start = 0, end = 0; start < gap.size; start = end + 1) {
        for (end = start; end < gap.size && gap.data[end] != '\n' && gap.data[end] != '\r';) {
            end++;
        }
        const uint8_t *comment = memchr(gap.data + start, opener, end - start);
        size_t stop = comment != NULL ? (size_t)(comment - gap.data) : end;
        if (!is_padding((blob){gap.data + start, stop - start})) {
            return false;
        }
    }
    return true;
}

static bool is_mrk_between_records(blob gap) {
    return is_padding_or_comments(gap, '#');
}

static bool is_line_between_records(blob gap) {
    return is_padding_or_comments(gap, '(');
}

static blob last_output(const pass *done) {
    size_t start = done->output.size - done->last_output_size;
    return (blob){done->last_output_size != 0 ? done->output.data + start : NULL,
                  done->last_output_size};
}

static void require_next_record_kept(const textual_form *form, blob input) {
    job work = {.options = {.text = {.on_error = BIBCONV_REPLACE},
                            .input_format = form->format,
                            .output_format = BIBCONV_FORMAT_JSON,
                            .no_detect = true}};
    pass alone = {.work = &work,
                  .input = exact_copy(form->sound_record, strlen(form->sound_record))};
    pass after = {.work = &work};
    append(&after.input, input.data, input.size);
    append(&after.input, alone.input.data, alone.input.size);
    run_pass(&alone, NULL, NULL, 0);
    run_pass(&after, NULL, NULL, 0);
    note_bytes("last, with a sound record added", last_output(&after));
    REQUIRE(alone.output.size != 0 && same_bytes(last_output(&after), alone.output),
            "one bad record never costs another");
    free(alone.input.data);
    free(after.input.data);
    free_pass(&alone);
    free_pass(&after);
}

static void fuzz_form(const textual_form *form, blob input) {
    static const bibconv_format outputs[] = {BIBCONV_FORMAT_ISO2709, BIBCONV_FORMAT_JSON,
                                             BIBCONV_FORMAT_MARCXML, BIBCONV_FORMAT_MAB2};
    bool repairs = input.size > PLAN_SIZE && input.data[3] == 'R';
    bool surveys = input.size > PLAN_SIZE && input.data[4] == 'S';
    plan chosen = take_plan(&input);
    uint8_t choice = take_byte(&input);
    job work = {.from = (choice & 64) != 0 ? chosen.encoding : NULL,
                .options = {.text = chosen.options,
                            .input_format = form->format,
                            .output_format = outputs[choice & 3],
                            .no_detect = (choice & 8) != 0,
                            .repair = repairs && (choice & 8) == 0},
                .surveys = surveys,
                .holds_no_record = form->holds_no_record};
    note("from %s, output format %d, no_detect %d, repair %d, survey %d",
         work.from != NULL ? work.from : "any", work.options.output_format, work.options.no_detect,
         work.options.repair, surveys);
    pass first = {.work = &work, .input = input, .checks = true};
    run_pass(&first, "scalar", NULL, 0);
    if (first.status == BIBCONV_OK) {
        require_no_record_before(&first, input.size);
    }
    for (size_t kernel = 0; bibconv_kernel_name(kernel) != NULL; kernel++) {
        require_same(&first, bibconv_kernel_name(kernel), &chosen, 0);
    }
    if (work.options.output_format <= BIBCONV_FORMAT_MAB2 && first.output.size != 0 &&
        !first.has_unusual_counts) {
        require_settled(&first);
    }
    free_pass(&first);
    require_next_record_kept(form, input);
    bibconv_sniff_format(input.data, input.size);
    bc_find_unread_form(input.data, input.size);
}

#define LEADER "00000nam a2200000   4500"

void fuzz_xml(blob input) {
    static const textual_form xml = {BIBCONV_FORMAT_MARCXML, is_xml_between_records,
                                     "\n<record><leader>" LEADER "</leader>"
                                     "<controlfield tag=\"001\">last</controlfield></record>\n"};
    fuzz_form(&xml, input);
}

void fuzz_json(blob input) {
    static const textual_form json = {BIBCONV_FORMAT_JSON, is_json_between_records,
                                      "\n{\"leader\":\"" LEADER
                                      "\",\"fields\":[{\"001\":\"last\"}]}\n"};
    fuzz_form(&json, input);
}

void fuzz_mrk(blob input) {
    static const textual_form mrk = {BIBCONV_FORMAT_MRK, is_mrk_between_records,
                                     "\n=LDR  " LEADER "\n=001  last\n"};
    fuzz_form(&mrk, input);
}

void fuzz_line(blob input) {
    static const textual_form line = {BIBCONV_FORMAT_LINE, is_line_between_records,
                                      "\n" LEADER "\n001 last\n"};
    fuzz_form(&line, input);
}

void fuzz_aleph(blob input) {
    static const textual_form aleph = {BIBCONV_FORMAT_ALEPH, is_padding,
                                       "\n918273645 LDR   L " LEADER "\n918273645 001   L last\n"};
    fuzz_form(&aleph, input);
}

void fuzz_isis(blob input) {
    static const textual_form isis = {BIBCONV_FORMAT_ISIS, is_padding,
                                      "\n000430000000000370004500024000500000#last##\n"};
    fuzz_form(&isis, input);
}

void fuzz_diskette(blob input) {
    static const textual_form diskette = {BIBCONV_FORMAT_MAB2_DISKETTE, is_padding,
                                          "\n### 00000nM2.01200024      h\n001 last\n"};
    fuzz_form(&diskette, input);
}
