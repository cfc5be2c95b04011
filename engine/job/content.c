#include "job/content.h"

#include <string.h>

/* The flag of an option that is set and makes sense only for records, or NULL. */
static const char *record_flag(const bibconv_job_options *options) {
    return options->conversion.output_format != BIBCONV_FORMAT_AUTO ? "--output-format"
           : options->shard_count != 0                              ? "--shard"
                                                                    : NULL;
}

static bool is_stated(const bibconv_job_options *options) {
    return options->as_text || options->conversion.input_format != BIBCONV_FORMAT_AUTO;
}

bool bc_holds_records(const bc_input *in, const bibconv_job_options *options) {
    if (is_stated(options)) {
        return !options->as_text;
    }
    return in->head_size == 0 ? record_flag(options) != NULL
                              : bibconv_records_sniff(in->head, in->head_size);
}

static void refuse_archive(const bc_input *in) {
    static const struct {
        const char *magic;
        size_t size;
        const char *command;
    } archives[] = {{"PK\3\4", 4, "unzip -p"},
                    {"\3757zXZ\0", 6, "xz -dc"},
                    {"\x28\xB5\x2F\xFD", 4, "zstd -dc"},
                    {"BZh91AY&SY", 10, "bzip2 -dc"}};
    for (size_t i = 0; i < sizeof archives / sizeof *archives; i++) {
        if (in->head_size >= archives[i].size &&
            memcmp(in->head, archives[i].magic, archives[i].size) == 0) {
            bc_fail(in->failure, BIBCONV_WRONG_FORMAT,
                    "%s is compressed, and only gzip is read directly; pipe it through %s",
                    in->name, archives[i].command);
        }
    }
}

/* As text they would convert without complaint, and keep lengths that no longer hold. */
static void refuse_utf16_records(const bc_input *in) {
    bool is_little = in->head_size >= 2 && memcmp(in->head, "\xFF\xFE", 2) == 0;
    bool is_big = in->head_size >= 2 && memcmp(in->head, "\xFE\xFF", 2) == 0;
    if (!is_little && !is_big) {
        return;
    }
    uint8_t low_bytes[4096];
    size_t size = 0;
    for (size_t at = is_little ? 2 : 3; at < in->head_size && size < sizeof low_bytes; at += 2) {
        low_bytes[size++] = in->head[at];
    }
    if (bibconv_records_sniff(low_bytes, size)) {
        bc_fail(in->failure, BIBCONV_WRONG_FORMAT,
                "%s holds records that were saved as UTF-16; to mend them, pipe "
                "bibconv --input-format text into a second bibconv",
                in->name);
    }
}

static const char *advice_for_text(const bc_input *in) {
    bool is_markup = in->head_size != 0 && (in->head[0] == '<' || in->head[0] == '{');
    return is_markup ? "; MARCXML and JSON can be written but not read"
                     : "; if it is badly damaged, try --input-format iso2709";
}

void bc_check_content(const bc_input *in, const bibconv_job_options *options, bool of_records) {
    if (!is_stated(options)) {
        refuse_archive(in);
        refuse_utf16_records(in);
    }
    if (!of_records && record_flag(options) != NULL) {
        bc_fail(in->failure, BIBCONV_WRONG_FORMAT,
                "%s is for ISO 2709 or MAB2 records, and %s is read as text%s",
                record_flag(options), in->name, options->as_text ? "" : advice_for_text(in));
    }
}
