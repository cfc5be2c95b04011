/* The harness for the record readers and writers. One more byte follows the plan: bits 0-2 choose
 * the output format, 3 no_detect, 4 no_label, and 6-7 which side has the plan's encoding. The
 * plan's bytes 3 and 4 ask for repair with 'R', and for a survey with 'S'. */
#include <stdlib.h>
#include <string.h>

#include "formats.h"
#include "trial.h"

typedef struct job {
    const char *from, *to;
    bibconv_record_options options;
    bool surveys;
} job;

/* One pass over a file. */
typedef struct pass {
    const job *work;
    blob input;
    bool checks; /* each record; later passes are only compared with the first */
    uint64_t number;
    uint64_t end;    /* of the latest record */
    blob transcript; /* all that the handler was told, but the numbers */
    blob output;
    size_t mended, lossy;
    bibconv_status status;
    bool has_unusual_counts; /* of indicators or of a code's characters, in a record written */
} pass;

static blob text_of(const char *text) {
    return (blob){(uint8_t *)text, strlen(text)};
}

static void tell(pass *now, const char *text) {
    append(&now->transcript, text, strlen(text) + 1);
}

static void tell_finding(pass *now, const bibconv_finding *finding, const char *message) {
    const uint64_t numbers[] = {finding->action, finding->count, finding->offset,
                                finding->code_point};
    REQUIRE(finding->byte_count <= sizeof finding->bytes, "a finding's bytes fit it");
    REQUIRE(finding->offset <= now->input.size, "a finding lies within the input");
    append(&now->transcript, numbers, sizeof numbers);
    append(&now->transcript, finding->bytes, finding->byte_count);
    const char *texts[] = {finding->kind, finding->tag, finding->subfield, message,
                           finding->suggestion != NULL ? finding->suggestion : ""};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        tell(now, texts[i]);
        REQUIRE(strlen(texts[i]) < 1024, "messages are bounded");
        require_printable(text_of(texts[i]), "");
    }
}

/* Returns the gravest action. A rejection is that, though "garbled" has a higher number. */
static bibconv_action tell_findings(pass *now, const bibconv_record *record) {
    bibconv_action gravest = BIBCONV_NOTED;
    for (size_t i = 0; i < record->finding_count; i++) {
        const bibconv_finding *finding = bibconv_record_finding(record, i);
        const char *message = bibconv_record_message(record, i);
        if (now->checks) {
            note("record %zu: %s: %s", (size_t)record->number, finding->kind, message);
        }
        tell_finding(now, finding, message);
        if (gravest != BIBCONV_REJECTED &&
            (finding->action == BIBCONV_REJECTED || finding->action > gravest)) {
            gravest = finding->action;
        }
    }
    REQUIRE(bibconv_record_finding(record, record->finding_count) == NULL, "the findings end");
    return gravest;
}

static void require_well_formed(const job *work, const bibconv_record *record) {
    blob output = {(uint8_t *)record->output, record->output_size};
    note_bytes("written", output);
    if (work->options.output_format == BIBCONV_FORMAT_MARCXML) {
        require_xml(output);
    } else if (work->options.output_format == BIBCONV_FORMAT_JSON) {
        require_json_line(output);
    } else if (work->options.output_format == BIBCONV_FORMAT_LINE) {
        require_printable(output, "\n");
    } else {
        (strcmp(record->format, "MAB2") == 0 ? require_mab2 : require_iso2709)(output);
        REQUIRE(work->to != NULL || is_utf8(output), "a record in UTF-8 is well-formed");
    }
}

static void require_only_padding(const pass *now, uint64_t end) {
    REQUIRE(now->end <= end, "records come in order and do not overlap");
    for (uint64_t at = now->end; at < end; at++) {
        if (end - at >= 3 && memcmp(now->input.data + at, "\uFEFF", 3) == 0) {
            at += 2;
            continue;
        }
        REQUIRE(now->input.data[at] <= ' ', "every byte but padding belongs to a record");
    }
}

