#include "formats/header_lines.h"

#include "formats/lines_read.h"

bool bc_sniff_behind_header(bc_sniff_function *sniff, const uint8_t *bytes, size_t size) {
    bc_scan scan = bc_scan_of(bytes, bytes + size);
    const uint8_t *at = bc_skip_padding(&scan, bytes);
    for (int lines = 0; lines < BC_MOST_HEADER_LINES && at < scan.end; lines++) {
        at = bc_skip_padding(&scan, bc_find_line_end(&scan, at));
        if (sniff(at, bc_size_between(at, scan.end))) {
            return true;
        }
    }
    return false;
}
