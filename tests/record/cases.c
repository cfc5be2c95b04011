#include "record/cases.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "bibconv.h"

enum {
    LEADER_SIZE = 24,
    SHORTEST_RUN = 30, /* of one byte, that is shown as a count */
    MANY_FINDINGS = 10,
    FINDINGS_AT_EACH_END = 2 /* that are shown of a record with many */
};

typedef struct record_case {
    char title[200];
    char from[64], to[64];
    bibconv_record_options options;
    bool asks_for_boundaries, shows_doubts;
    bc_buffer input, expected, seen;
} record_case;

static const char separators[] = "~^$"; /* for 1D, 1E and 1F */

/* ---- Reading a case ---- */

static void add_unescaped(bc_buffer *out, const char *text) {
    for (size_t count = 1; *text != '\0'; count = 1) {
        if (strncmp(text, "\\(", 2) == 0) {
            count = strtoul(text + 2, NULL, 10);
            text = strchr(text, ')') + 1;
        }
        const char *separator = strchr(separators, *text);
        uint8_t byte =
            (uint8_t)(separator != NULL ? BC_RECORD_END + (separator - separators) : *text);
        if (strncmp(text, "\\x", 2) == 0) {
            byte = (uint8_t)strtoul((char[]){text[2], text[3], '\0'}, NULL, 16);
            text += 3;
        }
        text++;
        while (count-- > 0) {
            bc_buffer_add_byte(out, byte);
        }
    }
}

static void add_record(bc_buffer *out, char *text, bool has_directory) {
    const char *leader = strsep(&text, "|");
    assert_int_equal(strlen(leader), LEADER_SIZE);
    bc_buffer directory = {0};
    bc_buffer fields = {0};
    for (const char *field = NULL; (field = strsep(&text, "|")) != NULL;) {
        size_t start = fields.size;
        add_unescaped(&fields, has_directory ? field + 3 : field);
        bc_buffer_add_byte(&fields, BC_FIELD_END);
        bc_buffer_print(&directory, "%.3s%04zu%05zu", field, fields.size - start, start);
    }
    if (has_directory) {
        size_t base = LEADER_SIZE + directory.size + 1;
        bc_buffer_print(out, "%05zu%.7s%05zu%s%s\x1E", base + fields.size + 1, leader + 5, base,
                        leader + 17, bc_buffer_string(&directory));
    } else {
        bc_buffer_print(out, "%05zu%s", LEADER_SIZE + fields.size + 1, leader + 5);
    }
    bc_buffer_add(out, fields.bytes, fields.size);
    bc_buffer_add_byte(out, BC_RECORD_END);
    bc_buffer_free(&directory);
    bc_buffer_free(&fields);
}

static unsigned index_of(const char *word, const char *const *names) {
    unsigned index = 0;
    while (names[index] != NULL && strcmp(names[index], word) != 0) {
        index++;
    }
    assert_non_null(names[index]);
    return index;
}

static void set_option(record_case *test, char *value) {
    static const char *const policies[] = {"stop", "replace", "skip", "translit", NULL};
    static const char *const forms[] = {"",      "iso2709", "mab2",          "marcxml",
                                        "json",  "line",    "marcxchange",   "mrk",
                                        "aleph", "isis",    "mab2-diskette", NULL};
    const char *name = strsep(&value, "=");
    if (strcmp(name, "from") == 0) {
        snprintf(test->from, sizeof test->from, "%s", value);
    } else if (strcmp(name, "to") == 0) {
        snprintf(test->to, sizeof test->to, "%s", value);
    } else if (strcmp(name, "policy") == 0) {
        test->options.text.on_error = (bibconv_policy)index_of(value, policies);
    } else if (strcmp(name, "read") == 0) {
        test->options.input_format = (bibconv_format)index_of(value, forms);
    } else if (strcmp(name, "write") == 0) {
        test->options.output_format = (bibconv_format)index_of(value, forms);
    } else if (strcmp(name, "nfc") == 0) {
        test->options.text.normalize = BIBCONV_NFC;
    } else if (strcmp(name, "no-detect") == 0) {
        test->options.no_detect = true;
    } else if (strcmp(name, "repair") == 0) {
        test->options.repair = true;
    } else if (strcmp(name, "nfd") == 0) {
        test->options.text.normalize = BIBCONV_NFD;
    } else if (strcmp(name, "doubts") == 0) {
        test->shows_doubts = true;
    } else if (strcmp(name, "no-label") == 0) {
        test->options.no_label = true;
    } else {
        assert_string_equal(name, "boundaries");
        test->asks_for_boundaries = true;
    }
}

