#include "job/batch.h"

#include "job/parts.h"
#include "job/records_blocks.h"

/* In a batch's `findings`, each of these is followed by three strings: its 001, its message and
 * its title. */
typedef struct held_finding {
    bibconv_finding finding;
    uint64_t number; /* of its record within the block, or 0 */
} held_finding;

static void count_record(bc_batch *batch, const bc_run *run, const bibconv_record *record) {
    bibconv_summary *counts = &batch->counts;
    counts->read++;
    counts->written += !record->rejected;
    counts->rejected += record->rejected;
    counts->repaired += record->repaired;
    counts->relabelled += record->relabelled;
    counts->lossy += record->lossy;
    batch->has_non_ascii = batch->has_non_ascii || strcmp(record->encoding, "ascii") != 0;
    if (run->options.tally_contents) {
        bibconv_tally_row row = {1, record->encoding, record->format, record->declared, false};
        bc_tally_add_row(&batch->contents, &row);
    }
}

void bc_batch_note_record(bc_batch *batch, const bc_run *run, bc_tally *met,
                          const bibconv_record *record) {
    if (record->number != 0) {
        count_record(batch, run, record);
    }
    for (size_t i = 0; i < record->finding_count; i++) {
        held_finding held = {*bibconv_record_finding(record, i), record->number};
        bool is_wanted = bc_run_wants_message(run, met, held.finding.kind);
        const char *id = is_wanted ? bibconv_record_id(record) : "";
        const char *message = is_wanted ? bibconv_record_message(record, i) : "";
        bc_buffer_add(&batch->findings, &held, sizeof held);
        bc_buffer_add(&batch->findings, id, strlen(id) + 1);
        bc_buffer_add(&batch->findings, message, strlen(message) + 1);
        if (run->report.is_csv) {
            bc_add_record_title(&batch->findings, &batch->titles, record);
        }
        bc_buffer_add_byte(&batch->findings, '\0');
    }
}

static void pass_on_findings(const bc_buffer *findings, bc_run *run) {
    for (size_t at = 0; at < findings->size;) {
        held_finding held;
        memcpy(&held, findings->bytes + at, sizeof held);
        bibconv_job_finding found = {.finding = &held.finding};
        found.record = held.number != 0 ? run->records_before + held.number : 0;
        found.line = held.finding.line;
        found.id = (const char *)findings->bytes + at + sizeof held;
        found.message = found.id + strlen(found.id) + 1;
        const char *title = found.message + strlen(found.message) + 1;
        bc_run_add_titled_finding(run, found, title);
        at = (size_t)((const uint8_t *)title - findings->bytes) + strlen(title) + 1;
    }
}

void bc_batch_flush(bc_batch *batch, bc_run *run) {
    if (batch->converted.failed || batch->rejects.failed || batch->findings.failed ||
        batch->record_ends.failed) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
    }
    if (!bc_run_has_ended(run)) {
        bc_parts_write(run, &batch->converted, &batch->record_ends);
        bc_output_write(&run->rejects, batch->rejects.bytes, batch->rejects.size);
        pass_on_findings(&batch->findings, run);
    }
    bc_buffer_clear(&batch->converted);
    batch->rejects.size = batch->findings.size = batch->record_ends.size = 0;
}

static void pass_on_counts(const bc_batch *batch, bc_run *run) {
    const bibconv_summary *counts = &batch->counts;
    uint64_t skipped = batch->selection.skipped;
    run->records_before += counts->read + skipped;
    run->selection.position += counts->read + skipped;
    run->selection.skipped += skipped;
    run->summary.read += counts->read;
    run->summary.written += counts->written;
    run->summary.rejected += counts->rejected;
    run->summary.repaired += counts->repaired;
    run->summary.relabelled += counts->relabelled;
    run->summary.lossy += counts->lossy;
    run->has_non_ascii |= batch->has_non_ascii;
    for (size_t i = 0; i < batch->contents.size; i++) {
        bc_tally_add_row(&run->contents, &batch->contents.entries[i].row);
    }
}

void bc_batch_write(bc_batch *batch, bc_run *run) {
    bc_batch_flush(batch, run);
    if (!bc_run_has_ended(run)) {
        pass_on_counts(batch, run);
        bc_run_advance(run, batch->consumed);
        if (batch->status == BIBCONV_STOPPED) {
            run->stopped = true;
        } else {
            bc_run_check(run, batch->status);
        }
    }
    batch->counts = (bibconv_summary){0};
    batch->selection.skipped = 0;
    batch->contents.size = 0;
    batch->consumed = 0;
}

void bc_batch_free(bc_batch *batch) {
    bc_buffer_free(&batch->converted);
    bc_buffer_free(&batch->rejects);
    bc_buffer_free(&batch->findings);
    bc_buffer_free(&batch->record_ends);
    bc_title_reader_close(&batch->titles);
}
