/* The harness for the parser of encoding names. The whole input is the name. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "trial.h"

static bool mean_the_same(const bc_name *one, const bc_name *other) {
    if (one->kind != other->kind || strcmp(one->canonical, other->canonical) != 0) {
        return false;
    }
    bool same =
        one->kind != BC_NAME_COMPILED || (one->encoding.seven_bit == other->encoding.seven_bit &&
                                          one->encoding.escapes == other->encoding.escapes);
    for (size_t slot = 0; one->kind == BC_NAME_COMPILED && slot < BC_SLOTS; slot++) {
        same &= one->encoding.slots[slot] == other->encoding.slots[slot];
    }
    return same;
}

static void require_every_door_agrees(const char *text, bool known) {
    bibconv_converter *converter = NULL;
    REQUIRE(bibconv_open(&converter, text, "utf-8", NULL) ==
                (known ? BIBCONV_OK : BIBCONV_UNKNOWN_SOURCE),
            "a name opens as a source just if it is known");
    REQUIRE((converter != NULL) == known, "a failure leaves no converter");
    bibconv_close(converter);
    bibconv_iconv_t descriptor = bibconv_iconv_open(text, "utf-8");
    if ((intptr_t)descriptor == -1) {
        REQUIRE(!known && errno == EINVAL, "only an unknown name is refused, with EINVAL");
    } else {
        REQUIRE(known && bibconv_iconv_close(descriptor) == 0, "only a known name opens");
    }
}

static void require_usable(const bc_name *name) {
    static const char sample[] = "A \xCE\xAC \xD0\xB4 e\xCC\x81 \xE4\xB8\xAD\n";
    blob text = exact_copy(sample, sizeof sample - 1);
    bibconv_options options = {.on_error = BIBCONV_REPLACE};
    outcome coded = convert_whole("utf-8", name->canonical, options, text);
    outcome back = convert_whole(name->canonical, "utf-8", options, coded.output);
    REQUIRE(coded.status == BIBCONV_OK && is_clean(&back), "a known encoding reads what it wrote");
    free(text.data);
    free_outcome(&coded);
    free_outcome(&back);
}

void fuzz_names(blob input) {
    blob copy = exact_room(input.size + 1);
    char *text = memcpy(copy.data, input.data, input.size);
    text[input.size] = '\0';
    note_bytes("name", input);
    bc_name name;
    bc_name again;
    bool known = bc_name_parse(&name, NULL, text);
    require_every_door_agrees(text, known);
    if (known) {
        REQUIRE(bc_name_parse(&again, NULL, name.canonical) && mean_the_same(&name, &again),
                "a canonical name means the same, and is its own");
        REQUIRE(!again.ignore && !again.translit, "a canonical name has no ending");
        require_usable(&name);
    }
    for (char *at = text; *at != '\0'; at++) {
        *at = (char)(isalpha((unsigned char)*at) ? *at ^ ('a' - 'A') : *at);
    }
    REQUIRE(bc_name_parse(&again, NULL, text) == known && (!known || mean_the_same(&name, &again)),
            "case does not matter");
    free(text);
}
