/* What is said at the end of a run: the closing summary, or the overview of --check. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/about.h"
#include "cli/complain.h"
#include "cli/ledger.h"
#include "record/show.h"

enum {
    OVERVIEW_CONTENTS = 6
};

/* The row with the highest count, the first if several have it; NULL if all are 0. */
static tally_row *commonest(tally *table) {
    tally_row *best = NULL;
    for (size_t i = 0; i < table->size; i++) {
        best = table->rows[i].count > (best != NULL ? best->count : 0) ? &table->rows[i] : best;
    }
    return best;
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static const char *describe_counts(ledger *book) {
    const counts *total = &book->counts;
    bc_buffer *out = &book->line;
    bc_buffer_clear(out);
    bc_buffer_print(
        out,
        "%" PRIu64 " record%s read, %" PRIu64 " %s, %" PRIu64 " repaired, %" PRIu64 " rejected",
        total->read, plural(total->read), total->written,
        book->options->check ? "convertible" : "written", total->repaired, total->rejected);
    if (total->relabelled != 0) {
        bc_buffer_print(out, "; %" PRIu64 " relabelled", total->relabelled);
    }
    if (total->lossy != 0) {
        bc_buffer_print(out, "; characters lost in %" PRIu64, total->lossy);
    }
    return bc_buffer_string(out);
}

void ledger_print_summary(ledger *book, bool of_records) {
    for (size_t i = 0; i < book->kinds.size; i++) {
        const tally_row *kind = &book->kinds.rows[i];
        if (kind->count > book->shown[i]) {
            complain("%" PRIu64 " more of kind %s, %" PRIu64 " in all%s",
                     kind->count - book->shown[i], kind->name, kind->count,
                     book->options->report == NULL ? "; --report FILE lists them" : "");
        }
    }
    const tally_row *better = commonest(&book->suggestions);
    if (of_records && better != NULL) {
        complain("%" PRIu64 " record%s would read better with -f %s", better->count,
                 plural(better->count), better->name);
    }
    if (of_records) {
        complain("%s", describe_counts(book));
    }
}

static void print_contents(tally *contents, bool of_records) {
    printf("\n%10s  %-9s %-26s %s\n", of_records ? "records" : "lines", "format", "declares",
           "holds");
    tally_row *row = NULL;
    uint64_t others = 0;
    for (size_t printed = 0; (row = commonest(contents)) != NULL; printed++) {
        char *rest = row->name;
        const char *format = strsep(&rest, "\t");
        const char *declared = strsep(&rest, "\t");
        if (printed < OVERVIEW_CONTENTS && rest != NULL) {
            printf("%10" PRIu64 "  %-9s %-26s %s\n", row->count,
                   *format != '\0' ? format : "damaged", *declared != '\0' ? declared : "nothing",
                   *rest != '\0' ? rest : "-");
        } else {
            others += row->count;
        }
        row->count = 0;
    }
    if (others != 0) {
        printf("%10" PRIu64 "  others\n", others);
    }
}

static void print_problems(ledger *book) {
    puts(book->kinds.size != 0 ? "\nProblems, with the first of each kind:" : "\nNo problems.");
    for (tally_row *kind = NULL; (kind = commonest(&book->kinds)) != NULL; kind->count = 0) {
        const char *example = bc_buffer_string(&book->examples[kind - book->kinds.rows]);
        printf("%10" PRIu64 "  %s %s\n", kind->count, kind->name, example);
    }
}

static bool has_kind(const ledger *book, const char *name) {
    for (size_t i = 0; i < book->kinds.size; i++) {
        if (strcmp(book->kinds.rows[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void print_advice(ledger *book, bool of_records) {
    const tally_row *better = commonest(&book->suggestions);
    if (better != NULL && of_records) {
        printf("Try -f %s: %" PRIu64 " record%s would read better.\n", better->name, better->count,
               plural(better->count));
    } else if (better != NULL) {
        printf("Try -f %s.\n", better->name);
    }
    if (has_kind(book, "record-too-long") || has_kind(book, "field-too-long")) {
        puts("Try --output-format marcxml or json: they take records of any length.");
    }
    if (book->has_loss && of_records) {
        puts("--rejects FILE keeps the records that lose something; --report FILE lists why.");
    }
}

void ledger_print_overview(ledger *book, bool of_records) {
    bc_buffer name = {0};
    bc_show(&name, (const uint8_t *)book->file, strlen(book->file), true);
    if (book->options->file_count > 1) {
        bc_buffer_clear(&name);
        bc_buffer_print(&name, "%zu files", book->options->file_count);
    }
    printf("%s: %s\n", bc_buffer_string(&name),
           of_records ? describe_counts(book) : "text, not records");
    bc_buffer_free(&name);
    print_contents(&book->contents, of_records);
    print_problems(book);
    print_advice(book, of_records);
    finish_printing();
}
