#include "text/code_size.h"

#include <errno.h>

enum {
    FIRST_HIGH = 0x80,
    LONGEST_CODE = 4,
    /* Shift JIS has over 40. ISO 6937's 15 are accents, and the letter after one is worth keeping.
     */
    FEWEST_LEADS = 32
};

/* Of bc_code_shape.alone. */
enum {
    WHOLE,
    LEAD,
    REFUSED
};

/* Of bc_code_shape.trails. */
enum {
    NOT_ASKED,
    TRAILS,
    NEVER_TRAILS
};

static bc_system_result try_bytes(iconv_t probe, const uint8_t *bytes, size_t size) {
    uint32_t found[4 * LONGEST_CODE];
    bc_system_reset(probe);
    return bc_system_convert(probe, bytes, size, found, sizeof found);
}

static int try_pair(iconv_t probe, uint8_t first, uint8_t second) {
    return try_bytes(probe, (const uint8_t[]){first, second}, 2).error;
}

static void find_leads(bc_code_shape *shape, iconv_t probe) {
    size_t count = 0;
    for (unsigned byte = FIRST_HIGH; byte <= UINT8_MAX; byte++) {
        int error = try_bytes(probe, &(uint8_t){(uint8_t)byte}, 1).error;
        shape->alone[byte] = error == 0 ? WHOLE : error == EINVAL ? LEAD : REFUSED;
        count += error == EINVAL;
    }
    shape->is_known = true;
    shape->is_multibyte = count >= FEWEST_LEADS;
}

/* glibc refuses at once the first byte of a row that is empty or left to users, such as F0 in
 * Shift JIS. Those are told from the bytes that no family begins a code with: 80, A0 and FF, and FD
 * and FE in Shift JIS, which alone has characters of one byte at A1. */
static bool may_lead(const bc_code_shape *shape, uint8_t byte) {
    uint8_t last = shape->alone[0xA1] == WHOLE ? 0xFC : 0xFE;
    return shape->alone[byte] == LEAD ||
           (shape->alone[byte] == REFUSED && byte > FIRST_HIGH && byte != 0xA0 && byte <= last);
}

static bool may_trail(bc_code_shape *shape, iconv_t probe, uint8_t byte) {
    for (unsigned lead = FIRST_HIGH; shape->trails[byte] == NOT_ASKED; lead++) {
        if (byte <= ' ' || lead > UINT8_MAX) {
            shape->trails[byte] = NEVER_TRAILS;
        } else if (shape->alone[lead] == LEAD && try_pair(probe, (uint8_t)lead, byte) == 0) {
            shape->trails[byte] = TRAILS;
        }
    }
    return shape->trails[byte] == TRAILS;
}

/* Three for EUC-JP's 8F, although iconv may refuse such a code at its second byte. */
static size_t size_of_high_codes(bc_code_shape *shape, iconv_t probe, uint8_t lead) {
    for (uint8_t next = 0xA1; shape->sizes[lead] == 0; next++) {
        if (next == UINT8_MAX) {
            shape->sizes[lead] = 2;
        } else if (try_pair(probe, lead, next) == EINVAL) {
            bool is_longer =
                try_bytes(probe, (const uint8_t[]){lead, next, next}, 3).error == EINVAL;
            shape->sizes[lead] = is_longer ? LONGEST_CODE : 3;
        }
    }
    return shape->sizes[lead];
}

/* Whether an ASCII byte makes a longer code of `lead`, as a digit does in GB 18030. */
static bool lengthens(iconv_t probe, uint8_t lead, uint8_t byte) {
    return try_pair(probe, lead, byte) == EINVAL && try_pair(probe, lead, ' ') == EILSEQ;
}

static bool is_graphic(uint8_t byte) {
    return byte > ' ' && byte < 0x7F;
}

/* After a shift, as in ISO-2022-JP, two graphic bytes are a code. Only `text` knows of the shift.
 */
static size_t shifted_code_size(iconv_t text, const uint8_t *bytes, size_t size) {
    uint32_t found[LONGEST_CODE];
    bool is_pair = size >= 2 && is_graphic(bytes[0]) && is_graphic(bytes[1]) &&
                   bc_system_convert(text, bytes, 1, found, sizeof found).error == EINVAL;
    return is_pair ? 2 : 1;
}

size_t bc_refused_code_size(bc_code_shape *shape, iconv_t probe, iconv_t text, const uint8_t *bytes,
                            size_t size, bool last) {
    if (bytes[0] < FIRST_HIGH) {
        return shifted_code_size(text, bytes, size);
    }
    if (!shape->is_known) {
        find_leads(shape, probe);
    }
    if (!shape->is_multibyte || !may_lead(shape, bytes[0])) {
        return 1;
    }
    if (size == 1) {
        return last ? 1 : 0;
    }
    size_t length = bytes[1] >= FIRST_HIGH ? size_of_high_codes(shape, probe, bytes[0])
                    : lengthens(probe, bytes[0], bytes[1]) ? LONGEST_CODE
                                                           : 2;
    for (size_t i = 1; i < length; i++) {
        if (i == size) {
            return last ? size : 0;
        }
        bool belongs = length > 2 && bytes[i] < FIRST_HIGH ? lengthens(probe, bytes[0], bytes[i])
                                                           : may_trail(shape, probe, bytes[i]);
        if (!belongs) {
            return 1;
        }
    }
    return length;
}

size_t bc_cut_code_size(iconv_t probe, const uint8_t *bytes, size_t size) {
    size_t length = 1;
    while (length < size && bytes[length] >= ' ' &&
           (bytes[0] < FIRST_HIGH || bytes[length] >= FIRST_HIGH ||
            lengthens(probe, bytes[0], bytes[length]))) {
        length++;
    }
    return length;
}

bool bc_steps_over_code(iconv_t probe, const uint8_t bytes[2]) {
    bc_system_result result = try_bytes(probe, bytes, 2);
    return bytes[0] >= FIRST_HIGH && result.error == EILSEQ && result.read == 2;
}
