#include "cli/advice.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/forms.h"
#include "cli/message.h"
#include "cli/shell.h"

enum {
    MOST_TRIALS = 4,
    LONGEST_NAME = 256
};

static uint64_t count_of(const bibconv_job *job, bibconv_tally tally, const char *name) {
    uint64_t count = 0;
    const bibconv_tally_row *row = NULL;
    for (size_t i = 0; (row = bibconv_job_tally(job, tally, i)) != NULL; i++) {
        count += name == NULL || strcmp(row->name, name) == 0 ? row->count : 0;
    }
    return count;
}

/* Records that -f garbles, and that detection would read rightly. */
static uint64_t count_misnamed(const bibconv_job *job) {
    return bibconv_job_summary(job)->of_records ? count_of(job, BIBCONV_TALLY_SUGGESTIONS, NULL)
                                                : 0;
}

/* The -f that would read a text better, or NULL. Files that differ are told apart by detection. */
static const char *better_for_text(const bibconv_job *job) {
    const bibconv_tally_row *first = bibconv_job_tally(job, BIBCONV_TALLY_SUGGESTIONS, 0);
    if (first == NULL || bibconv_job_summary(job)->of_records) {
        return NULL;
    }
    return bibconv_job_tally(job, BIBCONV_TALLY_SUGGESTIONS, 1) != NULL ? "auto" : first->name;
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

void give_advice(const cli_options *options, const bibconv_job *job) {
    uint64_t misnamed = count_misnamed(job);
    if (misnamed != 0) {
        complain("%" PRIu64 " record%s would read better without -f %s", misnamed, plural(misnamed),
                 options->job.from);
    }
    if (options->job.conversion.reject_lossy && options->job.rejects == NULL &&
        bibconv_job_summary(job)->rejected != 0) {
        complain("the rejected records were not kept; --rejects FILE would keep them");
    }
    if (bibconv_job_summary(job)->repairable != 0) {
        complain("some text was damaged before it came; --repair would mend it");
    }
}

/* ---- The best flags ---- */

typedef struct remedy {
    char from[LONGEST_NAME]; /* "" for no -f */
    bool has_new_source;
    bool repairs, takes_xml, goes_on;
} remedy;

static bool needs_longer_form(const bibconv_job *job) {
    return count_of(job, BIBCONV_TALLY_KINDS, "record-too-long") != 0 ||
           count_of(job, BIBCONV_TALLY_KINDS, "field-too-long") != 0;
}

static bool writes_utf8(const cli_options *options) {
    return strcasecmp(options->job.to, "utf-8") == 0 || strcasecmp(options->job.to, "utf8") == 0;
}

/* Adds what a run with the remedy has shown to be lacking, and returns whether there was any. */
static bool improve(remedy *best, const cli_options *options, const bibconv_job *job) {
    const bibconv_summary *total = bibconv_job_summary(job);
    const char *better = count_misnamed(job) != 0 ? "" : better_for_text(job);
    if (better != NULL && best->has_new_source && !total->of_records) {
        better = "auto"; /* as neither name was right for all of it */
    }
    bool changes_source = better != NULL && strcmp(better, best->from) != 0;
    if (changes_source) {
        snprintf(best->from, sizeof best->from, "%s", better);
        best->has_new_source = true;
    }
    bool adds_repair = !best->repairs && total->repairable != 0;
    bool adds_xml = !best->takes_xml && writes_utf8(options) && needs_longer_form(job);
    best->repairs |= adds_repair;
    best->takes_xml |= adds_xml;
    /* Text stops at its first error, and records do not. Bad bytes may go with their cause. */
    bool has_changed = changes_source || adds_repair || adds_xml;
    best->goes_on = !total->of_records && !options->has_policy && total->has_loss &&
                    (!has_changed || count_of(job, BIBCONV_TALLY_KINDS, "unencodable") != 0);
    return has_changed;
}

static bool can_read_again(const cli_options *options) {
    for (size_t i = 0; i < options->file_count; i++) {
        struct stat status;
        if (strcmp(options->files[i], "-") == 0 || stat(options->files[i], &status) != 0 ||
            !S_ISREG(status.st_mode)) {
            return false;
        }
    }
    return true;
}

/* Checks the files with the remedy, and returns what improve() does. */
static bool try_remedy(remedy *best, const cli_options *options) {
    const remedy tried = *best;
    bibconv_job_options chosen = options->job;
    chosen.registry = options->registry;
    chosen.report = chosen.rejects = NULL;
    chosen.from = tried.from[0] != '\0' ? tried.from : NULL;
    chosen.conversion.repair = tried.repairs;
    if (tried.takes_xml) {
        chosen.conversion.output_format = BIBCONV_FORMAT_MARCXML;
    }
    bibconv_job *job = NULL;
    bool has_changed =
        bibconv_job_open(&job, options->files, options->file_count, &chosen) == BIBCONV_OK &&
        bibconv_job_run(job) == BIBCONV_OK && improve(best, options, job);
    bibconv_job_close(job);
    return has_changed;
}

/* One fault may hide another, as a wrong encoding does earlier damage. So advice is tried first. */
static remedy find_remedy(const cli_options *options, const bibconv_job *job) {
    remedy best = {.repairs = options->job.conversion.repair};
    snprintf(best.from, sizeof best.from, "%s", options->job.from != NULL ? options->job.from : "");
    bool has_changed = improve(&best, options, job) && can_read_again(options);
    for (int trial = 0; has_changed && trial < MOST_TRIALS; trial++) {
        has_changed = try_remedy(&best, options);
    }
    return best;
}

/* ---- The command line ---- */

static const char *output_extension(const bibconv_job *job, bibconv_format format) {
    const bibconv_tally_row *first = bibconv_job_tally(job, BIBCONV_TALLY_CONTENTS, 0);
    if (format == BIBCONV_FORMAT_AUTO) {
        bool is_mab2 = first != NULL && strcmp(first->format, "MAB2") == 0;
        format = is_mab2 ? BIBCONV_FORMAT_MAB2 : BIBCONV_FORMAT_ISO2709;
    }
    return bibconv_job_summary(job)->of_records ? bibconv_format_extension(format) : ".txt";
}

/* The command must not replace a file that is there, which may be the input. */
static void print_output(const char *ending) {
    char name[LONGEST_NAME];
    struct stat status;
    snprintf(name, sizeof name, "converted%s", ending);
    for (unsigned number = 2; lstat(name, &status) == 0; number++) {
        snprintf(name, sizeof name, "converted-%u%s", number, ending);
    }
    print_flag(stdout, "-o", name);
}

static void print_command(const cli_options *options, const bibconv_job *job, const remedy *best,
                          bibconv_format input) {
    const bibconv_record_options *conversion = &options->job.conversion;
    bibconv_format output = best->takes_xml ? BIBCONV_FORMAT_MARCXML : conversion->output_format;
    /* Without a flag for records, a textual form would be converted as plain text. */
    if (output == BIBCONV_FORMAT_AUTO && is_textual(input)) {
        output = usual_output_format(input);
    }
    fputs("bibconv", stdout);
    for (size_t i = 0; i < options->kept_count; i++) {
        print_word(stdout, options->kept[i]);
    }
    print_flag(stdout, "-f", best->from[0] != '\0' ? best->from : NULL);
    print_flag(stdout, "--output-format",
               output != conversion->output_format ? name_of_format(output) : NULL);
    fputs(best->repairs && !conversion->repair ? " --repair" : "", stdout);
    print_flag(stdout, "--on-error", best->goes_on ? "replace" : NULL);
    print_output(options->job.split != 0 ? "/" : output_extension(job, output));
    bool has_marked_end = false;
    for (size_t i = 0; i < options->file_count; i++) {
        const char *file = options->files[i];
        if (file[0] == '-' && file[1] != '\0' && !has_marked_end) {
            print_word(stdout, "--");
            has_marked_end = true;
        }
        print_word(stdout, file);
    }
    putchar('\n');
}

void print_advice(const cli_options *options, const bibconv_job *job, bibconv_format input) {
    const bibconv_summary *total = bibconv_job_summary(job);
    const remedy best = find_remedy(options, job);
    uint64_t misnamed = count_misnamed(job);
    if (misnamed != 0) {
        printf("Leave out -f: %" PRIu64 " record%s would read better.\n", misnamed,
               plural(misnamed));
    } else if (best.has_new_source) {
        printf("Try -f %s.\n", best.from);
    }
    if (best.repairs && !options->job.conversion.repair) {
        puts("Try --repair: it mends text that was damaged before it came.");
    }
    if (best.takes_xml || needs_longer_form(job)) {
        printf("Try --output-format marcxml or json%s: they take records of any length.\n",
               writes_utf8(options) ? "" : ", without -t");
    }
    if (total->has_loss && total->of_records) {
        puts("--rejects FILE keeps the records that lose something; --report FILE lists why.");
    }
    puts("\nTo convert it:");
    print_command(options, job, &best, input);
}
