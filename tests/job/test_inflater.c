/* Both libraries give the same bytes, stop at the same place, and see the same faults. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "base/bytes.h"
#include "job/inflater.h"

enum {
    TEXT_SIZE = 3000,
    ROOM = 4 * TEXT_SIZE
};

typedef struct sample {
    uint8_t text[TEXT_SIZE], packed[ROOM];
    size_t member_size;
} sample;

/* Its header has every optional part, and a second member follows the first. */
static void pack(sample *made, int level) {
    for (size_t i = 0; i < TEXT_SIZE; i++) {
        made->text[i] = (uint8_t)('a' + i * i % 23);
    }
    uint8_t name[] = "dump.mrc";
    gz_header header = {.extra = name, .extra_len = 4, .name = name, .comment = name, .hcrc = 1};
    z_stream stream = {.next_in = made->text,
                       .avail_in = TEXT_SIZE,
                       .next_out = made->packed,
                       .avail_out = ROOM / 2};
    assert_int_equal(deflateInit2(&stream, level, Z_DEFLATED, 16 + MAX_WBITS, 8, 0), Z_OK);
    assert_int_equal(deflateSetHeader(&stream, &header), Z_OK);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    made->member_size = stream.total_out;
    deflateEnd(&stream);
    memcpy(made->packed + made->member_size, made->packed, made->member_size);
}

/* Unpacks the member at *at, with `step` bytes of input and of room at a time. */
static int unpack(bc_inflater *inflater, sample *it, size_t *at, size_t end, size_t step) {
    uint8_t out[ROOM];
    z_stream *stream = &inflater->stream;
    stream->next_out = out;
    int status = Z_OK;
    for (bc_start_member(inflater); status == Z_OK;) {
        stream->next_in = it->packed + *at;
        stream->avail_in = (uInt)bc_least(step, end - *at);
        stream->avail_out = (uInt)bc_least(step, (size_t)(out + ROOM - stream->next_out));
        status = bc_inflate(inflater);
        *at = (size_t)(stream->next_in - it->packed);
    }
    if (status == Z_STREAM_END) {
        assert_int_equal(stream->next_out - out, TEXT_SIZE);
        assert_memory_equal(out, it->text, TEXT_SIZE);
    }
    return status;
}

static int unpack_afresh(bool may_use_isal, sample *it, size_t end) {
    bc_inflater inflater = {0};
    size_t at = 0;
    assert_true(bc_inflater_open(&inflater, may_use_isal));
    int status = unpack(&inflater, it, &at, end, ROOM);
    bc_inflater_close(&inflater);
    return status;
}

static void check_library(bool may_use_isal) {
    bc_inflater inflater = {0};
    assert_true(bc_inflater_open(&inflater, may_use_isal));
    if (may_use_isal && inflater.isal == NULL) {
        bc_inflater_close(&inflater);
        puts("skipped: ISA-L is not installed");
        skip();
    }
    sample it;
    for (int level = 0; level <= 6; level += 6) {
        pack(&it, level);
        for (size_t step = 1; step < ROOM; step += 1 + step / 8) {
            for (size_t at = 0, member = 1; member <= 2; member++) {
                assert_int_equal(unpack(&inflater, &it, &at, 2 * it.member_size, step),
                                 Z_STREAM_END);
                assert_int_equal(at, member * it.member_size);
            }
        }
    }
    for (size_t at = 0; at < it.member_size; at++) {
        assert_int_equal(unpack_afresh(may_use_isal, &it, at), Z_BUF_ERROR);
        it.packed[at] ^= 1;
        assert_int_not_equal(unpack_afresh(may_use_isal, &it, it.member_size), Z_STREAM_END);
        it.packed[at] ^= 1;
    }
    bc_inflater_close(&inflater);
}

static void zlib_unpacks_and_sees_faults(void **state) {
    (void)state;
    check_library(false);
}

static void isal_unpacks_and_sees_faults(void **state) {
    (void)state;
    check_library(true);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(zlib_unpacks_and_sees_faults),
                                       cmocka_unit_test(isal_unpacks_and_sees_faults)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
