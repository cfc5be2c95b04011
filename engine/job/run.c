#include "job/run.h"

#include <inttypes.h>
#include <stdlib.h>

static bool wants_finding(const bibconv_job_options *options, uint64_t earlier_of_its_kind) {
    return options->on_finding != NULL &&
           (options->findings_per_kind == 0 || earlier_of_its_kind < options->findings_per_kind);
}

/* Each thread takes its blocks in order, so the run has met at least as many as `met` says. */
bool bc_run_wants_message(const bc_run *run, bc_tally *met, const char *kind) {
    uint64_t earlier = met->entries[bc_tally_add(met, kind, 1)].row.count - 1;
    return run->options.report != NULL || wants_finding(&run->options, earlier);
}

static const char *action_name(bibconv_action action, bool in_text) {
    static const char *const names[] = {
        [BIBCONV_NOTED] = "noted",       [BIBCONV_RELABELLED] = "relabelled",
        [BIBCONV_REPAIRED] = "repaired", [BIBCONV_TRANSLITERATED] = "transliterated",
        [BIBCONV_REPLACED] = "replaced", [BIBCONV_SKIPPED] = "skipped",
        [BIBCONV_REJECTED] = "rejected", [BIBCONV_GARBLED] = "garbled"};
    return in_text && action == BIBCONV_REJECTED ? "stopped" : names[action];
}

static const char *describe_place(bc_buffer *out, const bibconv_job_finding *found) {
    const bibconv_finding *finding = found->finding;
    bc_buffer_clear(out);
    if (found->line != 0) {
        bc_buffer_print(out, "line %" PRIu64 ", ", found->line);
    }
    if (found->record != 0 && *found->id != '\0') {
        bc_buffer_print(out, "record %" PRIu64 " (001 %s), ", found->record, found->id);
    } else if (found->record != 0) {
        bc_buffer_print(out, "record %" PRIu64 ", ", found->record);
    }
    if (finding->tag[0] != '\0') {
        bc_buffer_print(out, "field %s%s%s, ", finding->tag,
                        finding->subfield[0] != '\0' ? " $" : "", finding->subfield);
    }
    bc_buffer_print(out, "byte %" PRIu64, finding->offset);
    return bc_buffer_string(out);
}

void bc_run_add_titled_finding(bc_run *run, bibconv_job_finding found, const char *title) {
    const bibconv_finding *finding = found.finding;
    bool in_text = !run->summary.of_records;
    size_t kind = bc_tally_add(&run->kinds, finding->kind, finding->count);
    run->summary.findings += finding->count;
    run->summary.has_loss |= finding->action >= BIBCONV_TRANSLITERATED;
    run->summary.has_doubt |= finding->is_doubt;
    run->summary.repairable += finding->is_repairable;
    /* A record counts once: as garbled, and not again for each of its bad bytes. */
    if (finding->suggestion != NULL && !finding->is_doubt &&
        (in_text || strcmp(finding->kind, "wrong-encoding") == 0)) {
        bc_tally_add(&run->suggestions, finding->suggestion, 1);
    }
    found.file = run->file;
    found.action = action_name(finding->action, in_text);
    bc_report_finding(&run->report, &found, title);
    if (!wants_finding(&run->options, run->handled[kind])) {
        return;
    }
    run->handled[kind]++;
    found.place = describe_place(&run->place, &found);
    if (run->place.failed) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
    }
    if (!bc_failed(&run->failure)) {
        run->options.on_finding(run->options.context, &found);
    }
}

void bc_run_advance(bc_run *run, uint64_t bytes) {
    run->progress.bytes += bytes;
    run->progress.records = run->summary.read;
    if (run->options.on_progress != NULL && !bc_failed(&run->failure)) {
        run->options.on_progress(run->options.context, &run->progress);
    }
}

void bc_run_check(bc_run *run, bibconv_status status) {
    const bibconv_job_options *options = &run->options;
    const char *kernel = options->conversion.text.kernel;
    bc_failure *failure = &run->failure;
    switch (status) {
    case BIBCONV_OK:
        break;
    case BIBCONV_UNKNOWN_SOURCE:
        bc_fail(failure, status, "unknown encoding '%s'",
                options->from != NULL ? options->from : "utf-8");
        break;
    case BIBCONV_UNKNOWN_TARGET:
        bc_fail(failure, status, "unknown encoding '%s'", options->to);
        break;
    case BIBCONV_NO_REFERENCES:
        bc_fail(failure, status,
                "--references needs an encoding that has every character of &#xXXXX;");
        break;
    case BIBCONV_NO_KERNEL:
        bc_fail(failure, status,
                "%s%s is not a kernel that this CPU runs; bibconv --version lists them",
                kernel != NULL ? "" : "BIBCONV_KERNEL=",
                kernel != NULL ? kernel : getenv("BIBCONV_KERNEL"));
        break;
    case BIBCONV_BAD_OPTION:
        bc_fail(failure, status, "%s; check -f and -t",
                run->output_format >= BIBCONV_FORMAT_MARCXML
                    ? "textual forms such as marcxml are written in UTF-8 only, from records in an "
                      "encoding that keeps ASCII's separators; --output-format iso2709 takes others"
                    : "records cannot be held in an encoding such as UTF-16, which changes their "
                      "separators");
        break;
    case BIBCONV_NO_LABEL:
        bc_fail(failure, status,
                "%s: these records have no label for %s. MARC 21 can declare marc-8 or utf-8; "
                "MAB2, mab2 or utf-8; UNIMARC, utf-8, the ISO sets that have a code in 100$a, and "
                "RUSMARC's code pages. --no-label converts anyway, and leaves the labels as they "
                "are",
                run->file, options->to);
        break;
    case BIBCONV_WRONG_FORMAT:
        bc_fail(failure, status,
                "%s: MAB2 and ISO 2709 records have different fields, and one cannot be written "
                "as the other; --output-format marcxml, json and line take both",
                run->file);
        break;
    default:
        bc_fail_with(failure, status);
    }
}
