#include <stdlib.h>
#include <utf8proc.h>

#include "unicode.h"

_Noreturn void give_up(const char *reason) {
    fprintf(stderr, "normalization tables for Unicode %s: %s\n", utf8proc_unicode_version(),
            reason);
    exit(EXIT_FAILURE);
}

int main(void) {
    static uint16_t traits[BC_TRAITS_END];
    find_traits(traits);

    printf("/* Generated from the Unicode %s data of utf8proc. The header explains each table. */\n"
           "#include \"tables/normal_tables.h\"\n",
           utf8proc_unicode_version());
    write_traits(stdout, traits);
    write_filter(stdout, "bc_nfc_filter", traits, BC_MATTERS_TO_NFC);
    write_filter(stdout, "bc_nfd_filter", traits, BC_MATTERS_TO_NFD);
    write_composites(stdout, traits);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        give_up("cannot write them");
    }
    return EXIT_SUCCESS;
}
