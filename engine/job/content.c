#include "job/content.h"

#include <string.h>

#include "formats/forms.h"
#include "formats/scan.h"
#include "job/selection.h"

/* The flag of an option that is set and makes sense only for records, or NULL. */
static const char *record_flag(const bibconv_job_options *options) {
    return options->conversion.output_format != BIBCONV_FORMAT_AUTO ? "--output-format"
           : options->shard_count != 0                              ? "--shard"
           : options->split != 0                                    ? "--split"
           : options->skip != 0                                     ? "--skip"
           : bc_has_limit(options)                                  ? "--limit"
           : options->conversion.reject_lossy                       ? "--on-error reject"
                                                                    : NULL;
}

static bool is_stated(const bibconv_job_options *options) {
    return options->as_text || options->conversion.input_format != BIBCONV_FORMAT_AUTO;
}

/* Scripts convert the textual forms as plain text, so only a flag for records changes that. */
static bool wants_records(const bibconv_job_options *options) {
    return record_flag(options) != NULL || options->reads_textual_forms ||
           options->conversion.repair || options->conversion.input_format != BIBCONV_FORMAT_AUTO;
}

static bool is_textual(bibconv_format format) {
    return format != BIBCONV_FORMAT_AUTO && bc_form_of(format)->parser != NULL;
}

bc_content bc_tell_content(const bc_input *in, const bibconv_job_options *options,
                           const bc_content *before) {
    bc_content content = {.shown.name = in->name, .read_as = options->conversion.input_format};
    bibconv_job_input *shown = &content.shown;
    if (options->as_text) {
        return content;
    }
    bibconv_format found = bibconv_sniff_format(in->head, in->head_size);
    bool is_framed = found != BIBCONV_FORMAT_AUTO && !is_textual(found);
    content.unread = is_framed ? (bc_unread_form){0} : bc_find_unread_form(in->head, in->head_size);
    shown->unread_form = content.unread.is_like_marc ? content.unread.name : NULL;
    shown->format = content.unread.name == NULL ? found : BIBCONV_FORMAT_AUTO;
    if (is_stated(options)) {
        shown->of_records = true;
    } else if (is_textual(shown->format) && (wants_records(options) || before != NULL)) {
        shown->of_records = true;
        content.read_as = shown->format;
    } else if (before != NULL) {
        shown->of_records = true;
        content.read_as = is_framed ? BIBCONV_FORMAT_AUTO : before->read_as;
    } else {
        shown->of_records = in->head_size == 0 ? record_flag(options) != NULL
                                               : bibconv_records_sniff(in->head, in->head_size);
    }
    return content;
}

/* After "BZh" comes a digit for the size of a block, and then the mark of a block or of the end. */
static bool is_bzip2(const bc_input *in) {
    const uint8_t *head = in->head;
    return in->head_size >= 10 && memcmp(head, "BZh", 3) == 0 && head[3] >= '1' && head[3] <= '9' &&
           (memcmp(head + 4, "1AY&SY", 6) == 0 || memcmp(head + 4, "\x17rE8P\x90", 6) == 0);
}

static void refuse_archive(const bc_input *in) {
    static const struct {
        const char *magic;
        size_t size;
        const char *command;
    } archives[] = {{"PK\3\4", 4, "unzip -p"},
                    {"\3757zXZ\0", 6, "xz -dc"},
                    {"\x28\xB5\x2F\xFD", 4, "zstd -dc"}};
    const char *command = is_bzip2(in) ? "bzip2 -dc" : NULL;
    for (size_t i = 0; i < sizeof archives / sizeof *archives; i++) {
        if (in->head_size >= archives[i].size &&
            memcmp(in->head, archives[i].magic, archives[i].size) == 0) {
            command = archives[i].command;
        }
    }
    if (command != NULL) {
        bc_fail(in->failure, BIBCONV_WRONG_FORMAT,
                "%s is compressed, and only gzip is read directly; pipe it through %s", in->name,
                command);
    }
}

