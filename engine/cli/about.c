#include "cli/about.h"

#include <stdio.h>

enum {
    SHOWN_ALIASES = 2 /* a code page has up to a dozen */
};

void print_help(void) {
    fputs("Usage: bibconv [FLAG]... [FILE]...  Convert library records or text. Examples:\n"
          "  bibconv dump.mrc -o utf8.mrc        records; format and encodings are detected\n"
          "  bibconv --check dump.mrc            what is in this file?\n"
          "  bibconv -f iso-5428 titles.txt      text, like iconv\n"
          "\n"
          "  -f, -t ENCODING     from (or auto) and to; -l lists, --chart SET draws them\n"
          "  --spec FILE         add sets and encodings of your own; a folder too\n"
          "  -o FILE, -o DIR/    write FILE, whole or not at all; or a file for each input\n"
          "  --on-error HOW      stop (text), replace, skip (-c), translit, reject\n"
          "  --normalize FORM    nfc or nfd; otherwise marks stay separate\n"
          "  --marks keep        marks in coded order; --half-marks gives U+FE20..FE23\n"
          "  --references        &#xXXXX; for what an encoding lacks; or --no-references\n"
          "  --input-format F    auto, text, aleph, isis, mab2-diskette, or as in the next\n"
          "  --output-format F   iso2709, mab2, marcxml, marcxchange, json, mrk or line\n"
          "  --repair, --strict  undo damage such as Ã© for é; exit with 1 on any doubt\n"
          "  --no-detect         trust -f, or else each label; --no-label changes no label\n"
          "  --report FILE       every finding as JSON Lines; or --report-format csv\n"
          "  --rejects FILE      keep each record that was rejected or lost a character\n"
          "  --skip N, --limit N pass over N records; take N; --split N puts N in a file\n"
          "  -j N, --shard K/N   use N threads; convert only the Kth of N parts\n"
          "  -s, --version       print no findings; print the version and kernels\n"
          "\n"
          "Exit status: 0 nothing lost, 1 something lost, 2 usage or I/O. See man bibconv.\n",
          stdout);
}

void print_version(void) {
    printf("bibconv %s\nkernels:", bibconv_version());
    for (size_t i = 0; bibconv_kernel_name(i) != NULL; i++) {
        printf(" %s", bibconv_kernel_name(i));
    }
    putchar('\n');
}

static void print_entry(const char *name, const char *title, const char *const *aliases) {
    printf("  %-22s %s", name, title);
    size_t shown = 0;
    for (; shown < SHOWN_ALIASES && aliases[shown] != NULL; shown++) {
        printf("%s%s", shown == 0 ? " (also " : ", ", aliases[shown]);
    }
    puts(shown == 0 ? "" : aliases[shown] == NULL ? ")" : ", ...)");
}

void print_encodings(const bibconv_registry *registry) {
    static const char *const no_aliases[] = {NULL};
    const char *name = NULL;
    puts("Encodings, for -f and -t. Any name that `iconv -l` shows works too.");
    for (size_t i = 0; (name = bibconv_registry_encoding(registry, i)) != NULL; i++) {
        bibconv_encoding_info encoding;
        bibconv_describe_encoding(registry, name, &encoding);
        print_entry(name, encoding.title, encoding.aliases);
    }
    print_entry("utf-8", "Unicode", no_aliases);
    print_entry("utf-16", "Unicode, for text only", no_aliases);
    puts("\nSets, for --chart and for combinations such as g0=iso-646,g1=iso-5426,g2=iso-5428.");
    for (size_t i = 0; (name = bibconv_registry_set(registry, i)) != NULL; i++) {
        bibconv_set_info set;
        bibconv_describe_set(registry, name, &set);
        print_entry(name, set.title, set.aliases);
    }
}
