#include "text/chain.h"

#include <string.h>

#include "base/utf8.h"

enum {
    NOT_UTF8 = 0xFF,
    /* A block that fails is tried at a quarter of the size, and at this size traced. */
    LEAST_BLOCK = 32
};

/* The buffers of one call. */
typedef struct call {
    const uint8_t *input;
    size_t input_size;
    uint8_t *output;
    size_t output_size;
    bool last;
    bibconv_result result;
} call;

/* ---- Saving stages ---- */

void bc_link_save(bc_link link, bc_saved_stage *saved) {
    size_t head = offsetof(bc_stream, spill);
    const uint8_t *bytes = (const uint8_t *)link.stream;
    memcpy(saved->bytes, bytes, head);
    memcpy(saved->bytes + head, bytes + head + BC_SPILL_SIZE,
           link.plain_size - head - BC_SPILL_SIZE);
}

void bc_link_restore(bc_link link, const bc_saved_stage *saved) {
    size_t head = offsetof(bc_stream, spill);
    uint8_t *bytes = (uint8_t *)link.stream;
    memcpy(bytes, saved->bytes, head);
    memcpy(bytes + head + BC_SPILL_SIZE, saved->bytes + head,
           link.plain_size - head - BC_SPILL_SIZE);
}

/* ---- What the stages tell ---- */

static bc_provenance *add_origin(bc_chain *chain, bool is_fault) {
    bc_provenance *origin = &chain->origins[chain->origin_count++ % BC_CHAIN_ORIGINS];
    origin->position = chain->writer.stream->position + chain->text_end - chain->text_start;
    origin->is_fault = is_fault;
    return origin;
}

static void add_fault(bc_chain *chain, const bibconv_problem *problem) {
    add_origin(chain, true)->place = *problem;
    chain->text[chain->text_end++] = NOT_UTF8;
}

static void add_oldest_fault(bc_chain *chain) {
    add_fault(chain, &chain->faults[0]);
    memmove(chain->faults, chain->faults + 1, --chain->fault_count * sizeof *chain->faults);
}

static void on_character(void *context, uint32_t code_point, uint64_t offset, uint64_t end) {
    bc_chain *chain = context;
    if (code_point == BC_REPLACEMENT_CHARACTER && chain->fault_count != 0) {
        add_oldest_fault(chain);
        return;
    }
    bibconv_problem *place = &add_origin(chain, false)->place;
    bool is_recent = chain->position - offset <= BC_CHAIN_HISTORY;
    place->offset = offset;
    place->byte_count =
        is_recent ? (uint32_t)bc_least((size_t)(end - offset), sizeof place->bytes) : 0;
    for (size_t i = 0; i < sizeof place->bytes; i++) {
        place->bytes[i] =
            i < place->byte_count ? chain->history[(offset + i) % BC_CHAIN_HISTORY] : 0;
    }
    chain->text_end += bc_utf8_write(chain->text + chain->text_end, code_point);
}

static void on_reader_problem(void *context, const bibconv_problem *problem) {
    bc_chain *chain = context;
    if (chain->trying) {
        chain->has_problem = true;
    } else if (problem->action == BIBCONV_STOP) {
        chain->phase = BC_CHAIN_READER_STOPPED;
        chain->stop = *problem;
    } else if (problem->action == BIBCONV_REPLACE) {
        if (chain->fault_count == BC_CHAIN_FAULTS) {
            add_oldest_fault(chain);
        }
        chain->faults[chain->fault_count++] = *problem;
    } else if (chain->writer.stream->policy == BIBCONV_SKIP) {
        add_fault(chain, problem);
    } else {
        /* This writer would put something in its place. */
        chain->on_problem(chain->context, problem);
    }
}

static const bc_provenance *origin_at(const bc_chain *chain, uint64_t position) {
    const bc_provenance *origin = NULL;
    size_t back = 0;
    do {
        origin = &chain->origins[(chain->origin_count - ++back) % BC_CHAIN_ORIGINS];
    } while (origin->position > position && back < bc_least(chain->origin_count, BC_CHAIN_ORIGINS));
    return origin;
}