typedef struct wide_encoding {
    const char *name, *byte_order, *mark;
    size_t unit, low; /* the size of a unit, and which of its bytes holds ASCII */
} wide_encoding;

static bool has_mark(const bc_input *in, const wide_encoding *wide) {
    return memcmp(in->head, wide->mark, wide->unit) == 0;
}

/* The one that the head has the mark of, or starts with ASCII in; or NULL. */
static const wide_encoding *find_wide_encoding(const bc_input *in) {
    static const wide_encoding known[] = {{"UTF-32", "LE", "\xFF\xFE\0\0", 4, 0},
                                          {"UTF-32", "BE", "\0\0\xFE\xFF", 4, 3},
                                          {"UTF-16", "LE", "\xFF\xFE", 2, 0},
                                          {"UTF-16", "BE", "\xFE\xFF", 2, 1}};
    for (const wide_encoding *wide = known; wide < known + BC_COUNT(known) && in->head_size >= 4;
         wide++) {
        bool is_ascii = true;
        for (size_t at = 0; at < 4; at++) {
            is_ascii &= (in->head[at] != 0) == (at % wide->unit == wide->low);
        }
        if (is_ascii || has_mark(in, wide)) {
            return wide;
        }
    }
    return NULL;
}

/* As text, framed records would convert without complaint, and keep lengths that no longer hold. */
static void refuse_wide_records(const bc_input *in, const bibconv_job_options *options) {
    const wide_encoding *wide = find_wide_encoding(in);
    if (wide == NULL) {
        return;
    }
    bool is_marked = has_mark(in, wide);
    uint8_t low_bytes[8192];
    size_t size = 0;
    for (size_t at = wide->low + (is_marked ? wide->unit : 0);
         at < in->head_size && size < sizeof low_bytes; at += wide->unit) {
        low_bytes[size++] = in->head[at];
    }
    if (wants_records(options) ? bibconv_sniff_format(low_bytes, size) != BIBCONV_FORMAT_AUTO
                               : is_marked && bibconv_records_sniff(low_bytes, size)) {
        bc_fail(in->failure, BIBCONV_WRONG_FORMAT,
                "%s holds records that were saved as %s; to mend them, pipe "
                "bibconv --input-format text%s%s%s into a second bibconv",
                in->name, wide->name, is_marked ? "" : " -f ", is_marked ? "" : wide->name,
                is_marked ? "" : wide->byte_order);
    }
}

static const char *advice_for_text(const bc_input *in) {
    const uint8_t *first = bc_skip_padding(&(bc_scan){.end = in->head + in->head_size}, in->head);
    uint8_t sign = first < in->head + in->head_size ? *first : 0;
    return sign == '<' ? "; it is XML, but starts with no record of MARCXML"
           : sign == '{' || sign == '['
               ? "; it may be JSON, but starts with no record of MARC-in-JSON"
               : "; if it is badly damaged, name its form with --input-format";
}

void bc_check_content(const bc_input *in, const bibconv_job_options *options,
                      const bc_content *content) {
    const bibconv_job_input *shown = &content->shown;
    bibconv_format stated = options->conversion.input_format;
    bool is_judged = !options->as_text && (stated == BIBCONV_FORMAT_AUTO || is_textual(stated));
    if (is_judged) {
        refuse_archive(in);
        refuse_wide_records(in, options);
    }
    bool needs_records = shown->of_records || record_flag(options) != NULL ||
                         (content->unread.is_like_marc && wants_records(options));
    if (is_judged && content->unread.name != NULL && needs_records) {
        bc_fail(in->failure, BIBCONV_WRONG_FORMAT,
                "%s holds %s, which bibconv does not read; export the records as MARCXML, ISO 2709 "
                "or MAB2, or give --input-format text to convert only the characters",
                in->name, content->unread.name);
    }
    if (!shown->of_records && record_flag(options) != NULL) {
        bc_fail(in->failure, BIBCONV_WRONG_FORMAT, "%s is for records, and %s is read as text%s",
                record_flag(options), in->name, options->as_text ? "" : advice_for_text(in));
    }
}