static void take_line(record_case *test, char *rest) {
    const char *keyword = strsep(&rest, " ");
    if (strcmp(keyword, "with") == 0) {
        while (rest != NULL) {
            set_option(test, strsep(&rest, " "));
        }
    } else if (strcmp(keyword, ">") == 0) {
        bc_buffer_print(&test->expected, "%s\n", rest != NULL ? rest : "");
    } else if (strcmp(keyword, "raw") == 0) {
        add_unescaped(&test->input, rest);
    } else if (strcmp(keyword, "mab") == 0) {
        add_record(&test->input, rest, false);
    } else {
        assert_string_equal(keyword, "iso");
        add_record(&test->input, rest, true);
    }
}

/* ---- Showing what came of it ---- */

static void show_escaped(bc_buffer *out, const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at++) {
        uint8_t byte = bytes[at];
        size_t run = 1;
        while (at + run < size && bytes[at + run] == byte) {
            run++;
        }
        if (run >= SHORTEST_RUN) {
            bc_buffer_print(out, "\\(%zu)", run);
            at += run - 1;
        }
        if (byte >= BC_RECORD_END && byte <= BC_DELIMITER) {
            bc_buffer_print(out, "%c", separators[byte - BC_RECORD_END]);
        } else {
            bool is_plain = byte >= ' ' && byte < BC_DELETE && strchr("~^$\\", byte) == NULL;
            bc_buffer_print(out, is_plain ? "%c" : "\\x%02X", byte);
        }
    }
    bc_buffer_add_byte(out, '\n');
}

static void show_if(bc_buffer *out, const char *before, const char *text) {
    if (text != NULL && text[0] != '\0') {
        bc_buffer_print(out, "%s%s", before, text);
    }
}

static void show_finding(bc_buffer *out, const bibconv_record *record, size_t index) {
    static const char *const actions[] = {"noted",    "relabelled", "repaired", "transliterated",
                                          "replaced", "skipped",    "rejected", "garbled"};
    const bibconv_finding *finding = bibconv_record_finding(record, index);
    bc_buffer_print(out, "  %s %s at %" PRIu64, finding->kind, actions[finding->action],
                    finding->offset);
    show_if(out, " in ", finding->tag);
    show_if(out, "$", finding->subfield);
    for (size_t i = 0; i < finding->byte_count; i++) {
        bc_buffer_print(out, i == 0 ? ", %02X" : " %02X", finding->bytes[i]);
    }
    if (finding->code_point != BIBCONV_NO_CODE_POINT) {
        bc_buffer_print(out, ", U+%04X", finding->code_point);
    }
    if (finding->count != 1) {
        bc_buffer_print(out, ", %u times", finding->count);
    }
    show_if(out, ", try ", finding->suggestion);
    show_if(out, ", ", finding->is_repairable ? "repairable" : "");
    bc_buffer_print(out, ": %s\n", bibconv_record_message(record, index));
}

/* Every line must end in CR LF. */
static void show_with_bare_line_ends(bc_buffer *out, const uint8_t *text, size_t size) {
    for (size_t i = 0; i < size; i++) {
        assert_int_equal(text[i] == '\n', i != 0 && text[i - 1] == '\r');
        bc_buffer_add(out, text + i, text[i] != '\r');
    }
}

static bool show_record(void *context, const bibconv_record *record) {
    record_case *test = context;
    bc_buffer *out = &test->seen;
    bc_buffer_print(out, "record %" PRIu64 " at %" PRIu64 "+%zu", record->number, record->offset,
                    record->original_size);
    show_if(out, ", id ", bibconv_record_id(record));
    show_if(out, ", ", record->format);
    show_if(out, ", says ", record->declared);
    show_if(out, ", is ", record->encoding);
    bc_buffer_print(out, "%s%s%s%s\n", record->rejected ? ", rejected" : "",
                    record->lossy ? ", lossy" : "", record->repaired ? ", repaired" : "",
                    record->relabelled ? ", relabelled" : "");
    for (size_t i = 0; i < record->finding_count; i++) {
        if (record->finding_count < MANY_FINDINGS || i < FINDINGS_AT_EACH_END ||
            i + FINDINGS_AT_EACH_END >= record->finding_count) {
            show_finding(out, record, i);
            if (test->shows_doubts && bibconv_record_finding(record, i)->is_doubt) {
                bc_buffer_add_text(out, "    a doubt\n");
            }
        } else if (i == FINDINGS_AT_EACH_END) {
            bc_buffer_print(out, "  ... of %zu\n", record->finding_count);
        }
    }
    if (test->options.output_format == BIBCONV_FORMAT_MRK) {
        show_with_bare_line_ends(out, record->output, record->output_size);
    } else if (test->options.output_format >= BIBCONV_FORMAT_MARCXML) {
        bc_buffer_add(out, record->output, record->output_size);
    } else if (record->output_size != 0) {
        show_escaped(out, record->output, record->output_size);
    }
    return true;
}

