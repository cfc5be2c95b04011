#include "cli/advice.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "cli/message.h"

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

static bool needs_longer_form(const bibconv_job *job) {
    return count_of(job, BIBCONV_TALLY_KINDS, "record-too-long") != 0 ||
           count_of(job, BIBCONV_TALLY_KINDS, "field-too-long") != 0;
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

static void print_command(const cli_options *options, const bibconv_job *job) {
    const bibconv_summary *total = bibconv_job_summary(job);
    const bibconv_record_options *conversion = &options->job.conversion;
    const char *better = better_for_text(job);
    const char *from = better != NULL             ? better
                       : count_misnamed(job) != 0 ? NULL
                                                  : options->job.from;
    bool is_utf8 = strcmp(options->job.to, "utf-8") == 0;
    bool takes_xml = is_utf8 && needs_longer_form(job);
    fputs("bibconv", stdout);
    for (size_t i = 0; i < options->kept_count; i++) {
        print_word(options->kept[i]);
    }
    print_flag("-f", from);
    print_flag("--output-format", takes_xml ? "marcxml" : NULL);
    fputs(total->repairable != 0 && !conversion->repair ? " --repair" : "", stdout);
    /* Text stops at its first error, and records do not. */
    bool may_stop = !total->of_records && total->has_loss && !options->has_policy;
    print_flag("--on-error", may_stop ? "replace" : NULL);
    print_flag("-o",
               output_name(job, takes_xml ? BIBCONV_FORMAT_MARCXML : conversion->output_format));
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
    uint64_t misnamed = count_misnamed(job);
    if (misnamed != 0) {
        printf("Leave out -f: %" PRIu64 " record%s would read better.\n", misnamed,
               plural(misnamed));
    } else if (better_for_text(job) != NULL) {
        printf("Try -f %s.\n", better_for_text(job));
    }
    if (total->repairable != 0) {
        puts("Try --repair: it mends text that was damaged before it came.");
    }
    if (needs_longer_form(job)) {
        puts("Try --output-format marcxml or json: they take records of any length.");
    }
    if (total->has_loss && total->of_records) {
        puts("--rejects FILE keeps the records that lose something; --report FILE lists why.");
    }
    puts("\nTo convert it:");
    print_command(options, job);
}
