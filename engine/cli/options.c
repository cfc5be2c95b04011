#include "cli/options.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/about.h"
#include "cli/chart.h"
#include "cli/message.h"
#include "cli/nearest.h"
#include "cli/specs.h"

enum {
    MAX_SHARDS = 1000000000
};

enum {
    ON_ERROR = 256,
    INPUT_FORMAT,
    OUTPUT_FORMAT,
    NORMALIZE,
    MARKS,
    HALF_MARKS,
    REFERENCES,
    NO_REFERENCES,
    NO_DETECT,
    NO_LABEL,
    REPORT,
    REJECTS,
    CHECK,
    SHARD,
    CHART,
    SPEC,
    REPAIR,
    STRICT,
    VERBOSE
};

static const struct option flags[] = {
    {"from-code", required_argument, NULL, 'f'},
    {"to-code", required_argument, NULL, 't'},
    {"output", required_argument, NULL, 'o'},
    {"list", no_argument, NULL, 'l'},
    {"silent", no_argument, NULL, 's'},
    {"verbose", no_argument, NULL, VERBOSE},
    {"threads", required_argument, NULL, 'j'},
    {"help", no_argument, NULL, 'h'},
    {"usage", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {"on-error", required_argument, NULL, ON_ERROR},
    {"input-format", required_argument, NULL, INPUT_FORMAT},
    {"output-format", required_argument, NULL, OUTPUT_FORMAT},
    {"normalize", required_argument, NULL, NORMALIZE},
    {"marks", required_argument, NULL, MARKS},
    {"half-marks", no_argument, NULL, HALF_MARKS},
    {"references", no_argument, NULL, REFERENCES},
    {"no-references", no_argument, NULL, NO_REFERENCES},
    {"no-detect", no_argument, NULL, NO_DETECT},
    {"no-label", no_argument, NULL, NO_LABEL},
    {"report", required_argument, NULL, REPORT},
    {"rejects", required_argument, NULL, REJECTS},
    {"check", no_argument, NULL, CHECK},
    {"shard", required_argument, NULL, SHARD},
    {"chart", required_argument, NULL, CHART},
    {"spec", required_argument, NULL, SPEC},
    {"repair", no_argument, NULL, REPAIR},
    {"strict", no_argument, NULL, STRICT},
    {"rep", required_argument, NULL, REPORT}, /* as it was before --repair made it ambiguous */
    {NULL, 0, NULL, 0},
};

/* The index of optarg among `values`, which end with NULL. An empty one is never chosen. */
static int choose(const char *flag, const char *const *values) {
    char all[256] = "";
    nearest best = {.typed = optarg};
    for (int i = 0; values[i] != NULL; i++) {
        if (values[i][0] == '\0') {
            continue;
        }
        if (strcasecmp(optarg, values[i]) == 0) {
            return i;
        }
        nearest_consider(&best, values[i]);
        size_t used = strlen(all);
        snprintf(all + used, sizeof all - used, "%s%s", used != 0 ? ", " : "", values[i]);
    }
    if (best.name != NULL) {
        fail("%s cannot be '%s': it takes %s; did you mean %s?", flag, optarg, all, best.name);
    }
    fail("%s cannot be '%s': it takes %s", flag, optarg, all);
}

/* Reads a number from 1 to `most` that `terminator` follows; 0 if there is none. */
static unsigned read_count(const char *text, char terminator, unsigned long most) {
    char *end = NULL;
    errno = 0;
    unsigned long value = strtoul(text, &end, 10);
    bool sound = *text >= '0' && *text <= '9' && errno == 0 && *end == terminator && value <= most;
    return sound ? (unsigned)value : 0;
}

static void read_shard(bibconv_job_options *job) {
    const char *slash = strchr(optarg, '/');
    job->shard = read_count(optarg, '/', MAX_SHARDS);
    job->shard_count = slash != NULL ? read_count(slash + 1, '\0', MAX_SHARDS) : 0;
    if (job->shard == 0 || job->shard > job->shard_count) {
        fail("--shard takes K/N with K from 1 to N, such as 1/4, not '%s'", optarg);
    }
}

static _Noreturn void refuse_flag(const char *argument) {
    if (strncmp(argument, "--", 2) != 0 ||
        (optopt != 0 && optopt < ON_ERROR && strchr("lshV", optopt) == NULL)) {
        fail("unknown flag -%c; bibconv --help lists them", optopt);
    }
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument + 2, "="), argument + 2);
    if (optopt != 0) {
        fail("--%s takes no value", name);
    }
    nearest best = {.typed = name};
    for (const struct option *flag = flags; flag->name != NULL; flag++) {
        if (strcmp(flag->name, "rep") != 0) { /* which is only an abbreviation */
            nearest_consider(&best, flag->name);
        }
    }
    if (best.name != NULL) {
        fail("unknown flag --%s; did you mean --%s?", name, best.name);
    }
    fail("unknown flag --%s; bibconv --help lists them", name);
}

