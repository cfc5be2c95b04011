#include "cli/summary.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/advice.h"
#include "cli/forms.h"
#include "cli/message.h"

enum {
    OVERVIEW_CONTENTS = 6
};

/* The index of a kind among those shown; kind_count if it is new. */
static size_t find_kind(const transcript *told, const char *name) {
    size_t index = 0;
    while (index < told->kind_count && strcmp(told->kinds[index].name, name) != 0) {
        index++;
    }
    return index;
}

void show_finding(transcript *told, const bibconv_job_finding *found) {
    const cli_options *options = told->options;
    const bibconv_finding *finding = found->finding;
    size_t index = find_kind(told, finding->kind);
    if (index == MAX_KINDS - 1) {
        return;
    }
    struct kind_shown *kind = &told->kinds[index];
    if (kind->count++ == 0) {
        told->kind_count++;
        kind->name = finding->kind;
        if (options->check && asprintf(&kind->first, "(%s) %s: %s", found->action, found->place,
                                       found->message) < 0) {
            kind->first = NULL;
        }
    }
    /* Even a silent run says why it stopped. In text, nothing else is ever rejected. */
    bool stops = finding->action == BIBCONV_REJECTED &&
                 (found->line != 0 || options->job.conversion.text.on_error == BIBCONV_STOP);
    if (!options->check && (!options->silent || stops)) {
        complain("%s: %s: %s [%s, %s]", found->file, found->place, found->message, finding->kind,
                 found->action);
    }
}

void transcript_free(transcript *told) {
    for (size_t i = 0; i < told->kind_count; i++) {
        free(told->kinds[i].first);
    }
}

/* Rows by falling count, and otherwise in their own order. This gives the one after `previous`, or
 * the first if that is NULL; NULL when only empty rows are left. */
static const bibconv_tally_row *next_commonest(const bibconv_job *job, bibconv_tally tally,
                                               const bibconv_tally_row *previous) {
    const bibconv_tally_row *best = NULL;
    const bibconv_tally_row *row = NULL;
    bool is_past = false;
    for (size_t i = 0; (row = bibconv_job_tally(job, tally, i)) != NULL; i++) {
        bool is_left = previous == NULL || row->count < previous->count ||
                       (is_past && row->count == previous->count);
        best = is_left && row->count > (best != NULL ? best->count : 0) ? row : best;
        is_past |= row == previous;
    }
    return best;
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

typedef struct sentence {
    char text[256];
} sentence;

static sentence describe_counts(const bibconv_summary *total, const char *written) {
    char relabelled[64] = "";
    char lossy[64] = "";
    if (total->relabelled != 0) {
        snprintf(relabelled, sizeof relabelled, "; %" PRIu64 " relabelled", total->relabelled);
    }
    if (total->lossy != 0) {
        snprintf(lossy, sizeof lossy, "; characters lost in %" PRIu64, total->lossy);
    }
    char skipped[64] = "";
    if (total->skipped != 0) {
        snprintf(skipped, sizeof skipped, "; %" PRIu64 " skipped", total->skipped);
    }
    sentence counts;
    snprintf(counts.text, sizeof counts.text,
             "%" PRIu64 " record%s read, %" PRIu64 " %s, %" PRIu64 " repaired, %" PRIu64
             " rejected%s%s%s",
             total->read, plural(total->read), total->written, written, total->repaired,
             total->rejected, relabelled, lossy, skipped);
    return counts;
}

void print_summary(const transcript *told, const bibconv_job *job) {
    const bibconv_tally_row *kind = NULL;
    for (size_t i = 0; (kind = bibconv_job_tally(job, BIBCONV_TALLY_KINDS, i)) != NULL; i++) {
        uint64_t shown = told->kinds[find_kind(told, kind->name)].count;
        if (kind->count > shown) {
            complain("%" PRIu64 " more of kind %s, %" PRIu64 " in all%s", kind->count - shown,
                     kind->name, kind->count,
                     told->options->job.report == NULL ? "; --report FILE lists them" : "");
        }
    }
    give_advice(told->options, job);
    const bibconv_summary *total = bibconv_job_summary(job);
    if (total->of_records) {
        complain("%s", describe_counts(total, "written").text);
    }
    if (total->of_records && told->options->job.split != 0) {
        complain("%" PRIu64 " file%s in %s", total->files_in_folder, plural(total->files_in_folder),
                 told->options->job.output);
    }
}

static void print_heading(const transcript *told, const bibconv_summary *total) {
    char name[4 * PATH_MAX];
    if (told->options->file_count > 1) {
        snprintf(name, sizeof name, "%zu files", told->options->file_count);
    } else if (!bibconv_printable(told->file, name, sizeof name)) {
        fail("out of memory");
    }
    sentence counts = describe_counts(total, "convertible");
    printf("%s: %s\n", name, total->of_records ? counts.text : "text, not records");
    if (told->options->file_count == 1 && is_textual(told->first_format)) {
        printf("Its form is %s.\n", name_of_format(told->first_format));
    }
}

static const char *or_else(const char *text, const char *instead) {
    return *text != '\0' ? text : instead;
}

static void print_contents(const bibconv_job *job, bool of_records) {
    printf("\n%10s  %-9s %-26s %s\n", of_records ? "records" : "lines", "format", "declares",
           "holds");
    const bibconv_tally_row *row = NULL;
    uint64_t others = 0;
    for (size_t i = 0; (row = next_commonest(job, BIBCONV_TALLY_CONTENTS, row)) != NULL; i++) {
        if (i < OVERVIEW_CONTENTS && !row->is_rest) {
            printf("%10" PRIu64 "  %-9s %-26s %s\n", row->count, or_else(row->format, "damaged"),
                   or_else(row->declared, "nothing"), or_else(row->name, "-"));
        } else {
            others += row->count;
        }
    }
    if (others != 0) {
        printf("%10" PRIu64 "  others\n", others);
    }
}

static void print_problems(const transcript *told, const bibconv_job *job) {
    puts(told->kind_count != 0 ? "\nProblems, with the first of each kind:" : "\nNo problems.");
    const bibconv_tally_row *kind = NULL;
    while ((kind = next_commonest(job, BIBCONV_TALLY_KINDS, kind)) != NULL) {
        const char *first = told->kinds[find_kind(told, kind->name)].first;
        if (first == NULL) {
            fail("out of memory");
        }
        printf("%10" PRIu64 "  %s %s\n", kind->count, kind->name, first);
    }
}

void print_overview(const transcript *told, const bibconv_job *job) {
    const bibconv_summary *total = bibconv_job_summary(job);
    print_heading(told, total);
    print_contents(job, total->of_records);
    print_problems(told, job);
    print_advice(told->options, job, told->first_format);
    finish_printing();
}
