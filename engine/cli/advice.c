#include "cli/advice.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/message.h"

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

/* Prints a blank and the word, quoted for a shell if it needs that. */
static void print_word(const char *word) {
    static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                               "+,-./:=@_";
    char shown[4 * PATH_MAX];
    if (*word != '\0' && word[strspn(word, safe)] == '\0') {
        printf(" %s", word);
    } else if (bibconv_printable(word, shown, sizeof shown) && strcmp(shown, word) == 0) {
        fputs(" '", stdout);
        for (; *word != '\0'; word++) {
            printf(*word == '\'' ? "'\\''" : "%c", *word);
        }
        putchar('\'');
    } else {
        fputs(" $'", stdout);
        for (; *word != '\0'; word++) {
            printf(strchr(safe, *word) != NULL ? "%c" : "\\x%02X", (unsigned char)*word);
        }
        putchar('\'');
    }
}

static void print_flag(const char *flag, const char *value) {
    if (value != NULL) {
        printf(" %s", flag);
        print_word(value);
    }
}

static const char *output_name(const bibconv_job *job, bibconv_format format) {
    const bibconv_tally_row *first = bibconv_job_tally(job, BIBCONV_TALLY_CONTENTS, 0);
    if (!bibconv_job_summary(job)->of_records || format == BIBCONV_FORMAT_LINE) {
        return "converted.txt";
    }
    return format == BIBCONV_FORMAT_MARCXML                      ? "converted.xml"
           : format == BIBCONV_FORMAT_JSON                       ? "converted.json"
           : first != NULL && strcmp(first->format, "MAB2") == 0 ? "converted.mab"
                                                                 : "converted.mrc";
}

/* The command must not replace a file that is there, which may be the input. */
static void print_output(const char *usual) {
    char name[LONGEST_NAME];
    struct stat status;
    snprintf(name, sizeof name, "%s", usual);
    for (unsigned number = 2; lstat(name, &status) == 0; number++) {
        snprintf(name, sizeof name, "converted-%u%s", number, strrchr(usual, '.'));
    }
    print_flag("-o", name);
}

static void print_command(const cli_options *options, const bibconv_job *job, const remedy *best) {
    const bibconv_record_options *conversion = &options->job.conversion;
    fputs("bibconv", stdout);
    for (size_t i = 0; i < options->kept_count; i++) {
        print_word(options->kept[i]);
    }
    print_flag("-f", best->from[0] != '\0' ? best->from : NULL);
    print_flag("--output-format", best->takes_xml ? "marcxml" : NULL);
    fputs(best->repairs && !conversion->repair ? " --repair" : "", stdout);
    print_flag("--on-error", best->goes_on ? "replace" : NULL);
    print_output(
        output_name(job, best->takes_xml ? BIBCONV_FORMAT_MARCXML : conversion->output_format));
    bool has_marked_end = false;
    for (size_t i = 0; i < options->file_count; i++) {
        const char *file = options->files[i];
        if (file[0] == '-' && file[1] != '\0' && !has_marked_end) {
            print_word("--");
            has_marked_end = true;
        }
        print_word(file);
    }
    putchar('\n');
}

void print_advice(const cli_options *options, const bibconv_job *job) {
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
    print_command(options, job, &best);
}
