/* The bibconv command: decides whether the input is text or records, and sees the run through. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/complain.h"
#include "cli/nearest.h"
#include "cli/progress.h"
#include "cli/run.h"
#include "text/names.h"

enum {
    OWN_MAPPING_SIZE = 1024 * 1024
};

/* The input files as one run of bytes, of which a shard takes a part. */
typedef struct extent {
    uint64_t total; /* 0 if some size is not known */
    uint64_t start, end;
    uint64_t passed; /* the size of the files before the current one */
} extent;

void check_opened(const cli_options *options, bibconv_status status) {
    switch (status) {
    case BIBCONV_OK:
        return;
    case BIBCONV_UNKNOWN_SOURCE:
        refuse_encoding("-f", options->from != NULL ? options->from : "utf-8");
    case BIBCONV_UNKNOWN_TARGET:
        refuse_encoding("-t", options->to);
    case BIBCONV_NO_REFERENCES:
        fail("--references needs an encoding that has every character of &#xXXXX;");
    case BIBCONV_NO_KERNEL:
        fail("BIBCONV_KERNEL=%s is not a kernel that this CPU runs; bibconv --version lists them",
             getenv("BIBCONV_KERNEL"));
    case BIBCONV_BAD_OPTION:
        if (options->conversion.output_format >= BIBCONV_FORMAT_MARCXML) {
            fail("marcxml, json and line are written in UTF-8 only, from records in an encoding "
                 "that keeps ASCII's separators; check -f and -t");
        }
        fail(
            "records cannot be held in an encoding such as UTF-16, which changes their separators; "
            "check -f and -t");
    default:
        fail("%s", bibconv_status_text(status));
    }
}

/* Before any input is waited for. */
static void check_names(const cli_options *options) {
    bc_name name;
    bc_isa isa = BC_SCALAR;
    if (options->from != NULL && !bc_name_parse(&name, NULL, options->from)) {
        check_opened(options, BIBCONV_UNKNOWN_SOURCE);
    }
    if (!bc_name_parse(&name, NULL, options->to)) {
        check_opened(options, BIBCONV_UNKNOWN_TARGET);
    }
    if (!bc_isa_choose(NULL, &isa)) {
        check_opened(options, BIBCONV_NO_KERNEL);
    }
}

static uint64_t share_of(uint64_t total, uint64_t part, uint64_t parts) {
    return total / parts * part + total % parts * part / parts;
}