static void require_accounted_for(pass *now, const bibconv_record *record, bibconv_action gravest) {
    REQUIRE(record->offset + record->original_size <= now->input.size &&
                memcmp(record->original, now->input.data + record->offset, record->original_size) ==
                    0,
            "the original bytes are those of the input");
    require_only_padding(now, record->offset);
    now->end = record->offset + record->original_size;
    if (record->number != 0) {
        REQUIRE(record->number == ++now->number, "records are numbered in order");
        REQUIRE(record->rejected == (record->output_size == 0), "a record is written or rejected");
        REQUIRE(record->rejected == (gravest == BIBCONV_REJECTED), "a rejection has its reason");
        REQUIRE(record->rejected || record->lossy == (gravest >= BIBCONV_TRANSLITERATED),
                "a loss has its reason");
    }
    if (record->output_size != 0) {
        require_well_formed(now->work, record);
        const uint8_t *output = record->output;
        now->has_unusual_counts |= record->output_size > 12 && memcmp(output + 10, "22", 2) != 0 &&
                                   strcmp(record->format, "MAB2") != 0;
    }
}

static bool on_record(void *context, const bibconv_record *record) {
    pass *now = context;
    const uint64_t numbers[] = {record->offset,     record->original_size, record->output_size,
                                record->rejected,   record->lossy,         record->repaired,
                                record->relabelled, record->finding_count};
    append(&now->transcript, numbers, sizeof numbers);
    append(&now->output, record->output, record->output_size);
    tell(now, record->format);
    tell(now, record->declared);
    tell(now, record->encoding);
    tell(now, bibconv_record_id(record));
    require_printable(text_of(bibconv_record_id(record)), "");
    bibconv_action gravest = tell_findings(now, record);
    now->mended += record->repaired || record->rejected;
    now->lossy += record->lossy;
    if (now->checks) {
        require_accounted_for(now, record, gravest);
    }
    return true;
}

static bibconv_status give(bibconv_records *records, blob input, size_t start, size_t end,
                           bool last) {
    blob chunk = exact_copy(input.data + start, end - start);
    bibconv_status status = bibconv_records_convert(records, chunk.data, chunk.size, last);
    free(chunk.data);
    return status;
}

/* In chunks if there is a plan, else as two files that meet at `split`, which may be 0. */
static void run_pass(pass *now, const char *kernel, const plan *chunked, size_t split) {
    bibconv_record_options options = now->work->options;
    bibconv_records *records = NULL;
    options.text.kernel = kernel;
    now->status =
        bibconv_records_open(&records, now->work->from, now->work->to, &options, on_record, now);
    if (now->status == BIBCONV_OK && now->work->surveys) {
        bibconv_survey *survey = NULL;
        REQUIRE(bibconv_survey_make(&survey, records, now->input.data, now->input.size) ==
                        BIBCONV_OK &&
                    bibconv_records_use_survey(records, survey) == BIBCONV_OK,
                "any bytes can be surveyed");
        bibconv_survey_close(survey);
    }
    if (now->status == BIBCONV_OK && split != 0) {
        now->status = give(records, now->input, 0, split, true);
        bibconv_records_restart(records, split);
    }
    uint64_t state = 0;
    for (size_t start = split, end = 0; now->status == BIBCONV_OK && end <= now->input.size;
         start = end) {
        end = chunked != NULL ? start + next_size(chunked->chunking, 1, &state) : SIZE_MAX;
        bool last = end > now->input.size;
        now->status = give(records, now->input, start, last ? now->input.size : end, last);
    }
    bibconv_records_close(records);
}

static void free_pass(pass *now) {
    free(now->transcript.data);
    free(now->output.data);
}

