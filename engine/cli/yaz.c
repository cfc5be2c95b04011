#include "cli/yaz.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/message.h"
#include "cli/shell.h"

bool is_leader_setting(const char *word) {
    size_t digits = word != NULL ? strspn(word, "0123456789") : 0;
    return digits != 0 && word[digits] == '=';
}

bool is_yaz_flag(int letter) {
    return letter > 0 && letter <= CHAR_MAX && strchr("inOLC", letter) != NULL;
}

bool is_yaz_form(const char *word) {
    static const char *const forms[] = {"marc", "marcxml", "marcxchange", "turbomarc",
                                        "json", "line",    NULL};
    const char *const *form = forms;
    while (*form != NULL && strcmp(*form, word) != 0) {
        form++;
    }
    return *form != NULL;
}

/* What a line asks of yaz-marcdump. Each value is NULL unless its flag is there. */
typedef struct yaz_job {
    const char *from, *to, *input_form, *output_form, *leader, *skip, *limit, *prefix, *chunk;
    bool only_checks;
} yaz_job;

static const char **value_of(yaz_job *job, char letter) {
    static const char letters[] = "ftiolOLsC";
    const char **const values[] = {&job->from,        &job->to,     &job->input_form,
                                   &job->output_form, &job->leader, &job->skip,
                                   &job->limit,       &job->prefix, &job->chunk};
    const char *found = letter != '\0' ? strchr(letters, letter) : NULL;
    return found != NULL ? values[found - letters] : NULL;
}

/* Returns how many words it took: none if the first is a file, or a flag of bibconv's alone. */
static size_t take_flag(yaz_job *job, char *const *words) {
    if (words[0][0] != '-') {
        return 0;
    }
    size_t switches = strspn(words[0] + 1, "npv");
    const char *flag = words[0] + 1 + switches;
    job->only_checks |= memchr(words[0] + 1, 'n', switches) != NULL;
    const char **slot = value_of(job, *flag);
    if (slot == NULL) {
        return *flag == '\0' && switches != 0;
    }
    bool is_attached = flag[1] != '\0';
    const char *value = is_attached ? flag + 1 : words[1];
    if (value == NULL) {
        return 1;
    }
    if (*flag == 's' && value[0] == '-') {
        return 0; /* --silent */
    }
    *slot = value;
    return is_attached ? 1 : 2;
}

/* Reads the flags into *job, and prints the other words to `rest` unless that is NULL. */
static void read_line(yaz_job *job, char *const *words, FILE *rest) {
    for (bool has_flags = true; *words != NULL;) {
        has_flags = has_flags && strcmp(*words, "--") != 0;
        size_t taken = has_flags ? take_flag(job, words) : 0;
        if (taken == 0 && rest != NULL) {
            print_word(rest, *words);
        }
        words += taken != 0 ? taken : 1;
    }
}

static bool is_word(const char *value, const char *word) {
    return value != NULL && strcmp(value, word) == 0;
}

static void tell_what_differs(const yaz_job *job) {
    for (const char *setting = job->leader; setting != NULL; setting = strchr(setting, ',')) {
        setting += *setting == ',';
        if (is_leader_setting(setting) && strtol(setting, NULL, 10) != 9) {
            complain("leader/%02ld stays as it is: only the lengths and the encoding are set",
                     strtol(setting, NULL, 10));
        }
    }
    if (is_word(job->input_form, "turbomarc") || is_word(job->output_form, "turbomarc")) {
        complain("TurboMARC is neither read nor written; MARCXML is the nearest");
    }
}

static const char *our_form(const char *form) {
    return is_word(form, "marc") ? "iso2709" : is_word(form, "turbomarc") ? "marcxml" : form;
}

static void print_output(const yaz_job *job, bool reads_iso2709) {
    const char *form = job->output_form;
    if (job->prefix != NULL) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/", job->prefix);
        print_flag(stderr, "--split", job->chunk != NULL ? job->chunk : "1");
        print_flag(stderr, "-o", folder);
    } else if (job->only_checks) {
        print_word(stderr, "--check");
    } else if (form != NULL && !is_yaz_form(form)) {
        print_flag(stderr, "-o", form);
    } else if (!is_word(form, "marc") || !reads_iso2709) {
        print_flag(stderr, "--output-format", form != NULL ? our_form(form) : "line");
    }
}

void refuse_yaz_line(char *const *argv, int letter) {
    yaz_job job = {0};
    read_line(&job, argv + 1, NULL);
    if (letter == 'l') {
        complain("-l %s is a flag of yaz-marcdump, so nothing was done; bibconv sets leader/09 by "
                 "itself",
                 job.leader != NULL ? job.leader : "with a value");
    } else {
        complain("unknown flag -%c; it is one of yaz-marcdump's", letter);
    }
    tell_what_differs(&job);
    complain("the same job, here:");
    bool reads_iso2709 = job.input_form == NULL || is_word(job.input_form, "marc");
    fputs("bibconv", stderr);
    print_flag(stderr, "-f", job.from);
    print_flag(stderr, "-t", job.to);
    print_flag(stderr, "--input-format", reads_iso2709 ? NULL : our_form(job.input_form));
    print_flag(stderr, "--skip", job.skip);
    print_flag(stderr, "--limit", job.limit);
    print_output(&job, reads_iso2709);
    read_line(&job, argv + 1, stderr);
    fputc('\n', stderr);
    _exit(EXIT_TROUBLE);
}
