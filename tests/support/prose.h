/* Random text that is like the real thing: words in the scripts of an encoding, with their marks.
 * It is drawn from the code charts, so a new spec gets its own. */
#ifndef TESTS_PROSE_H
#define TESTS_PROSE_H

#include "../../fuzz/harness.h"

enum {
    MOST_SCRIPTS = 128
};

typedef struct alphabet {
    blob scripts[MOST_SCRIPTS]; /* arrays of code points, one for each set */
    size_t script_count;
    blob marks;
} alphabet;

/* All that `encoding` can write without references. */
alphabet alphabet_of(const char *encoding);
void free_alphabet(alphabet *letters);

/* About `size` bytes of UTF-8. How often marks, other scripts and oddities come varies with it. */
blob write_prose(const alphabet *letters, size_t size, uint64_t *seed);

#endif
