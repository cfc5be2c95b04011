#include "cli/ledger.h"

#include <inttypes.h>
#include <stdio.h>

#include "cli/complain.h"
#include "record/show.h"

#define REPORT_VERSION "1"

enum {
    REPORT_BLOCK = 64 * 1024
};

static const char *const action_names[] = {
    [BIBCONV_NOTED] = "noted",       [BIBCONV_RELABELLED] = "relabelled",
    [BIBCONV_REPAIRED] = "repaired", [BIBCONV_TRANSLITERATED] = "transliterated",
    [BIBCONV_REPLACED] = "replaced", [BIBCONV_SKIPPED] = "skipped",
    [BIBCONV_REJECTED] = "rejected"};

static const char *action_name(const entry *found) {
    bibconv_action action = found->finding->action;
    return found->in_text && action == BIBCONV_REJECTED ? "stopped" : action_names[action];
}

size_t tally_add(tally *table, const char *name, uint64_t count) {
    size_t row = 0;
    while (row < table->size &&
           strncmp(table->rows[row].name, name, sizeof table->rows->name - 1) != 0) {
        row++;
    }
    if (row == MAX_ROWS) {
        row--;
    } else if (row == table->size) {
        snprintf(table->rows[row].name, sizeof table->rows->name, "%s",
                 row < MAX_ROWS - 1 ? name : "others");
        table->rows[row].count = 0;
        table->size++;
    }
    table->rows[row].count += count;
    return row;
}

/* `text` is printable, so only two characters need escaping. */
static void add_member(bc_buffer *out, const char *key, const char *text) {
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

static void flush_report(ledger *book) {
    if (book->pending_report.failed) {
        fail_for_memory();
    }
    output_write(book->report, book->pending_report.bytes, book->pending_report.size);
    bc_buffer_clear(&book->pending_report);
}

static void report(ledger *book, const entry *found) {
    const bibconv_finding *finding = found->finding;
    bc_buffer *out = &book->pending_report;
    bc_buffer *text = &book->line;
    bc_buffer_print(out, "{\"kind\": \"%s\", \"action\": \"%s\"", finding->kind,
                    action_name(found));
    if (book->options->file_count > 1) {
        bc_buffer_clear(text);
        bc_show(text, (const uint8_t *)book->file, strlen(book->file), true);
        add_member(out, "file", bc_buffer_string(text));
    }
    if (found->number != 0) {
        bc_buffer_print(out, ", \"%s\": %" PRIu64, found->in_text ? "line" : "record",
                        found->number);
    }
    add_member(out, "id", found->id);
    add_member(out, "tag", finding->tag);
    add_member(out, "subfield", finding->subfield);
    bc_buffer_print(out, ", \"offset\": %" PRIu64, finding->offset);
    bc_buffer_clear(text);
    bc_show_hex(text, finding->bytes, finding->byte_count);
    add_member(out, "bytes", bc_buffer_string(text));
    if (finding->code_point != BIBCONV_NO_CODE_POINT) {
        bc_buffer_print(out, ", \"character\": \"U+%04X\"", finding->code_point);
    }
    if (finding->count > 1) {
        bc_buffer_print(out, ", \"count\": %" PRIu32, finding->count);
    }
    add_member(out, "suggestion", finding->suggestion);
    add_member(out, "message", found->message);
    bc_buffer_add_text(out, "}\n");
    if (out->size >= REPORT_BLOCK) {
        flush_report(book);
    }
}

static void add_place(bc_buffer *out, const entry *found) {
    const bibconv_finding *finding = found->finding;
    if (found->number != 0) {
        bc_buffer_print(out, "%s %" PRIu64, found->in_text ? "line" : "record", found->number);
        if (*found->id != '\0') {
            bc_buffer_print(out, " (001 %s)", found->id);
        }
        bc_buffer_add_text(out, ", ");
    }
    if (finding->tag[0] != '\0') {
        bc_buffer_print(out, "field %s%s%s, ", finding->tag,
                        finding->subfield[0] != '\0' ? " $" : "", finding->subfield);
    }
    bc_buffer_print(out, "byte %" PRIu64, finding->offset);
}

bool ledger_wants_message(const ledger *book, uint64_t earlier) {
    return earlier < SHOWN_OF_A_KIND || book->options->report != NULL;
}

/* Even a silent run says why it stopped. */
static bool is_heard(const ledger *book, const entry *found) {
    const cli_options *options = book->options;
    bool stops = found->finding->action == BIBCONV_REJECTED &&
                 options->conversion.text.on_error == BIBCONV_STOP;
    return !options->check && (!options->silent || stops);
}

void ledger_enter(ledger *book, const entry *found) {
    const bibconv_finding *finding = found->finding;
    size_t kind = tally_add(&book->kinds, finding->kind, finding->count);
    book->findings += finding->count;
    book->has_loss |= finding->action >= BIBCONV_TRANSLITERATED;
    if (finding->suggestion != NULL && (finding->action == BIBCONV_NOTED || found->in_text)) {
        tally_add(&book->suggestions, finding->suggestion, 1);
    }
    if (book->report->is_open) {
        report(book, found);
    }
    if (book->shown[kind] == SHOWN_OF_A_KIND) {
        return;
    }
    bc_buffer_clear(&book->line);
    add_place(&book->line, found);
    const char *place = bc_buffer_string(&book->line);
    if (book->shown[kind]++ == 0) {
        bc_buffer_print(&book->examples[kind], "(%s) %s: %s", action_name(found), place,
                        found->message);
    }
    if (is_heard(book, found)) {
        complain("%s: %s: %s [%s, %s]", book->file, place, found->message, finding->kind,
                 action_name(found));
    }
}

void ledger_add_counts(ledger *book, const counts *more) {
    counts *total = &book->counts;
    total->read += more->read;
    total->written += more->written;
    total->repaired += more->repaired;
    total->rejected += more->rejected;
    total->relabelled += more->relabelled;
    total->lossy += more->lossy;
    total->non_ascii += more->non_ascii;
}

void ledger_close(ledger *book) {
    const counts *total = &book->counts;
    if (book->report->is_open) {
        bc_buffer_print(&book->pending_report,
                        "{\"summary\": {\"read\": %" PRIu64 ", \"written\": %" PRIu64
                        ", \"repaired\": %" PRIu64 ", \"rejected\": %" PRIu64
                        ", \"relabelled\": %" PRIu64 ", \"lossy\": %" PRIu64
                        ", \"findings\": %" PRIu64 ", \"version\": \"" REPORT_VERSION "\"}}\n",
                        total->read, total->written, total->repaired, total->rejected,
                        total->relabelled, total->lossy, book->findings);
        flush_report(book);
    }
}

void ledger_free(ledger *book) {
    for (size_t i = 0; i < MAX_ROWS; i++) {
        bc_buffer_free(&book->examples[i]);
    }
    bc_buffer_free(&book->line);
    bc_buffer_free(&book->pending_report);
}