/* The values of each list are in the order of their enumeration. */
static bool read_conversion_flag(cli_options *options, int flag) {
    static const char *const policies[] = {"stop", "replace", "skip", "translit", NULL};
    static const char *const inputs[] = {"auto", "iso2709", "mab2", "text", NULL};
    static const char *const outputs[] = {"", "iso2709", "mab2", "marcxml", "json", "line", NULL};
    static const char *const forms[] = {"none", "nfc", "nfd", NULL};
    static const char *const orders[] = {"reorder", "keep", NULL};
    bibconv_record_options *conversion = &options->job.conversion;
    switch (flag) {
    case 'c':
    case ON_ERROR:
        conversion->text.on_error =
            flag == 'c' ? BIBCONV_SKIP : (bibconv_policy)choose("--on-error", policies);
        options->has_policy = true;
        break;
    case INPUT_FORMAT: {
        int format = choose("--input-format", inputs);
        options->job.as_text = format > BIBCONV_FORMAT_MAB2;
        conversion->input_format =
            options->job.as_text ? BIBCONV_FORMAT_AUTO : (bibconv_format)format;
        break;
    }
    case OUTPUT_FORMAT:
        conversion->output_format = (bibconv_format)choose("--output-format", outputs);
        break;
    case NORMALIZE:
        conversion->text.normalize = (bibconv_form)choose("--normalize", forms);
        break;
    case MARKS:
        conversion->text.keep_mark_order = choose("--marks", orders) == 1;
        break;
    case HALF_MARKS:
        conversion->text.half_marks = true;
        break;
    case REFERENCES:
    case NO_REFERENCES:
        conversion->text.references =
            flag == REFERENCES ? BIBCONV_REFERENCES_ON : BIBCONV_REFERENCES_OFF;
        break;
    case NO_DETECT:
        conversion->no_detect = true;
        break;
    case REPAIR:
        conversion->repair = true;
        break;
    case NO_LABEL:
        conversion->no_label = true;
        break;
    default:
        return false;
    }
    return true;
}

static bool read_run_flag(cli_options *options, int flag) {
    switch (flag) {
    case 'f':
        options->job.from = optarg;
        break;
    case 't':
        options->job.to = optarg;
        break;
    case 'o':
        options->job.output = optarg;
        break;
    case REPORT:
        options->job.report = optarg;
        break;
    case REJECTS:
        options->job.rejects = optarg;
        break;
    case 's':
        options->silent = true;
        break;
    case VERBOSE:
        options->verbose = true;
        break;
    case STRICT:
        options->strict = true;
        break;
    case CHECK:
        options->check = true;
        break;
    case 'j':
        options->job.threads = read_count(optarg, '\0', BIBCONV_MAX_THREADS);
        if (options->job.threads == 0) {
            fail("-j takes a number of threads from 1 to %d, not '%s'", BIBCONV_MAX_THREADS,
                 optarg);
        }
        break;
    case SHARD:
        read_shard(&options->job);
        break;
    default:
        return false;
    }
    return true;
}

static int next_flag(int argc, char **argv) {
    return getopt_long(argc, argv, ":f:t:o:j:lcshV", flags, NULL);
}

