/* The version and the kernels, and statuses and problems in words. */
#include "bibconv.h"
#include "simd/isa.h"

const char *bibconv_version(void) {
    return BIBCONV_VERSION;
}

const char *bibconv_status_text(bibconv_status status) {
    switch (status) {
    case BIBCONV_OK:
        return "success";
    case BIBCONV_OUTPUT_FULL:
        return "output buffer full";
    case BIBCONV_STOPPED:
        return "stopped at bad input";
    case BIBCONV_UNKNOWN_SOURCE:
        return "unknown source encoding";
    case BIBCONV_UNKNOWN_TARGET:
        return "unknown target encoding";
    case BIBCONV_NO_REFERENCES:
        return "the encoding cannot hold character references";
    case BIBCONV_NO_KERNEL:
        return "no such kernel on this CPU";
    case BIBCONV_BAD_OPTION:
        return "invalid option";
    case BIBCONV_NO_MEMORY:
        return "out of memory";
    case BIBCONV_NO_LABEL:
        return "the record format cannot declare the target encoding";
    case BIBCONV_WRONG_FORMAT:
        return "the record cannot be written in that format";
    case BIBCONV_CANCELLED:
        return "cancelled";
    case BIBCONV_BAD_SPEC:
        return "a spec has a mistake";
    case BIBCONV_IO_ERROR:
        return "a file could not be read or written";
    }
    return "unknown status";
}

const char *bibconv_problem_text(bibconv_problem_kind kind) {
    switch (kind) {
    case BIBCONV_UNASSIGNED:
        return "unassigned code";
    case BIBCONV_BAD_ESCAPE:
        return "bad escape sequence or shift";
    case BIBCONV_CUT_CHARACTER:
        return "incomplete character";
    case BIBCONV_MARK_WITHOUT_BASE:
        return "mark with no base letter";
    case BIBCONV_TOO_MANY_MARKS:
        return "too many marks on one letter";
    case BIBCONV_BAD_COMBINATION:
        return "mark not allowed on this letter";
    case BIBCONV_BAD_UNICODE:
        return "ill-formed Unicode";
    case BIBCONV_UNENCODABLE:
        return "character not in the target encoding";
    }
    return "unknown problem";
}

const char *bibconv_kernel_name(size_t index) {
    return bc_isa_running(index);
}