static void on_writer_problem(void *context, const bibconv_problem *problem) {
    bc_chain *chain = context;
    if (chain->trying) {
        chain->has_problem = true;
        return;
    }
    const bc_provenance *origin = origin_at(chain, problem->offset);
    bibconv_problem told = origin->place;
    told.action = problem->action;
    if (!origin->is_fault) {
        told.kind = problem->kind;
        told.code_point = problem->code_point;
    }
    if (told.action == BIBCONV_STOP) {
        chain->phase = BC_CHAIN_WRITER_STOPPED;
        chain->stop = told;
    }
    chain->on_problem(chain->context, &told);
}

void bc_chain_init(bc_chain *chain, bc_link reader, bc_link writer,
                   bibconv_problem_handler *on_problem, void *context) {
    chain->reader = reader;
    chain->writer = writer;
    chain->on_problem = on_problem;
    chain->context = context;
    chain->trying = false;
    chain->block_size = BC_CHAIN_BLOCK;
    reader.stream->on_problem = on_reader_problem;
    writer.stream->on_problem = on_writer_problem;
    reader.stream->context = writer.stream->context = chain;
    bc_chain_reset(chain);
}

static void drop_text(bc_chain *chain) {
    chain->fault_count = 0;
    chain->text_start = 0;
    chain->text_end = 0;
}

void bc_chain_reset(bc_chain *chain) {
    chain->phase = BC_CHAIN_FEEDING;
    chain->position = 0;
    chain->origin_count = 0;
    chain->bytes_to_trace = 0;
    drop_text(chain);
}

/* ---- Feeding ---- */

static bibconv_result write_text(bc_chain *chain, const call *now, const uint8_t *text, size_t size,
                                 bool last) {
    size_t written = now->result.written;
    return bc_stream_convert(chain->writer.stream, chain->writer.stage, text, size,
                             now->output + written, now->output_size - written, last);
}

static void pass_input(bc_chain *chain, call *now, size_t size) {
    const uint8_t *input = now->input + now->result.read;
    for (size_t i = size - bc_least(size, BC_CHAIN_HISTORY); i < size; i++) {
        chain->history[(chain->position + i) % BC_CHAIN_HISTORY] = input[i];
    }
    chain->position += size;
    now->result.read += size;
}

/* Gives the reader the next byte, or tells it of the end. */
static void trace_byte(bc_chain *chain, call *now) {
    const uint8_t *input = now->input + now->result.read;
    size_t size = bc_least(now->input_size - now->result.read, 1);
    bc_stream *reader = chain->reader.stream;
    pass_input(chain, now, size);
    reader->trace = on_character;
    bc_stream_convert(reader, chain->reader.stage, input, size, chain->block, sizeof chain->block,
                      size == 0);
    reader->trace = NULL;
    if (size == 0 && chain->phase == BC_CHAIN_FEEDING) {
        chain->phase = BC_CHAIN_ENDING;
    }
    while (chain->phase != BC_CHAIN_FEEDING && chain->fault_count != 0) {
        add_oldest_fault(chain);
    }
}

static void set_if_present(bool *flag, bool value) {
    if (flag != NULL) {
        *flag = value;
    }
}

/* Converts `size` bytes if they have no problem and their output fits, and else changes nothing. */
static bool try_block(bc_chain *chain, call *now, size_t size, bool last) {
    bc_saved_stage reader;
    bc_saved_stage writer;
    bc_link_save(chain->reader, &reader);
    bc_link_save(chain->writer, &writer);
    chain->trying = true;
    chain->has_problem = false;
    set_if_present(chain->reader.is_normal, true);
    bibconv_result result =
        bc_stream_convert(chain->reader.stream, chain->reader.stage, now->input + now->result.read,
                          size, chain->block, sizeof chain->block, last);
    if (result.status == BIBCONV_OK && !chain->has_problem) {
        set_if_present(chain->writer.input_is_valid, true);
        set_if_present(chain->writer.is_normal,
                       chain->reader.is_normal != NULL && *chain->reader.is_normal);
        result = write_text(chain, now, chain->block, result.written, last);
        set_if_present(chain->writer.input_is_valid, false);
        set_if_present(chain->writer.is_normal, false);
    }
    chain->trying = false;
    if (result.status != BIBCONV_OK || chain->has_problem) {
        bc_link_restore(chain->reader, &reader);
        bc_link_restore(chain->writer, &writer);
        return false;
    }
    now->result.written += result.written;
    if (last) {
        now->result.read += size;
    } else {
        pass_input(chain, now, size);
    }
    return true;
}

