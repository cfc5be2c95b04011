/* The harnesses for decoding and encoding, and the laws of round trips. */
#include <stdlib.h>
#include <string.h>

#include "equivalence.h"
#include "trial.h"

static bool is_compiled(const char *encoding) {
    bc_name name;
    return bc_name_parse(&name, NULL, encoding) && name.kind == BC_NAME_COMPILED;
}

/* The options that give a round trip no reason to change anything. */
static bibconv_options faithful(const plan *chosen) {
    bibconv_options options = chosen->options;
    options.on_error = BIBCONV_STOP;
    options.normalize = BIBCONV_AS_MAPPED;
    options.keep_bom = true;
    return options;
}

static bool is_boundary(uint8_t byte) {
    return byte == '\n' || (byte >= 0x1D && byte <= 0x1F);
}

static blob boundaries_of(blob text) {
    blob found = {0};
    for (size_t i = 0; i < text.size; i++) {
        append(&found, text.data + i, text.data[i] >= 0x1D && is_boundary(text.data[i]) ? 1 : 0);
    }
    return found;
}

static void require_same_separators(blob input, blob output) {
    blob before = boundaries_of(input);
    blob after = boundaries_of(output);
    REQUIRE(same_bytes(before, after), "no separator is made or lost");
    free(before.data);
    free(after.data);
}

/* Each line and subfield that the encoder wrote must read the same without those before it. */
static void require_parts_stand_alone(const plan *chosen, blob coded, blob text) {
    blob joined = {0};
    size_t parts = 0;
    for (size_t start = 0, end = 0; start < coded.size; start = end) {
        parts++;
        for (end = start + 1; end < coded.size && (parts > 8 || !is_boundary(coded.data[end]));
             end++) {
        }
        outcome part = convert_whole(chosen->encoding, "utf-8", faithful(chosen),
                                     (blob){coded.data + start, end - start});
        append(&joined, part.output.data, part.output.size);
        free_outcome(&part);
    }
    REQUIRE(same_bytes(joined, text), "an encoder is in its initial state at each separator");
    free(joined.data);
}

static bool has_double(blob text) {
    return text.size != 0 && (memmem(text.data, text.size, "\u0360", 2) != NULL ||
                              memmem(text.data, text.size, "\u0361", 2) != NULL);
}

/* If well-formed `text` encodes without a problem, it has lost nothing. */
static void require_round_trip(const plan *chosen, blob text) {
    bibconv_options options = faithful(chosen);
    outcome coded = convert_whole("utf-8", chosen->encoding, options, text);
    if (is_clean(&coded)) {
        note_bytes("encoded", coded.output);
        outcome back = convert_whole(chosen->encoding, "utf-8", options, coded.output);
        note_bytes("decoded again", back.output);
        REQUIRE(is_clean(&back), "what was encoded decodes");
        /* Shift JIS has one code for the yen sign and backslash, and one for overline and tilde. */
        bool has_references =
            coded.output.size != 0 && memchr(coded.output.data, '#', coded.output.size) != NULL;
        REQUIRE(are_equivalent(text, back.output, has_references) ||
                    strcmp(chosen->encoding, "shift_jis") == 0,
                "decoding what was encoded gives equivalent text");
        /* A whole double diacritic does not say where among other marks its right half was. */
        bool loses_order =
            options.keep_mark_order && !options.half_marks && has_double(back.output);
        if (is_compiled(chosen->encoding) && !loses_order) {
            outcome again = convert_whole("utf-8", chosen->encoding, options, back.output);
            note_bytes("encoded again", again.output);
            REQUIRE(is_clean(&again) && same_bytes(again.output, coded.output),
                    "bytes that the encoder wrote survive a round trip unchanged");
            require_parts_stand_alone(chosen, coded.output, back.output);
            free_outcome(&again);
        }
        free_outcome(&back);
    }
    free_outcome(&coded);
}

/* Where there is no problem, two stages in one converter are two converters. */
static void require_same_by_stages(const char *from, const char *to, const plan *chosen, blob input,
                                   const outcome *chained) {
    bibconv_options options = chosen->options;
    options.normalize = BIBCONV_AS_MAPPED;
    outcome first = convert_whole(from, "utf-8", options, input);
    options.normalize = chosen->options.normalize;
    options.keep_bom = true;
    outcome second = convert_whole("utf-8", to, options, first.output);
    if (first.status != BIBCONV_NO_REFERENCES && second.status != BIBCONV_NO_REFERENCES) {
        REQUIRE(is_clean(chained) == (is_clean(&first) && is_clean(&second)),
                "a chain has a problem just if one of its stages has");
        REQUIRE(!is_clean(chained) || same_bytes(chained->output, second.output),
                "a chain writes what its stages do");
    }
    free_outcome(&first);
    free_outcome(&second);
}

static void require_laws_between(const char *from, const char *to, const plan *chosen, blob input) {
    outcome result = convert_every_way(from, to, chosen, input);
    if (result.status != BIBCONV_NO_REFERENCES) {
        require_same_by_stages(from, to, chosen, input, &result);
    }
    bool from_bytes = is_compiled(from) || (strcmp(from, "utf-8") == 0 && chosen->options.keep_bom);
    if (result.status == BIBCONV_OK && from_bytes &&
        (is_compiled(to) || strcmp(to, "utf-8") == 0)) {
        require_same_separators(input, result.output);
    }
    free_outcome(&result);
}

void fuzz_decode(blob input) {
    plan chosen = take_plan(&input);
    require_laws_between(chosen.encoding, chosen.other, &chosen, input);
    bibconv_options options = faithful(&chosen);
    options.on_error = chosen.options.on_error;
    outcome text = convert_whole(chosen.encoding, "utf-8", options, input);
    note_bytes("decoded", text.output);
    for (size_t i = 0; is_compiled(chosen.encoding) && i < text.output.size; i++) {
        uint8_t byte = text.output.data[i];
        REQUIRE(byte != 0x1B && byte != 0x0E && byte != 0x0F,
                "decoded text holds no escape or shift");
    }
    require_round_trip(&chosen, text.output);
    free_outcome(&text);
}

void fuzz_encode(blob input) {
    plan chosen = take_plan(&input);
    require_laws_between(chosen.other, chosen.encoding, &chosen, input);
    bibconv_options options = {.on_error = BIBCONV_SKIP, .keep_bom = true};
    outcome text = convert_whole("utf-8", "utf-8", options, input);
    REQUIRE(is_clean(&text) == is_utf8(input) && is_clean(&text) == same_bytes(input, text.output),
            "well-formed UTF-8, and only that, passes unchanged");
    if (chosen.options.normalize != BIBCONV_AS_MAPPED) {
        options.normalize = chosen.options.normalize;
        outcome got = convert_whole("utf-8", "utf-8", options, text.output);
        blob wanted = normal_form(text.output, options.normalize);
        REQUIRE(!is_clean(&got) || same_bytes(got.output, wanted), "normal forms are utf8proc's");
        free(wanted.data);
        free_outcome(&got);
    }
    require_round_trip(&chosen, text.output);
    free_outcome(&text);
}
