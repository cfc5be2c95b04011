#include "job/report.h"

#include <inttypes.h>

#include "job/csv.h"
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

static void add_json_line(bc_report_file *report, const bibconv_job_finding *found) {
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
}

/* Adds the string that has been built in report->value. */
static void add_cell(bc_report_file *report) {
    bc_csv_add_text(&report->lines, bc_buffer_string(&report->value));
    report->lines.failed |= report->value.failed;
    bc_buffer_clear(&report->value);
}

/* What a cataloguer looks for comes first. Later columns go at the end. */
#define CSV_HEADING                                                                                \
    "record,id,title,tag,subfield,kind,action,message,file,line,offset,bytes,character,"           \
    "suggestion,count\r\n"

static void add_csv_row(bc_report_file *report, const bibconv_job_finding *found,
                        const char *title) {
    const bibconv_finding *finding = found->finding;
    bc_buffer *out = &report->lines;
    bc_csv_add_number(out, found->record, found->record != 0);
    const char *const texts[] = {found->id,     title,         finding->tag,  finding->subfield,
                                 finding->kind, found->action, found->message};
    for (size_t i = 0; i < BC_COUNT(texts); i++) {
        bc_csv_add_text(out, texts[i]);
    }
    bc_show(&report->value, (const uint8_t *)found->file, strlen(found->file), true);
    add_cell(report);
    bc_csv_add_number(out, found->line, found->line != 0);
    bc_csv_add_number(out, finding->offset, true);
    bc_show_hex(&report->value, finding->bytes, finding->byte_count);
    add_cell(report);
    if (finding->code_point != BIBCONV_NO_CODE_POINT) {
        bc_buffer_print(&report->value, "U+%04X", finding->code_point);
    }
    add_cell(report);
    bc_csv_add_text(out, finding->suggestion);
    bc_csv_add_number(out, finding->count, true);
    bc_csv_end_row(out);
}

void bc_report_start(bc_report_file *report, const bibconv_job_options *options,
                     size_t input_count) {
    report->names_files = input_count > 1;
    report->is_csv = report->file.is_open && options->report_format == BIBCONV_REPORT_CSV;
    if (report->is_csv) {
        bc_buffer_add_text(&report->lines, BC_CSV_BYTE_ORDER_MARK CSV_HEADING);
    }
}

void bc_report_finding(bc_report_file *report, const bibconv_job_finding *found,
                       const char *title) {
    if (!report->file.is_open) {
        return;
    }
    if (report->is_csv) {
        add_csv_row(report, found, title);
    } else {
        add_json_line(report, found);
    }
    if (report->lines.size >= WRITE_SIZE) {
        write_lines(report);
    }
}

static void add_json_summary(bc_report_file *report, const bibconv_summary *summary) {
    bc_buffer_print(&report->lines,
                    "{\"summary\": {\"read\": %" PRIu64 ", \"written\": %" PRIu64
                    ", \"repaired\": %" PRIu64 ", \"rejected\": %" PRIu64
                    ", \"relabelled\": %" PRIu64 ", \"lossy\": %" PRIu64 ", \"findings\": %" PRIu64
                    ", \"version\": \"" REPORT_VERSION "\"}}\n",
                    summary->read, summary->written, summary->repaired, summary->rejected,
                    summary->relabelled, summary->lossy, summary->findings);
}

void bc_report_finish(bc_report_file *report, const bibconv_summary *summary) {
    if (!report->file.is_open) {
        return;
    }
    /* In a table, it would be sorted and counted with the findings. */
    if (!report->is_csv) {
        add_json_summary(report, summary);
    }
    write_lines(report);
}

void bc_report_close(bc_report_file *report) {
    bc_output_close(&report->file);
    bc_buffer_free(&report->lines);
    bc_buffer_free(&report->value);
}
