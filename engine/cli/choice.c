#include "cli/choice.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "cli/message.h"
#include "cli/nearest.h"

const choice *find_choice(const choice *choices, const char *typed) {
    for (; choices->word != NULL; choices++) {
        if (strcasecmp(typed, choices->word) == 0) {
            return choices;
        }
    }
    return NULL;
}

int choose(const char *flag, const choice *choices, const char *typed) {
    const choice *found = find_choice(choices, typed);
    if (found != NULL) {
        return found->value;
    }
    char all[256] = "";
    nearest best = {.typed = typed};
    for (; choices->word != NULL; choices++) {
        if (!choices->is_alias) {
            nearest_consider(&best, choices->word);
            size_t used = strlen(all);
            snprintf(all + used, sizeof all - used, "%s%s", used != 0 ? ", " : "", choices->word);
        }
    }
    if (best.name != NULL) {
        fail("%s cannot be '%s': it takes %s; did you mean %s?", flag, typed, all, best.name);
    }
    fail("%s cannot be '%s': it takes %s", flag, typed, all);
}
