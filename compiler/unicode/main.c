/* Usage: write-tables HEADER, where that is tables/normal_tables.h or tables/combining_class.h. */
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "unicode.h"

int main(int argc, char **argv) {
    static uint16_t traits[BC_TRAITS_END];
    if (argc != 2) {
        give_up("name the header whose tables are wanted");
    }
    find_traits(traits);

    printf("/* Generated from the Unicode %s data of utf8proc. The header explains each table. */\n"
           "#include \"%s\"\n",
           utf8proc_unicode_version(), argv[1]);
    if (strcmp(argv[1], "tables/combining_class.h") == 0) {
        write_class_ranges(stdout, traits);
    } else {
        write_traits(stdout, traits);
        write_decompositions(stdout, traits);
        write_filter(stdout, "bc_nfc_filter", traits, BC_MATTERS_TO_NFC);
        write_filter(stdout, "bc_nfd_filter", traits, BC_MATTERS_TO_NFD);
        write_composites(stdout, traits);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        give_up("cannot write them");
    }
    return EXIT_SUCCESS;
}
