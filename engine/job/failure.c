#include "job/failure.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

bool bc_fail_with(bc_failure *failure, bibconv_status status) {
    bibconv_status none = BIBCONV_OK;
    return atomic_compare_exchange_strong(&failure->status, &none, status);
}

void bc_fail(bc_failure *failure, bibconv_status status, const char *format, ...) {
    if (bc_fail_with(failure, status)) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(failure->message, sizeof failure->message, format, arguments);
        va_end(arguments);
    }
}

void bc_fail_with_error(bc_failure *failure, int error, const char *format, ...) {
    if (bc_fail_with(failure, BIBCONV_IO_ERROR)) {
        failure->system_error = error;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(failure->message, sizeof failure->message, format, arguments);
        va_end(arguments);
    }
}

void bc_fail_to(bc_failure *failure, const char *verb, const char *name, int error) {
    bc_fail_with_error(failure, error, "cannot %s %s: %s", verb, name, strerror(error));
}
