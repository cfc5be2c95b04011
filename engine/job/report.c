#include "job/report.h"

#include <inttypes.h>

#include "record/show.h"

#define REPORT_VERSION "1"

enum {
    WRITE_SIZE = 64 * 1024
};

/* `text` is printable, so only two characters need escaping. */
static void add_string(bc_buffer *out, const char *key, const char *text) {
    if (text == NULL || *text == '\0') {
        return;
    }
    bc_buffer_add_text(out, ", \"");
    bc_buffer_add_text(out, key);
    bc_buffer_add_text(out, "\": \"");
    for (; *text != '\0'; text++) {
        if (*text == '"' || *text == '\\') {
            bc_buffer_add_byte(out, '\\');
        }
        bc_buffer_add_byte(out, (uint8_t)*text);
    }
    bc_buffer_add_byte(out, '"');
}

/* Adds the string that has been built in report->value. */
static void add_value(bc_report_file *report, const char *key) {
    add_string(&report->lines, key, bc_buffer_string(&report->value));
    report->lines.failed |= report->value.failed;
    bc_buffer_clear(&report->value);
}

static void write_lines(bc_report_file *report) {
    if (report->lines.failed) {
        bc_fail_with(report->file.failure, BIBCONV_NO_MEMORY);
    }
    bc_output_write(&report->file, report->lines.bytes, report->lines.size);
    bc_buffer_clear(&report->lines);
}

void bc_report_finding(bc_report_file *report, const bibconv_job_finding *found) {
    if (!report->file.is_open) {
        return;
    }
    const bibconv_finding *finding = found->finding;
    bc_buffer *out = &report->lines;
    bc_buffer_print(out, "{\"kind\": \"%s\", \"action\": \"%s\"", finding->kind, found->action);
    if (report->names_files) {
        bc_show(&report->value, (const uint8_t *)found->file, strlen(found->file), true);
        add_value(report, "file");
    }
    if (found->record != 0) {
        bc_buffer_print(out, ", \"record\": %" PRIu64, found->record);
    }
    if (found->line != 0) {
        bc_buffer_print(out, ", \"line\": %" PRIu64, found->line);
    }
    add_string(out, "id", found->id);
    add_string(out, "tag", finding->tag);
    add_string(out, "subfield", finding->subfield);
    bc_buffer_print(out, ", \"offset\": %" PRIu64, finding->offset);
    bc_show_hex(&report->value, finding->bytes, finding->byte_count);
    add_value(report, "bytes");
    if (finding->code_point != BIBCONV_NO_CODE_POINT) {
        bc_buffer_print(out, ", \"character\": \"U+%04X\"", finding->code_point);
    }
    if (finding->count > 1) {
        bc_buffer_print(out, ", \"count\": %" PRIu32, finding->count);
    }
    add_string(out, "suggestion", finding->suggestion);
    add_string(out, "message", found->message);
    bc_buffer_add_text(out, "}\n");
    if (out->size >= WRITE_SIZE) {
        write_lines(report);
    }
}

void bc_report_summary(bc_report_file *report, const bibconv_summary *summary) {
    if (!report->file.is_open) {
        return;
    }
    bc_buffer_print(&report->lines,
                    "{\"summary\": {\"read\": %" PRIu64 ", \"written\": %" PRIu64
                    ", \"repaired\": %" PRIu64 ", \"rejected\": %" PRIu64
                    ", \"relabelled\": %" PRIu64 ", \"lossy\": %" PRIu64 ", \"findings\": %" PRIu64
                    ", \"version\": \"" REPORT_VERSION "\"}}\n",
                    summary->read, summary->written, summary->repaired, summary->rejected,
                    summary->relabelled, summary->lossy, summary->findings);
    write_lines(report);
}

void bc_report_close(bc_report_file *report) {
    bc_output_close(&report->file);
    bc_buffer_free(&report->lines);
    bc_buffer_free(&report->value);
}