/* Also makes sure that a missing file is found before hours go into the ones before it. */
static extent measure_input(const cli_options *options) {
    extent whole = {0};
    bool is_known = true;
    for (size_t i = 0; i < options->file_count; i++) {
        const char *path = options->files[i];
        struct stat status;
        if ((strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0) {
            fail("cannot read %s: %s", path, strerror(errno));
        }
        if (options->shards != 0 && !S_ISREG(status.st_mode)) {
            fail("--shard needs a regular file, whose size is known; %s is not one",
                 strcmp(path, "-") == 0 ? "standard input" : path);
        }
        is_known &= S_ISREG(status.st_mode);
        whole.total += (uint64_t)status.st_size;
    }
    whole.end = whole.total = is_known ? whole.total : 0;
    if (options->shards != 0) {
        whole.start = share_of(whole.total, options->shard - 1, options->shards);
        whole.end = share_of(whole.total, options->shard, options->shards);
    }
    return whole;
}

static void open_side_output(run *job, output *out, const char *flag, const char *path) {
    if (path == NULL) {
        return;
    }
    if (strcmp(path, "-") == 0 && job->converted.is_open && job->converted.fd == STDOUT_FILENO) {
        fail("%s - would be mixed with the converted output; send that elsewhere with -o", flag);
    }
    output_open(out, path);
    bool clashes = output_replaces(out, job->converted.final_path) ||
                   (out != &job->report && output_replaces(out, job->report.final_path));
    for (size_t i = 0; i < job->options.file_count; i++) {
        clashes |= output_replaces(out, job->options.files[i]);
    }
    if (clashes) {
        fail("%s %s would overwrite another file of this run", flag, path);
    }
}

static void open_outputs(run *job) {
    const cli_options *options = &job->options;
    guard_outputs();
    if (!options->check) {
        output_open(&job->converted, options->output != NULL ? options->output : "-");
    }
    for (size_t i = 0; options->shards > 1 && i < options->file_count; i++) {
        if (output_replaces(&job->converted, options->files[i])) {
            fail("-o %s would replace the whole input with one shard of it", options->output);
        }
    }
    open_side_output(job, &job->report, "--report", options->report);
    open_side_output(job, &job->rejects, "--rejects", options->rejects);
}

static void refuse_archive(const input *in) {
    static const struct {
        const char *magic;
        size_t size;
        const char *command;
    } archives[] = {{"PK\3\4", 4, "unzip -p"},
                    {"\xFD"
                     "7zXZ\0",
                     6, "xz -dc"},
                    {"\x28\xB5\x2F\xFD", 4, "zstd -dc"},
                    {"BZh91AY&SY", 10, "bzip2 -dc"}};
    for (size_t i = 0; i < sizeof archives / sizeof *archives; i++) {
        if (in->head_size >= archives[i].size &&
            memcmp(in->head, archives[i].magic, archives[i].size) == 0) {
            fail("%s is compressed, and only gzip is read directly; pipe it through %s", in->name,
                 archives[i].command);
        }
    }
}

/* As text they would convert without complaint, and keep lengths that no longer hold. */
static void refuse_utf16_records(const input *in) {
    uint8_t narrow[4096];
    size_t size = 0;
    if (in->head_size < 2 || (in->head[0] ^ in->head[1]) != 1 || in->head[0] < 0xFE) {
        return;
    }
    for (size_t at = in->head[0] == 0xFF ? 2 : 3; at < in->head_size && size < sizeof narrow;
         at += 2) {
        narrow[size++] = in->head[at];
    }
    if (bibconv_records_sniff(narrow, size)) {
        fail("%s holds records that were saved as UTF-16; to mend them, pipe "
             "bibconv --input-format text into a second bibconv",
             in->name);
    }
}

static bool holds_records(const cli_options *options, const input *in) {
    if (options->force_text || options->conversion.input_format != BIBCONV_FORMAT_AUTO) {
        return !options->force_text;
    }
    refuse_archive(in);
    refuse_utf16_records(in);
    return bibconv_records_sniff(in->head, in->head_size);
}

/* The flag that was given and makes sense only for records, or NULL. */
static const char *record_flag(const cli_options *options) {
    return options->conversion.output_format != BIBCONV_FORMAT_AUTO ? "--output-format"
           : options->shards != 0                                   ? "--shard"
                                                                    : NULL;
}

static void write_string(output *out, const char *text) {
    output_write(out, text, strlen(text));
}

/* A container may see every core of its host, and be allowed the time of only a few. */
static unsigned usable_cores(void) {
    cpu_set_t allowed;
    unsigned long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                              ? (unsigned long)CPU_COUNT(&allowed)
                              : 1;
    FILE *limit = fopen("/sys/fs/cgroup/cpu.max", "r");
    char line[64];
    if (limit != NULL && fgets(line, sizeof line, limit) != NULL) {
        char *rest = NULL;
        unsigned long quota = strtoul(line, &rest, 10);
        unsigned long period = strtoul(rest, NULL, 10);
        if (quota != 0 && period != 0 && quota / period < cores) {
            cores = (quota + period - 1) / period;
        }
    }
    if (limit != NULL) {
        fclose(limit);
    }
    return (unsigned)cores;
}

static record_team *begin_records(run *job) {
    cli_options *options = &job->options;
    if (!options->has_policy) {
        options->conversion.text.on_error = BIBCONV_REPLACE;
    }
    if (options->threads == 0) {
        options->threads = usable_cores();
    }
    /* Otherwise malloc keeps what the largest record needed, in each thread. */
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_SIZE);
    record_team *team = record_team_open(job);
    if (options->shard <= 1) {
        write_string(&job->converted, bibconv_format_header(options->conversion.output_format));
    }
    return team;
}

