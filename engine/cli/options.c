#include "cli/options.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/about.h"
#include "cli/chart.h"
#include "cli/choice.h"
#include "cli/forms.h"
#include "cli/message.h"
#include "cli/nearest.h"
#include "cli/specs.h"
#include "cli/yaz.h"

#define FIRST_ABBREVIATION "rep"
#define SHORT_FLAGS ":f:t:o:j:lcshV"

enum {
    MAX_SHARDS = 1000000000,
    REJECT = -1 /* beside the values of bibconv_policy */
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
    REPORT_FORMAT,
    REJECTS,
    CHECK,
    SHARD,
    SPLIT,
    SKIP,
    LIMIT,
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
    {"report-format", required_argument, NULL, REPORT_FORMAT},
    {"split", required_argument, NULL, SPLIT},
    {"skip", required_argument, NULL, SKIP},
    {"limit", required_argument, NULL, LIMIT},
    /* From here on: abbreviations that a release took, and that later flags made ambiguous. */
    {FIRST_ABBREVIATION, required_argument, NULL, REPORT},
    {"repo", required_argument, NULL, REPORT},
    {"repor", required_argument, NULL, REPORT},
    {"l", no_argument, NULL, 'l'},
    {"li", no_argument, NULL, 'l'},
    {"sp", required_argument, NULL, SPEC},
    {NULL, 0, NULL, 0},
};

/* False unless `text` is digits, and then `terminator`. */
static bool read_number(const char *text, char terminator, uint64_t *number) {
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return *text >= '0' && *text <= '9' && errno == 0 && *end == terminator;
}

/* Reads a number from 1 to `most` that `terminator` follows; 0 if there is none. */
static unsigned read_count(const char *text, char terminator, unsigned most) {
    uint64_t number = 0;
    return read_number(text, terminator, &number) && number <= most ? (unsigned)number : 0;
}

static uint64_t read_record_count(const char *flag, unsigned least) {
    uint64_t number = 0;
    if (!read_number(optarg, '\0', &number) || number < least) {
        fail("%s takes a number of records from %u on, not '%s'", flag, least, optarg);
    }
    return number;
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
    for (const struct option *flag = flags; strcmp(flag->name, FIRST_ABBREVIATION) != 0; flag++) {
        nearest_consider(&best, flag->name);
    }
    if (best.name != NULL) {
        fail("unknown flag --%s; did you mean --%s?", name, best.name);
    }
    fail("unknown flag --%s; bibconv --help lists them", name);
}

static bool read_conversion_flag(cli_options *options, int flag) {
    static const choice policies[] = {
        {"stop", BIBCONV_STOP, false}, {"replace", BIBCONV_REPLACE, false},
        {"skip", BIBCONV_SKIP, false}, {"translit", BIBCONV_TRANSLIT, false},
        {"reject", REJECT, false},     {0}};
    static const choice forms[] = {{"none", BIBCONV_AS_MAPPED, false},
                                   {"nfc", BIBCONV_NFC, false},
                                   {"nfd", BIBCONV_NFD, false},
                                   {0}};
    static const choice orders[] = {{"reorder", false, false}, {"keep", true, false}, {0}};
    bibconv_record_options *conversion = &options->job.conversion;
    switch (flag) {
    case 'c':
    case ON_ERROR: {
        int policy = flag == 'c' ? BIBCONV_SKIP : choose("--on-error", policies, optarg);
        conversion->reject_lossy = policy == REJECT;
        conversion->text.on_error = policy == REJECT ? BIBCONV_REPLACE : (bibconv_policy)policy;
        options->has_policy = true;
        break;
    }
    case INPUT_FORMAT:
        choose_input_format(&options->job, optarg);
        break;
    case OUTPUT_FORMAT:
        conversion->output_format = choose_output_format(optarg);
        break;
    case NORMALIZE:
        conversion->text.normalize = (bibconv_form)choose("--normalize", forms, optarg);
        options->has_normal_form = true;
        break;
    case MARKS:
        conversion->text.keep_mark_order = choose("--marks", orders, optarg) != 0;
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
    static const choice report_formats[] = {
        {"jsonl", BIBCONV_REPORT_JSONL, false}, {"csv", BIBCONV_REPORT_CSV, false}, {0}};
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
    case REPORT_FORMAT:
        options->job.report_format =
            (bibconv_report_format)choose("--report-format", report_formats, optarg);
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
    case SPLIT:
        options->job.split = read_record_count("--split", 1);
        break;
    case SKIP:
        options->job.skip = read_record_count("--skip", 0);
        options->has_skip = true;
        break;
    case LIMIT:
        options->job.limit = read_record_count("--limit", 0);
        options->job.has_limit = true;
        break;
    default:
        return false;
    }
    return true;
}

