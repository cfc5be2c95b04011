/* Converts the records on standard input to UTF-8, or to the encoding given: convert_records [TO]
 *
 *     cc convert_records.c $(pkg-config --cflags --libs bibconv) -o convert_records */
#include <bibconv.h>
#include <inttypes.h>
#include <stdio.h>

static bool take_record(void *context, const bibconv_record *record) {
    bool *lost_any = context;
    *lost_any |= record->rejected || record->lossy;
    for (size_t i = 0; i < record->finding_count; i++) {
        fprintf(stderr, "record %" PRIu64 ": %s\n", record->number,
                bibconv_record_message(record, i));
    }
    return record->output_size == 0 || fwrite(record->output, record->output_size, 1, stdout) == 1;
}

int main(int argc, char **argv) {
    const bibconv_record_options options = {.text = {.on_error = BIBCONV_REPLACE}};
    bool lost_any = false;
    bibconv_records *records;
    /* With no source encoding, each record is read as its label and its bytes say. */
    bibconv_status status = bibconv_records_open(&records, NULL, argc > 1 ? argv[1] : NULL,
                                                 &options, take_record, &lost_any);
    for (bool last = false; !last && status == BIBCONV_OK;) {
        char input[65536];
        size_t size = fread(input, 1, sizeof input, stdin);
        last = size < sizeof input;
        status = bibconv_records_convert(records, input, size, last);
    }
    bibconv_records_close(records);
    if (ferror(stdin) || fflush(stdout) != 0 || ferror(stdout)) {
        perror("convert_records");
        return 2;
    }
    if (status != BIBCONV_OK) {
        fprintf(stderr, "%s\n", bibconv_status_text(status));
        return 2;
    }
    return lost_any ? 1 : 0;
}
