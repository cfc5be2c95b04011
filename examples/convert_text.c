/* Converts standard input to standard output: convert_text FROM TO
 *
 *     cc convert_text.c $(pkg-config --cflags --libs bibconv) -o convert_text */
#include <bibconv.h>
#include <inttypes.h>
#include <stdio.h>

/* Input may be cut anywhere, and need not fit the output. */
static bibconv_status convert_chunk(bibconv_converter *converter, const char *input, size_t size,
                                    bool last) {
    bibconv_result result;
    do {
        char output[16384];
        result = bibconv_convert(converter, input, size, output, sizeof output, last);
        fwrite(output, 1, result.written, stdout);
        input += result.read;
        size -= result.read;
    } while (result.status == BIBCONV_OUTPUT_FULL);
    return result.status;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: convert_text FROM TO\n", stderr);
        return 2;
    }
    bibconv_converter *converter;
    bibconv_status status = bibconv_open(&converter, argv[1], argv[2], NULL);
    if (status != BIBCONV_OK) {
        fprintf(stderr, "%s\n", bibconv_status_text(status));
        return 2;
    }
    for (bool last = false; !last && status == BIBCONV_OK;) {
        char input[16384];
        size_t size = fread(input, 1, sizeof input, stdin);
        last = size < sizeof input;
        status = convert_chunk(converter, input, size, last);
    }
    if (status == BIBCONV_STOPPED) {
        const bibconv_problem *problem = bibconv_last_problem(converter);
        fprintf(stderr, "byte %" PRIu64 ": %s\n", problem->offset,
                bibconv_problem_text(problem->kind));
    }
    bibconv_close(converter);
    if (ferror(stdin) || fflush(stdout) != 0 || ferror(stdout)) {
        perror("convert_text");
        return 2;
    }
    return status == BIBCONV_OK ? 0 : 1;
}