static int next_flag(int argc, char **argv) {
    return getopt_long(argc, argv, SHORT_FLAGS, flags, NULL);
}

/* This is a pass of its own, in which the minus sign keeps getopt from reordering the words. */
static void look_for_yaz_flags(int argc, char **argv) {
    for (int flag = 0; (flag = getopt_long(argc, argv, "-" SHORT_FLAGS, flags, NULL)) != -1;) {
        const char *next = argv[optind];
        bool is_attached = next != NULL && strncmp(next, "-l", 2) == 0;
        if (flag == 'l' && is_leader_setting(is_attached ? next + 2 : next)) {
            refuse_yaz_line(argv, flag);
        }
        if (flag == '?' && is_yaz_flag(optopt)) {
            refuse_yaz_line(argv, optopt);
        }
        if (flag == CHART || (flag < ON_ERROR && strchr("lhV?", flag) != NULL)) {
            break; /* it decides what the command does */
        }
    }
    optind = 0;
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
                {REPAIR, "--repair"},
                {SPLIT, "--split"},
                {SKIP, "--skip"},
                {LIMIT, "--limit"}};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++) {
        if (kept[i].flag == flag) {
            keep_word(options, kept[i].name);
        }
        if (kept[i].flag == flag && optarg != NULL) {
            keep_word(options, optarg);
        }
    }
}

/* `plain` is in lower case, without punctuation. A spec may give the name another meaning. */
static bool is_yaz_name(const bibconv_registry *registry, const char *typed, const char *plain) {
    if (typed == NULL) {
        return false;
    }
    for (const char *at = typed; *at != '\0'; at++) {
        if (!ispunct((unsigned char)*at) && tolower((unsigned char)*at) != *plain++) {
            return false;
        }
    }
    bibconv_encoding_info info;
    return *plain == '\0' && !bibconv_describe_encoding(registry, typed, &info);
}

/* Two of YAZ's names stand for marc-8 with options. Flags that were given keep their values. */
static void expand_yaz_encodings(cli_options *options) {
    bibconv_job_options *job = &options->job;
    bibconv_options *text = &job->conversion.text;
    if (is_yaz_name(options->registry, job->from, "marc8s")) {
        job->from = "marc-8";
        if (!options->has_normal_form) {
            text->normalize = BIBCONV_NFC;
            keep_word(options, "--normalize=nfc");
        }
    }
    if (is_yaz_name(options->registry, job->to, "marc8s")) {
        job->to = "marc-8";
    }
    if (is_yaz_name(options->registry, job->to, "marc8lossy")) {
        job->to = "marc-8";
        text->references =
            text->references == BIBCONV_REFERENCES_ON ? text->references : BIBCONV_REFERENCES_OFF;
        text->on_error = options->has_policy ? text->on_error : BIBCONV_REPLACE;
        options->has_policy = true;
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
    job->checks_all_text = job->reads_textual_forms = options->check || options->strict;
    job->reads_textual_forms |= options->has_skip;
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
    look_for_yaz_flags(argc, argv);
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
    options.registry = load_specs(&specs);
    expand_yaz_encodings(&options);
    complete_job(&options);
    return options;
}