/* ---- Running it ---- */

/* Each chunk has an allocation of its own, so that a sanitizer sees any read past it. */
static uint8_t *copy_of(const uint8_t *bytes, size_t size) {
    uint8_t *copy = malloc(size);
    assert_non_null(copy);
    return memcpy(copy, bytes, size);
}

static const char *name_of(bibconv_status status) {
    return status == BIBCONV_STOPPED        ? "stopped"
           : status == BIBCONV_BAD_OPTION   ? "bad option"
           : status == BIBCONV_NO_LABEL     ? "no label"
           : status == BIBCONV_WRONG_FORMAT ? "wrong format"
                                            : bibconv_status_text(status);
}

static void convert(record_case *test, size_t chunk) {
    bibconv_records *records = NULL;
    bibconv_status status = bibconv_records_open(
        &records, test->from[0] != '\0' ? test->from : NULL, test->to[0] != '\0' ? test->to : NULL,
        &test->options, show_record, test);
    for (size_t at = 0; at < test->input.size && status == BIBCONV_OK; at += chunk) {
        size_t size = bc_least(chunk, test->input.size - at);
        uint8_t *copy = copy_of(test->input.bytes + at, size);
        status = bibconv_records_convert(records, copy, size, at + size == test->input.size);
        free(copy);
    }
    if (status != BIBCONV_OK) {
        bc_buffer_print(&test->seen, "ends: %s\n", name_of(status));
    }
    bibconv_records_close(records);
}

static void find_boundaries(record_case *test) {
    size_t size = test->input.size;
    uint8_t *copy = copy_of(test->input.bytes, size);
    bc_buffer_print(&test->seen, "%s, split at %zu\n",
                    bibconv_records_sniff(copy, size) ? "records" : "not records",
                    bibconv_records_split(copy, size));
    free(copy);
}

static bool passes(record_case *test) {
    const size_t chunks[] = {test->input.size, 1 + test->input.size / 1000};
    for (size_t kernel = 0; bibconv_kernel_name(kernel) != NULL; kernel++) {
        for (size_t i = 0; i < BC_COUNT(chunks); i++) {
            test->options.text.kernel = bibconv_kernel_name(kernel);
            bc_buffer_clear(&test->seen);
            if (test->asks_for_boundaries) {
                find_boundaries(test);
            } else {
                convert(test, chunks[i]);
            }
            const char *seen = bc_buffer_string(&test->seen);
            if (test->seen.size == 0 || strcmp(seen, bc_buffer_string(&test->expected)) != 0) {
                printf("= %s\n(%s, in chunks of %zu) gave:\n%s(end)\n", test->title,
                       test->options.text.kernel, chunks[i], seen);
                return false;
            }
        }
    }
    return true;
}

/* Runs the case that has been read, if any, and returns whether it failed. */
static bool finish(record_case *test) {
    bool failed = test->title[0] != '\0' && !passes(test);
    bc_buffer_free(&test->input);
    bc_buffer_free(&test->expected);
    bc_buffer_free(&test->seen);
    *test = (record_case){.options.text.on_error = BIBCONV_REPLACE};
    return failed;
}

void run_cases(void **state) {
    FILE *file = fopen(*state, "r");
    assert_non_null(file);
    record_case test = {0};
    size_t count = 0;
    size_t failures = 0;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, file) > 0;) {
        line[strcspn(line, "\n")] = '\0';
        if (line[0] == '=') {
            failures += finish(&test);
            snprintf(test.title, sizeof test.title, "%s", line + 2);
            count++;
        } else if (line[0] != '\0' && line[0] != '#') {
            take_line(&test, line);
        }
    }
    failures += finish(&test);
    free(line);
    fclose(file);
    assert_int_not_equal(count, 0);
    assert_int_equal(failures, 0);
}