/* Lists the encodings, or draws `chart` if that is not NULL. Of later flags, only --spec counts. */
static void print_tables(int argc, char **argv, spec_list *specs, const char *chart) {
    for (int flag = 0; (flag = next_flag(argc, argv)) != -1;) {
        if (flag == SPEC) {
            add_spec(specs, optarg);
        }
    }
    bibconv_registry *registry = load_specs(specs);
    if (chart != NULL) {
        print_chart(registry, chart);
    } else {
        print_encodings(registry);
    }
    bibconv_registry_close(registry);
}

static _Noreturn void print_and_exit(int argc, char **argv, spec_list *specs, int flag) {
    const char *argument = argv[optind - 1];
    if (flag == 'l' || flag == CHART) {
        print_tables(argc, argv, specs, flag == CHART ? optarg : NULL);
    } else if (flag == 'V') {
        print_version();
    } else if (flag == 'h' || strcmp(argument, "-?") == 0) {
        print_help();
    } else if (flag == ':') {
        fail("%s needs a value", argument);
    } else {
        refuse_flag(argument);
    }
    finish_printing();
    exit(EXIT_SUCCESS);
}

static void keep_word(cli_options *options, const char *word) {
    const char **longer = realloc(options->kept, (options->kept_count + 1) * sizeof *longer);
    if (longer == NULL) {
        fail("%s", bibconv_status_text(BIBCONV_NO_MEMORY));
    }
    longer[options->kept_count++] = word;
    options->kept = longer;
}

/* Notes a flag for the command line that --check ends with. */
static void keep_flag(cli_options *options, int flag) {
    static const struct {
        int flag;
        const char *name;
    } kept[] = {{'t', "-t"},
                {'c', "-c"},
                {SPEC, "--spec"},
                {ON_ERROR, "--on-error"},
                {INPUT_FORMAT, "--input-format"},
                {OUTPUT_FORMAT, "--output-format"},
                {NORMALIZE, "--normalize"},
                {MARKS, "--marks"},
                {HALF_MARKS, "--half-marks"},
                {REFERENCES, "--references"},
                {NO_REFERENCES, "--no-references"},
                {NO_DETECT, "--no-detect"},
                {NO_LABEL, "--no-label"},
                {REPAIR, "--repair"}};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++) {
        if (kept[i].flag == flag) {
            keep_word(options, kept[i].name);
        }
        if (kept[i].flag == flag && optarg != NULL) {
            keep_word(options, optarg);
        }
    }
}

/* What follows from the flags as a whole. */
static void complete_job(cli_options *options) {
    bibconv_job_options *job = &options->job;
    if (options->has_policy) {
        job->on_error_in_text = job->conversion.text.on_error;
    } else {
        job->on_error_in_text = options->check ? BIBCONV_REPLACE : BIBCONV_STOP;
        job->conversion.text.on_error = BIBCONV_REPLACE;
    }
    bool is_auto = job->from != NULL && strcasecmp(job->from, "auto") == 0;
    if (job->conversion.no_detect && (job->conversion.repair || is_auto)) {
        fail("%s needs the judgement that --no-detect turns off", is_auto ? "-f auto" : "--repair");
    }
    job->checks_all_text = options->check || options->strict;
    if (options->check) {
        job->output = NULL;
        job->tally_contents = true;
    }
}

cli_options parse_options(int argc, char **argv) {
    static const char *const standard_input[] = {"-"};
    cli_options options = {
        .job = {.to = "utf-8", .output = "-"}, .files = standard_input, .file_count = 1};
    spec_list specs = {0};
    for (int flag = 0; (flag = next_flag(argc, argv)) != -1;) {
        if (flag == SPEC) {
            add_spec(&specs, optarg);
        } else if (!read_run_flag(&options, flag) && !read_conversion_flag(&options, flag)) {
            print_and_exit(argc, argv, &specs, flag);
        }
        keep_flag(&options, flag);
    }
    if (optind < argc) {
        options.files = (const char *const *)argv + optind;
        options.file_count = (size_t)(argc - optind);
    }
    complete_job(&options);
    options.registry = load_specs(&specs);
    return options;
}
