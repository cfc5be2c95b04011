/* Runs saved inputs through a harness, without AFL++.
 *
 * A new spec changes which encoding a first byte chooses, so with --every-encoding each input is
 * run with every choice. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

static void replay(const harness *chosen, blob input, bool every_encoding) {
    run_harness(chosen, input.data, input.size);
    bool varies = every_encoding && chosen->choices != NULL && input.size != 0;
    for (size_t choice = 0; varies && choice < chosen->choices(); choice++) {
        input.data[0] = (uint8_t)choice;
        run_harness(chosen, input.data, input.size);
    }
}

int main(int argc, char **argv) {
    bool every_encoding = argc > 1 && strcmp(argv[1], "--every-encoding") == 0;
    int first = 1 + every_encoding;
    const harness *chosen = argc > first + 1 ? harness_named(argv[first]) : NULL;
    if (chosen == NULL) {
        fputs("Usage: replay [--every-encoding] HARNESS FILE...\n", stderr);
        return 2;
    }
    for (int i = first + 1; i < argc; i++) {
        blob input = {0};
        if (!read_file(argv[i], &input)) {
            perror(argv[i]);
            free(input.data);
            return 2;
        }
        printf("%s\n", argv[i]);
        fflush(stdout);
        replay(chosen, input, every_encoding);
        free(input.data);
    }
    return 0;
}
