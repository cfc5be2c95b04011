/* Two stages, with UTF-8 between them, that behave as one: problems come in the order of the input
 * and with its offsets, wherever it is cut.
 *
 * To know where each character came from, the reader is given a byte at a time and traced. Its
 * problems travel to the writer as bytes that are not UTF-8, so the writer announces all problems,
 * in order, and treats them as its encoding needs. Where both stages can be saved and restored,
 * whole blocks are tried first, and traced only if something goes wrong in them. */
#ifndef BC_CHAIN_H
#define BC_CHAIN_H

#include "base/stream.h"

enum {
    BC_CHAIN_BLOCK = 8192,
    BC_CHAIN_ORIGINS = 512, /* more characters than a reader releases and a writer holds at once */
    BC_CHAIN_FAULTS = 64,
    BC_CHAIN_HISTORY = 128,
    BC_CHAIN_STATE = 4096 /* the most that a stage may have beside its spill, to be saved */
};

typedef struct bc_link {
    bc_stream *stream;
    const bc_stage *stage;
    size_t plain_size; /* the bytes whose copy saves its state; 0 if there are none */
    bool
        *input_is_valid; /* may be NULL; set while a writer is given UTF-8 that needs no checking */
    /* May be NULL. It is set for a reader before a block, and stays so if the reader knows that it
     * has written NFC. A writer's is then set while it is given that. */
    bool *is_normal;
} bc_link;

/* Where a character between the stages came from. */
typedef struct bc_provenance {
    uint64_t position;     /* in the writer's input */
    bool is_fault;         /* it stands for a problem of the reader */
    bibconv_problem place; /* that problem; else only the offset and bytes are set */
} bc_provenance;

typedef enum bc_chain_phase {
    BC_CHAIN_FEEDING,
    BC_CHAIN_ENDING,         /* the reader has finished */
    BC_CHAIN_READER_STOPPED, /* the writer has yet to finish what came before */
    BC_CHAIN_WRITER_STOPPED
} bc_chain_phase;

typedef struct bc_chain {
    bc_link reader, writer;
    bibconv_problem_handler *on_problem;
    void *context;

    bc_chain_phase phase;
    bibconv_problem stop;
    bool reader_ran_on; /* past the latest stop, which was the writer's */
    uint64_t position;  /* in the input */

    bool trying;      /* a block is being tried */
    bool has_problem; /* and has met a problem */
    size_t block_size;
    size_t bytes_to_trace;

    size_t fault_count; /* problems whose U+FFFD the reader has yet to write */
    size_t origin_count;
    size_t text_start, text_end;
    bibconv_problem faults[BC_CHAIN_FAULTS];
    bc_provenance origins[BC_CHAIN_ORIGINS]; /* a ring */
    uint8_t history[BC_CHAIN_HISTORY];       /* a ring of the latest input */
    uint8_t text[4 * BC_CHAIN_ORIGINS];      /* traced, and not yet taken by the writer */
    uint8_t block[3 * BC_CHAIN_BLOCK];
} bc_chain;

/* Takes over the problem handlers of both stages. The writer must keep a byte-order mark. */
void bc_chain_init(bc_chain *chain, bc_link reader, bc_link writer,
                   bibconv_problem_handler *on_problem, void *context);

/* The stages are for the caller to reset. */
void bc_chain_reset(bc_chain *chain);

/* Has the contract of bibconv_convert(), except that after BIBCONV_STOPPED with `reader_ran_on` the
 * caller must make the reader forget what it holds. */
bibconv_result bc_chain_convert(bc_chain *chain, const uint8_t *input, size_t input_size,
                                uint8_t *output, size_t output_size, bool last);

/* As bc_stream_give_back(). */
size_t bc_chain_give_back(bc_chain *chain);

/* A stage whose spill is empty, kept so that it can be put back. */
typedef struct bc_saved_stage {
    uint8_t bytes[BC_CHAIN_STATE];
} bc_saved_stage;

void bc_link_save(bc_link link, bc_saved_stage *saved);
void bc_link_restore(bc_link link, const bc_saved_stage *saved);

#endif