static void require_same(const pass *first, const char *kernel, const plan *chunked, size_t split) {
    pass again = {.work = first->work, .input = first->input};
    run_pass(&again, kernel, chunked, split);
    note("against %s, %s, split at %zu", kernel, chunked != NULL ? "in chunks" : "whole", split);
    REQUIRE(again.status == first->status && same_bytes(again.output, first->output) &&
                same_bytes(again.transcript, first->transcript),
            "records and findings do not depend on the kernel, the chunks or the shards");
    free_pass(&again);
}

/* What was written as records in UTF-8 needs no mending, and is written again unchanged. Unusual
 * counts in a leader are judged by the fields, which conversion changes, so those are exempt. */
static void require_settled(const pass *first) {
    job work = {.from = "utf-8",
                .options = {.text = {.on_error = BIBCONV_REPLACE}, .no_detect = true}};
    work.options.no_label = true;
    work.options.input_format = first->work->options.input_format;
    pass again = {.work = &work, .input = first->output, .checks = true};
    run_pass(&again, NULL, NULL, 0);
    REQUIRE(again.status == BIBCONV_OK && again.mended == 0 &&
                same_bytes(again.output, first->output),
            "written records are read back as they are");
    free_pass(&again);
}

/* For records in UTF-8 that were repaired without loss. */
static void require_no_more_repair(const pass *first) {
    job work = *first->work;
    work.from = "utf-8";
    pass again = {.work = &work, .input = first->output, .checks = true};
    run_pass(&again, NULL, NULL, 0);
    REQUIRE(again.status == BIBCONV_OK && same_bytes(again.output, first->output),
            "a second repair changes nothing more");
    free_pass(&again);
}

static job take_job(blob *input, const plan *chosen) {
    uint8_t choice = take_byte(input);
    unsigned side = choice >> 6;
    job work = {.from = side == 1 ? chosen->encoding : NULL,
                .to = side == 2 ? chosen->encoding : NULL,
                .options = {.text = chosen->options,
                            .output_format = (bibconv_format)((choice & 7) % 6),
                            .no_detect = (choice & 8) != 0,
                            .no_label = (choice & 16) != 0}};
    if (side == 3) {
        work.options.input_format =
            (choice & 32) != 0 ? BIBCONV_FORMAT_ISO2709 : BIBCONV_FORMAT_MAB2;
    }
    note("side %u, formats %d and %d, no_detect %d, no_label %d", side, work.options.input_format,
         work.options.output_format, work.options.no_detect, work.options.no_label);
    return work;
}

void fuzz_records(blob input) {
    bool repairs = input.size > PLAN_SIZE && input.data[3] == 'R';
    bool surveys = input.size > PLAN_SIZE && input.data[4] == 'S';
    plan chosen = take_plan(&input);
    job work = take_job(&input, &chosen);
    work.options.repair = repairs && !work.options.no_detect;
    work.surveys = surveys;
    note("repair %d, survey %d", work.options.repair, work.surveys);
    pass first = {.work = &work, .input = input, .checks = true};
    run_pass(&first, "scalar", NULL, 0);
    if (first.status == BIBCONV_OK) {
        require_only_padding(&first, input.size);
    }
    for (size_t kernel = 0; bibconv_kernel_name(kernel) != NULL; kernel++) {
        require_same(&first, bibconv_kernel_name(kernel), &chosen, 0);
    }
    size_t from = input.size * chosen.room / 256;
    size_t split = bibconv_records_split(input.data + from, input.size - from);
    REQUIRE(split <= input.size - from, "a split lies within the input");
    if (split != 0) {
        require_same(&first, bibconv_kernel_name(0), NULL, from + split);
    }
    bibconv_records_sniff(input.data, input.size);
    if (work.to == NULL && work.options.output_format <= BIBCONV_FORMAT_MAB2 &&
        first.output.size != 0 && !first.has_unusual_counts) {
        require_settled(&first);
        if (work.options.repair && first.lossy == 0) {
            require_no_more_repair(&first);
        }
    }
    free_pass(&first);
}