static uint64_t select_shard(const cli_options *options, input *in, extent *whole) {
    if (options->shards == 0) {
        return 0;
    }
    if (in->is_gzip) {
        fail("--shard cannot start in the middle of gzip data; decompress %s first", in->name);
    }
    uint64_t passed = whole->passed;
    whole->passed += in->size;
    return input_select(in, whole->start > passed ? whole->start - passed : 0,
                        whole->end > passed ? whole->end - passed : 0);
}

static void take_text(run *job, input *in) {
    cli_options *options = &job->options;
    if (record_flag(options) != NULL) {
        bool is_markup = in->head_size != 0 && (in->head[0] == '<' || in->head[0] == '{');
        const char *advice = is_markup ? "; MARCXML and JSON can be written but not read"
                                       : "; if it is badly damaged, try --input-format iso2709";
        fail("%s is for ISO 2709 or MAB2 records, and %s is read as text%s", record_flag(options),
             in->name, options->force_text ? "" : advice);
    }
    if (options->check && !options->has_policy) {
        options->conversion.text.on_error = BIBCONV_REPLACE;
    }
    convert_text(job, in);
}

/* The first file that is not empty decides. Returns whether the run is one of records. */
static bool convert_files(run *job, extent *whole) {
    const cli_options *options = &job->options;
    record_team *team = NULL;
    bool has_text = false;
    for (size_t i = 0; i < options->file_count && !job->stopped; i++) {
        input in;
        input_open(&in, options->files[i]);
        job->book.file = in.name;
        if (options->verbose) {
            complain("%s:", in.name);
        }
        bool is_empty = in.head_size == 0;
        if (team != NULL || holds_records(options, &in) ||
            (is_empty && record_flag(options) != NULL && !options->force_text)) {
            if (has_text) {
                fail("%s holds records, and the files before it text; convert them separately",
                     in.name);
            }
            team = team != NULL ? team : begin_records(job);
            convert_records(team, &in, select_shard(options, &in, whole));
        } else if (!is_empty || i + 1 == options->file_count) {
            take_text(job, &in);
            has_text |= !is_empty;
        }
        input_close(&in);
    }
    if (team != NULL) {
        if (options->shard == options->shards) {
            write_string(&job->converted, bibconv_format_footer(options->conversion.output_format));
        }
        record_team_close(team);
    }
    if (has_text || (job->book.counts.read != 0 && options->shards <= 1)) {
        note_seven_bit(job, has_text);
    }
    return team != NULL;
}

static void finish(run *job, bool of_records) {
    const cli_options *options = &job->options;
    bool is_withheld = job->stopped && job->converted.final_path[0] != '\0';
    progress_erase();
    ledger_close(&job->book);
    if (is_withheld) {
        output_discard(&job->converted);
    }
    /* The converted file comes last: it may replace the input, whose rejects must be safe first. */
    output_commit(&job->rejects);
    output_commit(&job->report);
    output_commit(&job->converted);
    if (options->check) {
        ledger_print_overview(&job->book, of_records);
    } else if (!options->silent) {
        ledger_print_summary(&job->book, of_records);
    }
    if (is_withheld) {
        complain("stopped at bad input, so %s was not written", options->output);
    }
}

/* If one were closed, the next file to be opened would take its place, and its messages. Opened
 * the wrong way round, it still fails when used. */
static void occupy_standard_descriptors(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) {
            _exit(EXIT_TROUBLE);
        }
    }
}

int main(int argc, char **argv) {
    static run job; /* a signal handler may look at its outputs at any time */
    occupy_standard_descriptors();
    job.options = parse_options(argc, argv);
    job.book.options = &job.options;
    job.book.report = &job.report;
    check_names(&job.options);
    extent whole = measure_input(&job.options);
    open_outputs(&job);
    if (!job.options.silent && !(job.converted.is_open && isatty(job.converted.fd))) {
        progress_start(whole.end - whole.start);
    }
    finish(&job, convert_files(&job, &whole));
    ledger_free(&job.book);
    return job.book.has_loss || job.stopped ? EXIT_LOSS : EXIT_SUCCESS;
}
