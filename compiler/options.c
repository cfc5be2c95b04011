#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "bibconv.h"
#include "emit/output.h"
#include "syntax/nearest.h"

static const char help[] =
    "bibconv-gen compiles character-set specs into converters.\n"
    "\n"
    "  bibconv-gen --standalone iso-8957 -o out        out/iso_8957.c and out/iso_8957.h\n"
    "  bibconv-gen --standalone greek -o out iso-5428  out/greek.c and out/greek.h\n"
    "  bibconv-gen --standalone local -o out my.spec   the same, from your own table\n"
    "  bibconv-gen --check my.spec                     look for mistakes\n"
    "\n"
    "Usage: bibconv-gen --standalone NAME -o DIR [SPEC]...\n"
    "       bibconv-gen --check SPEC...\n"
    "       bibconv-gen --shapes [ENCODING]... [SPEC]...\n"
    "       bibconv-gen -o DIR [--depfile FILE] SPEC...\n"
    "\n"
    "  --standalone NAME  write an engine for one encoding, which needs only a C11 compiler\n"
    "  --check            write nothing\n"
    "  --shapes           show which kernels serve each encoding or combination, and why\n"
    "  -o, --output DIR   where to write; by itself, the tables that libbibconv is built from\n"
    "  --depfile FILE     list the specs that those tables depend on, for Ninja or make\n"
    "  --help, --version\n"
    "\n"
    "A SPEC is a file or a directory of .spec files. With --standalone or --check it may be the\n"
    "name of a built-in encoding, and the built-in sets and rules supply what the files lack.\n"
    "Exit status: 0 done, 1 a faulty spec, 2 wrong usage or an I/O failure.\n";

static const struct option flags[] = {
    {"standalone", required_argument, NULL, 's'},
    {"s", required_argument, NULL, 's'}, /* as in 1.0, which had no --shapes */
    {"check", no_argument, NULL, 'c'},
    {"shapes", no_argument, NULL, 'k'},
    {"output", required_argument, NULL, 'o'},
    {"depfile", required_argument, NULL, 'd'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static int print(const char *text) {
    bool is_printed = (fputs(text, stdout) >= 0 && fflush(stdout) == 0) || report_errno("stdout");
    return is_printed ? EXIT_DONE : EXIT_TROUBLE;
}

/* getopt has already said what is wrong with it. */
static int wrong_flag(const char *argument) {
    const char *known[BC_COUNT(flags)];
    size_t count = 0;
    for (const struct option *flag = flags; flag->name != NULL; flag++) {
        if (flag->name[1] != '\0') {
            known[count++] = flag->name;
        }
    }
    const char *nearest = bc_nearest_name(argument + strspn(argument, "-"), (names){known, count});
    if (optopt == 0 && nearest != NULL) {
        fprintf(stderr, "Did you mean '--%s'?\n", nearest);
    } else {
        fputs("Try 'bibconv-gen --help'.\n", stderr);
    }
    return EXIT_TROUBLE;
}

static const char *objection_to(const options *given) {
    if (given->shapes) {
        bool has_other = given->check || given->standalone != NULL || given->directory != NULL ||
                         given->depfile != NULL;
        return has_other ? "--shapes goes with no other flag" : NULL;
    }
    if (given->specs[0] == NULL && given->standalone == NULL) {
        return "no spec is given";
    }
    if (given->check && (given->directory != NULL || given->standalone != NULL)) {
        return "--check writes nothing, so it goes with neither -o nor --standalone";
    }
    if (!given->check && (given->directory == NULL || given->directory[0] == '\0')) {
        return "say where to write with -o DIR";
    }
    if (given->depfile != NULL && (given->check || given->standalone != NULL)) {
        return "--depfile goes with neither --check nor --standalone";
    }
    return NULL;
}

bool read_options(int argc, char **argv, options *given, int *status) {
    for (int flag; (flag = getopt_long(argc, argv, "o:h", flags, NULL)) != -1;) {
        switch (flag) {
        case 's':
            given->standalone = optarg;
            break;
        case 'c':
            given->check = true;
            break;
        case 'k':
            given->shapes = true;
            break;
        case 'o':
            given->directory = optarg;
            break;
        case 'd':
            given->depfile = optarg;
            break;
        case 'h':
            *status = print(help);
            return false;
        case 'V':
            *status = print("bibconv-gen " BIBCONV_VERSION "\n");
            return false;
        default:
            *status = wrong_flag(argv[optind - 1]);
            return false;
        }
    }
    given->specs = argv + optind;
    const char *objection = objection_to(given);
    if (objection != NULL) {
        fprintf(stderr, "bibconv-gen: %s\nTry 'bibconv-gen --help'.\n", objection);
        *status = EXIT_TROUBLE;
    }
    return objection == NULL;
}
