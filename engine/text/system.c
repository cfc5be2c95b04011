#include "text/system.h"

#include <errno.h>

/* Unlike UTF-8 and WCHAR_T in glibc, UTF-32 refuses values that are not Unicode's. */
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
static const char code_points[] = "UTF-32BE";
#else
static const char code_points[] = "UTF-32LE";
#endif

static iconv_t open_or_null(const char *to, const char *from) {
    iconv_t descriptor = iconv_open(to, from);
    return (intptr_t)descriptor == -1 ? NULL : descriptor;
}

iconv_t bc_system_open_decoding(const char *name) {
    return open_or_null(code_points, name);
}

iconv_t bc_system_open_encoding(const char *name) {
    return open_or_null(name, code_points);
}

void bc_system_close(iconv_t descriptor) {
    if (descriptor != NULL) {
        iconv_close(descriptor);
    }
}

void bc_system_reset(iconv_t descriptor) {
    iconv(descriptor, NULL, NULL, NULL, NULL);
}

bc_system_result bc_system_convert(iconv_t descriptor, const void *input, size_t input_size,
                                   void *output, size_t output_size) {
    char *in = (char *)input;
    char *out = output;
    size_t in_left = input_size;
    size_t out_left = output_size;
    int saved = errno;
    bool failed = iconv(descriptor, in != NULL ? &in : NULL, &in_left, &out, &out_left) == SIZE_MAX;
    bc_system_result result = {failed ? errno : 0, input_size - in_left, output_size - out_left};
    errno = saved;
    return result;
}

size_t bc_system_try(iconv_t descriptor, const void *input, size_t input_size, void *output,
                     size_t output_size) {
    bc_system_reset(descriptor);
    bc_system_result body = bc_system_convert(descriptor, input, input_size, output, output_size);
    bc_system_result end = bc_system_convert(descriptor, NULL, 0, (char *)output + body.written,
                                             output_size - body.written);
    return body.error == 0 && end.error == 0 ? body.written + end.written : 0;
}
