/* Usage, under afl-fuzz: harness NAME */
#include <stdio.h>
#include <unistd.h>

#include "harness.h"

/* afl-clang-fast defines these macros. With any other compiler the program only says so. */
#ifdef __AFL_FUZZ_TESTCASE_LEN
__AFL_FUZZ_INIT()
#endif

int main(int argc, char **argv) {
    const harness *chosen = argc == 2 ? harness_named(argv[1]) : NULL;
#ifdef __AFL_FUZZ_TESTCASE_LEN
    if (chosen != NULL) {
        __AFL_INIT();
        const uint8_t *input = __AFL_FUZZ_TESTCASE_BUF;
        while (__AFL_LOOP(10000)) {
            run_harness(chosen, input, __AFL_FUZZ_TESTCASE_LEN);
        }
        return 0;
    }
#endif
    fputs(chosen == NULL ? "Usage: harness NAME\n" : "harness: build it with afl-clang-fast\n",
          stderr);
    return 2;
}