/* Takes some of the input, or its end. True if that finished the text in both stages. */
static bool feed(bc_chain *chain, call *now) {
    size_t left = now->input_size - now->result.read;
    if (chain->reader.plain_size == 0 || chain->writer.plain_size == 0 || left == 0 ||
        chain->fault_count != 0 || chain->bytes_to_trace != 0) {
        chain->bytes_to_trace -= chain->bytes_to_trace != 0;
        trace_byte(chain, now);
        return false;
    }
    size_t room = now->output_size - now->result.written;
    size_t size = bc_least(bc_least(left, chain->block_size), room / 2 + 1);
    bool last = now->last && size == left;
    if (try_block(chain, now, size, last)) {
        chain->block_size = bc_least(2 * chain->block_size, BC_CHAIN_BLOCK);
        return last;
    }
    chain->block_size = size / 4 > LEAST_BLOCK ? size / 4 : LEAST_BLOCK;
    chain->bytes_to_trace = size <= LEAST_BLOCK ? size : 0;
    return false;
}

/* Gives the writer what was traced, and the end of the text if the reader has no more. */
static bibconv_status write_traced(bc_chain *chain, call *now) {
    bool last = chain->phase == BC_CHAIN_ENDING || chain->phase == BC_CHAIN_READER_STOPPED;
    if (chain->phase == BC_CHAIN_FEEDING && chain->text_end == 0 &&
        chain->writer.stream->spill_end == 0) {
        return BIBCONV_OK;
    }
    bibconv_result result = write_text(chain, now, chain->text + chain->text_start,
                                       chain->text_end - chain->text_start, last);
    now->result.written += result.written;
    chain->text_start += result.read;
    if (chain->phase == BC_CHAIN_WRITER_STOPPED) {
        drop_text(chain);
    } else if (chain->text_start == chain->text_end) {
        chain->text_start = chain->text_end = 0;
    }
    return result.status;
}

static bibconv_status advance(bc_chain *chain, call *now) {
    for (;;) {
        bibconv_status status = write_traced(chain, now);
        if (status != BIBCONV_OK) {
            return status;
        }
        if (chain->phase == BC_CHAIN_READER_STOPPED) {
            chain->on_problem(chain->context, &chain->stop);
            return BIBCONV_STOPPED;
        }
        if (chain->phase == BC_CHAIN_FEEDING && now->result.read == now->input_size && !now->last) {
            return BIBCONV_OK;
        }
        if (chain->phase == BC_CHAIN_ENDING || feed(chain, now)) {
            bc_chain_reset(chain);
            return BIBCONV_OK;
        }
    }
}

bibconv_result bc_chain_convert(bc_chain *chain, const uint8_t *input, size_t input_size,
                                uint8_t *output, size_t output_size, bool last) {
    uint8_t nothing = 0;
    call now = {input != NULL ? input : &nothing,
                input_size,
                output != NULL ? output : &nothing,
                output_size,
                last,
                {BIBCONV_OK, 0, 0}};
    uint64_t start = chain->position;
    now.result.status = advance(chain, &now);
    if (chain->phase == BC_CHAIN_READER_STOPPED || chain->phase == BC_CHAIN_WRITER_STOPPED) {
        /* The reader has gone past the bad input, which the caller is to be left at. */
        now.result.read = chain->stop.offset > start ? (size_t)(chain->stop.offset - start) : 0;
        bc_stream_give_back(chain->reader.stream);
        chain->position = chain->reader.stream->position = start + now.result.read;
    }
    if (now.result.status == BIBCONV_STOPPED) {
        chain->reader_ran_on = chain->phase == BC_CHAIN_WRITER_STOPPED;
        chain->phase = BC_CHAIN_FEEDING;
    }
    return now.result;
}

size_t bc_chain_give_back(bc_chain *chain) {
    size_t size = bc_stream_give_back(chain->reader.stream);
    chain->position -= size;
    return size;
}
