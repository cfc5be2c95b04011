#include "job/inflater.h"

#include <stdlib.h>

enum {
    GZIP_ONLY = 16 + MAX_WBITS
};

#if __has_include(<isa-l/igzip_lib.h>)
#include <dlfcn.h>
#include <isa-l/igzip_lib.h>

typedef struct bc_isal {
    void *library;
    void (*start)(struct inflate_state *state);
    int (*inflate)(struct inflate_state *state);
    bool is_past_header;
    struct inflate_state state;
} bc_isal;

static void close_isal(bc_isal *isal) {
    if (isal != NULL && isal->library != NULL) {
        dlclose(isal->library);
    }
    free(isal);
}

/* NULL if it cannot be had, for whatever reason. */
static bc_isal *open_isal(void) {
    bc_isal *isal = calloc(1, sizeof *isal);
    if (isal != NULL && (isal->library = dlopen("libisal.so.2", RTLD_LAZY)) != NULL) {
        *(void **)&isal->start = dlsym(isal->library, "isal_inflate_init");
        *(void **)&isal->inflate = dlsym(isal->library, "isal_inflate");
        if (isal->start != NULL && isal->inflate != NULL) {
            return isal;
        }
    }
    close_isal(isal);
    return NULL;
}

/* zlib reads the header in either case, so that both take the same ones, wherever they are cut. */
static int read_header(z_stream *stream, bc_isal *isal) {
    const int at_block_start = 128;
    int status = inflate(stream, Z_BLOCK);
    if (status == Z_OK && (stream->data_type & at_block_start) != 0) {
        isal->start(&isal->state);
        isal->state.crc_flag = ISAL_GZIP_NO_HDR_VER; /* checks the CRC and the length */
        isal->is_past_header = true;
    }
    return status;
}

static int inflate_by_isal(z_stream *stream, bc_isal *isal) {
    if (!isal->is_past_header) {
        return read_header(stream, isal);
    }
    struct inflate_state *state = &isal->state;
    state->next_in = stream->next_in;
    state->avail_in = stream->avail_in;
    state->next_out = stream->next_out;
    state->avail_out = stream->avail_out;
    int status = isal->inflate(state);
    bool has_moved = state->avail_in != stream->avail_in || state->avail_out != stream->avail_out;
    stream->next_in = state->next_in;
    stream->avail_in = state->avail_in;
    stream->next_out = state->next_out;
    stream->avail_out = state->avail_out;
    if (status != ISAL_DECOMP_OK) {
        return Z_DATA_ERROR;
    }
    isal->is_past_header = state->block_state != ISAL_BLOCK_FINISH;
    return !isal->is_past_header ? Z_STREAM_END : has_moved ? Z_OK : Z_BUF_ERROR;
}
#else
#define open_isal() NULL
#define close_isal(isal) (void)(isal)
#define inflate_by_isal(stream, isal) Z_STREAM_ERROR
#endif

bool bc_inflater_open(bc_inflater *inflater, bool may_use_isal) {
    inflater->isal = may_use_isal ? open_isal() : NULL;
    return inflateInit2(&inflater->stream, GZIP_ONLY) == Z_OK;
}

void bc_inflater_close(bc_inflater *inflater) {
    inflateEnd(&inflater->stream);
    close_isal(inflater->isal);
}

void bc_start_member(bc_inflater *inflater) {
    inflateReset(&inflater->stream);
}

int bc_inflate(bc_inflater *inflater) {
    return inflater->isal != NULL ? inflate_by_isal(&inflater->stream, inflater->isal)
                                  : inflate(&inflater->stream, Z_NO_FLUSH);
}
