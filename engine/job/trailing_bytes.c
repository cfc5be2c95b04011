#include "job/trailing_bytes.h"

/* They may be records that were appended without packing, or a member whose first bytes are
 * damaged. So unless they are blank, leaving them out is a loss. */
void bc_note_trailing_bytes(bc_run *run, const bc_input *in) {
    const bc_trailer *trailer = &in->trailer;
    if (trailer->kind == BC_NO_TRAILER || bc_run_has_ended(run) ||
        bc_is_at_limit(&run->selection)) {
        return;
    }
    bool is_loss = trailer->kind == BC_TRAILING_DATA;
    bibconv_finding finding = {.kind = "trailing-bytes",
                               .action = is_loss ? BIBCONV_SKIPPED : BIBCONV_NOTED,
                               .count = 1,
                               .offset = trailer->offset,
                               .code_point = BIBCONV_NO_CODE_POINT,
                               .byte_count = (uint32_t)trailer->size};
    memcpy(finding.bytes, trailer->bytes, trailer->size);
    const char *message = is_loss ? "bytes that are not gzip follow the gzip data, and were left "
                                    "out; check whether something was appended to the file"
                                  : "blanks or line ends follow the gzip data";
    bc_run_add_finding(run,
                       (bibconv_job_finding){.finding = &finding, .id = "", .message = message});
}
