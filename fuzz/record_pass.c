#include "record_pass.h"

#include <stdlib.h>
#include <string.h>

#include "formats.h"
#include "trial.h"

static blob text_of(const char *text) {
    return (blob){(uint8_t *)text, strlen(text)};
}

static void tell(pass *now, const char *text) {
    append(&now->transcript, text, strlen(text) + 1);
}

/* Counts LF, CR LF and CR. */
static uint64_t line_of(blob input, uint64_t offset) {
    uint64_t line = 1;
    for (size_t at = 0; at < offset; at++) {
        bool is_before_feed = at + 1 < input.size && input.data[at + 1] == '\n';
        line += input.data[at] == '\n' || (input.data[at] == '\r' && !is_before_feed);
    }
    return line;
}

static bool reads_text(const job *work) {
    return work->options.input_format > BIBCONV_FORMAT_MAB2;
}

static void tell_finding(pass *now, const bibconv_finding *finding, const char *message) {
    const uint64_t numbers[] = {finding->action, finding->count, finding->offset,
                                finding->code_point, finding->line};
    REQUIRE(finding->byte_count <= sizeof finding->bytes, "a finding's bytes fit it");
    REQUIRE(finding->offset <= now->input.size, "a finding lies within the input");
    REQUIRE(!now->checks ||
                finding->line == (reads_text(now->work) ? line_of(now->input, finding->offset) : 0),
            "a finding in a textual form gives its line");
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
        now->has_unheld |= strcmp(finding->kind, "not-in-form") == 0 ||
                           strcmp(finding->kind, "not-xml") == 0 ||
                           strcmp(finding->kind, "no-subfield-code") == 0;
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
    if (work->options.output_format == BIBCONV_FORMAT_MARCXML ||
        work->options.output_format == BIBCONV_FORMAT_MARCXCHANGE) {
        require_xml(output);
    } else if (work->options.output_format == BIBCONV_FORMAT_MRK) {
        require_mrk(output);
    } else if (work->options.output_format == BIBCONV_FORMAT_JSON) {
        require_json_line(output);
    } else if (work->options.output_format == BIBCONV_FORMAT_LINE) {
        require_printable(output, "\n");
    } else {
        (strcmp(record->format, "MAB2") == 0 ? require_mab2 : require_iso2709)(output);
        REQUIRE(work->to != NULL || is_utf8(output), "a record in UTF-8 is well-formed");
    }
}

bool is_padding(blob gap) {
    for (size_t at = 0; at < gap.size; at++) {
        if (gap.size - at >= 3 && memcmp(gap.data + at, "\uFEFF", 3) == 0) {
            at += 2;
        } else if (gap.data[at] > ' ') {
            return false;
        }
    }
    return true;
}

void require_no_record_before(const pass *now, uint64_t end) {
    REQUIRE(now->end <= end, "records come in order and do not overlap");
    blob gap = {now->input.data + now->end, end - now->end};
    note_bytes("between records", gap);
    REQUIRE((now->work->holds_no_record != NULL ? now->work->holds_no_record : is_padding)(gap),
            "nothing but padding and markup is passed over");
}

static void require_accounted_for(pass *now, const bibconv_record *record, bibconv_action gravest) {
    REQUIRE(record->offset + record->original_size <= now->input.size &&
                memcmp(record->original, now->input.data + record->offset, record->original_size) ==
                    0,
            "the original bytes are those of the input");
    require_no_record_before(now, record->offset);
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
    now->last_output_size = record->output_size != 0 ? record->output_size : now->last_output_size;
    tell(now, record->format);
    tell(now, record->declared);
    tell(now, record->encoding);
    tell(now, bibconv_record_id(record));
    require_printable(text_of(bibconv_record_id(record)), "");
    bibconv_action gravest = tell_findings(now, record);
    now->mended += record->repaired || record->rejected;
    now->lossy += record->lossy;
    now->written += record->output_size != 0;
    now->written_mab2 += record->output_size != 0 && strcmp(record->format, "MAB2") == 0;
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

void run_pass(pass *now, const char *kernel, const plan *chunked, size_t split) {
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

void free_pass(pass *now) {
    free(now->transcript.data);
    free(now->output.data);
}

void require_same(const pass *first, const char *kernel, const plan *chunked, size_t split) {
    pass again = {.work = first->work, .input = first->input};
    run_pass(&again, kernel, chunked, split);
    note("against %s, %s, split at %zu", kernel, chunked != NULL ? "in chunks" : "whole", split);
    REQUIRE(again.status == first->status && same_bytes(again.output, first->output) &&
                same_bytes(again.transcript, first->transcript),
            "records and findings do not depend on the kernel, the chunks or the shards");
    free_pass(&again);
}

void require_settled(const pass *first) {
    job work = {.from = "utf-8",
                .options = {.text = {.on_error = BIBCONV_REPLACE}, .no_detect = true}};
    work.options.no_label = true;
    work.options.input_format =
        reads_text(first->work) ? BIBCONV_FORMAT_AUTO : first->work->options.input_format;
    pass again = {.work = &work, .input = first->output, .checks = true};
    run_pass(&again, NULL, NULL, 0);
    REQUIRE(again.status == BIBCONV_OK && again.mended == 0 &&
                same_bytes(again.output, first->output),
            "written records are read back as they are");
    free_pass(&again);
}
