/* Each worker reads a block that ends where the file can be split, gives it the next sequence
 * number, and converts it into a batch of its own. Batches are written in turn, by that number. So
 * everything comes out in the order of the input, and memory does not depend on the file.
 *
 * Every number that is taken has its turn, even after the run has ended, so no worker waits for
 * ever. */
#include "job/workers.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "job/batch.h"
#include "job/cores.h"
#include "job/records.h"

enum {
    BLOCK_SIZE = 256 * 1024,
    SPLIT_REACH = 8 * 1024,     /* how far from its end a block is first searched */
    LARGE_RECORD = 1024 * 1024, /* is not copied into a batch */
    FULL_BATCH = 2 * LARGE_RECORD,
    SPIN_MICROSECONDS = 100,
    STACK_SIZE = 512 * 1024
};

typedef struct worker {
    bc_workers *pool;
    pthread_t thread;
    bibconv_records *converter;
    bc_batch *current;
    bc_batch *queued; /* finished and waiting for its turn, or NULL; guarded by turn_lock */
    bc_batch batches[2];
    bc_tally kinds_met;
    uint8_t block[BLOCK_SIZE];
} worker;

struct bc_workers {
    bc_run *run;
    unsigned thread_limit;
    bool has_survey;
    bibconv_survey survey; /* of the present file */

    pthread_mutex_t read_lock; /* guards this group */
    bc_input *in;
    uint64_t offset; /* of the next block in the file */
    uint64_t next_sequence;
    bool at_end;
    size_t tail_size;
    uint8_t *tail; /* what followed the last split, and begins the next block */

    pthread_mutex_t turn_lock; /* guards the rest */
    pthread_cond_t turn_changed;
    uint64_t turn; /* the sequence number of the batch that may be written */
    unsigned worker_count;
    worker *workers[]; /* the first is the calling thread; each is made when first needed */
};

/* ---- Writing in turn ---- */

static void wait_for_turn(worker *self) {
    bc_workers *pool = self->pool;
    pthread_mutex_lock(&pool->turn_lock);
    while (pool->turn != self->current->sequence) {
        pthread_cond_wait(&pool->turn_changed, &pool->turn_lock);
    }
    pthread_mutex_unlock(&pool->turn_lock);
}

/* Writes a batch before its block is finished, to bound memory. False if the run has ended. */
static bool flush_early(worker *self) {
    wait_for_turn(self);
    bc_batch_flush(self->current, self->pool->run);
    return !bc_run_has_ended(self->pool->run);
}

static bool keep_reject(worker *self, const bibconv_record *record) {
    if (record->original_size < LARGE_RECORD) {
        bc_buffer_add(&self->current->rejects, record->original, record->original_size);
        return true;
    }
    bool goes_on = flush_early(self);
    bc_output_write(&self->pool->run->rejects, record->original,
                    goes_on ? record->original_size : 0);
    return goes_on;
}

/* What the record was converted to is in the batch already. */
static bool on_record(void *context, const bibconv_record *record) {
    worker *self = context;
    bc_run *run = self->pool->run;
    bc_batch *batch = self->current;
    bc_batch_note_record(batch, run, &self->kinds_met, record);
    bool is_reject = (record->rejected || record->lossy) && run->rejects.is_open;
    bool goes_on = !is_reject || keep_reject(self, record);
    size_t held = batch->converted.size + batch->rejects.size + batch->findings.size;
    return goes_on && (held <= FULL_BATCH || flush_early(self));
}

/* `owner` is the worker in whose queue the written batch was, or NULL. Returns the worker whose
 * queued batch is next, or NULL. */
static worker *end_turn(bc_workers *pool, worker *owner) {
    worker *next = NULL;
    pthread_mutex_lock(&pool->turn_lock);
    if (owner != NULL) {
        owner->queued = NULL;
    }
    pool->turn++;
    for (unsigned i = 0; i < pool->worker_count; i++) {
        const bc_batch *queued = pool->workers[i]->queued;
        next = queued != NULL && queued->sequence == pool->turn ? pool->workers[i] : next;
    }
    pthread_mutex_unlock(&pool->turn_lock);
    pthread_cond_broadcast(&pool->turn_changed);
    return next;
}

/* Blocks differ in cost, so a worker that is early queues its batch and goes on with its other one.
 * Whoever ends the turn before a queued batch writes it. */
static void write_or_queue_batch(worker *self) {
    bc_workers *pool = self->pool;
    bc_batch *done = self->current;
    pthread_mutex_lock(&pool->turn_lock);
    while (pool->turn != done->sequence && self->queued != NULL) {
        pthread_cond_wait(&pool->turn_changed, &pool->turn_lock);
    }
    bool is_early = pool->turn != done->sequence;
    if (is_early) {
        self->queued = done;
        self->current = &self->batches[done == &self->batches[0]];
    }
    pthread_mutex_unlock(&pool->turn_lock);
    if (!is_early) {
        bc_batch_write(done, pool->run);
        for (worker *owner = NULL; (owner = end_turn(pool, owner)) != NULL;) {
            bc_batch_write(owner->queued, pool->run);
        }
    }
}

/* ---- Reading blocks ---- */

/* A place late in a full block where it can be split, or 0. */
static size_t find_late_split(const uint8_t *block) {
    for (size_t reach = SPLIT_REACH; reach <= BLOCK_SIZE; reach *= 2) {
        size_t split = bibconv_records_split(block + BLOCK_SIZE - reach, reach);
        if (split != 0) {
            return BLOCK_SIZE - reach + split;
        }
    }
    return 0;
}

/* Fills the worker's block, and returns its size. *is_whole is set if it ends at a split or at the
 * end of the file. The caller holds read_lock. */
static size_t read_block(worker *self, bool *is_whole) {
    bc_workers *pool = self->pool;
    size_t size = pool->tail_size;
    memcpy(self->block, pool->tail, size);
    size += bc_input_read(pool->in, self->block + size, BLOCK_SIZE - size);
    if (bc_input_is_faulty(pool->in)) {
        /* If an earlier block stops the run, a single thread would never have read this far. */
        wait_for_turn(self);
        if (!pool->run->stopped) {
            bc_input_check(pool->in);
        }
    }
    self->current->consumed += pool->in->consumed;
    pool->in->consumed = 0;
    pool->at_end = size < BLOCK_SIZE;
    size_t split = pool->at_end ? 0 : find_late_split(self->block);
    *is_whole = pool->at_end || split != 0;
    pool->tail_size = split != 0 ? size - split : 0;
    memcpy(pool->tail, self->block + split, pool->tail_size);
    pool->offset += size - pool->tail_size;
    return size - pool->tail_size;
}

/* Where the file cannot be split, one worker goes on alone, holding read_lock. That also means that
 * only one at a time holds a very large record. */
static bibconv_status convert_to_next_split(worker *self, size_t size) {
    bibconv_status status = bibconv_records_convert(self->converter, self->block, size, false);
    for (bool is_whole = false; !is_whole && status == BIBCONV_OK;) {
        size = read_block(self, &is_whole);
        status = bibconv_records_convert(self->converter, self->block, size, is_whole);
    }
    self->pool->at_end |= status != BIBCONV_OK;
    return status;
}

static uint64_t microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

/* Reading a cached block takes less time than going to sleep and being woken. */
static void lock_after_spinning(pthread_mutex_t *lock) {
    for (uint64_t deadline = 0; pthread_mutex_trylock(lock) != 0;) {
        uint64_t now = microseconds();
        deadline = deadline != 0 ? deadline : now + SPIN_MICROSECONDS;
        if (now >= deadline) {
            pthread_mutex_lock(lock);
            return;
        }
    }
}

/* False when there is no more to do. */
static bool convert_next_block(worker *self) {
    bc_workers *pool = self->pool;
    lock_after_spinning(&pool->read_lock);
    if (pool->at_end || bc_run_has_ended(pool->run)) {
        pthread_mutex_unlock(&pool->read_lock);
        return false;
    }
    self->current->sequence = pool->next_sequence++;
    bibconv_records_restart(self->converter, pool->offset);
    self->converter->writer.out =
        pool->run->converted.is_open ? &self->current->converted : &self->converter->output;
    bool is_whole = false;
    size_t size = read_block(self, &is_whole);
    bibconv_status status = is_whole ? BIBCONV_OK : convert_to_next_split(self, size);
    bool has_more = !pool->at_end;
    pthread_mutex_unlock(&pool->read_lock);
    if (is_whole) {
        status = bibconv_records_convert(self->converter, self->block, size, true);
    }
    self->current->status = status;
    write_or_queue_batch(self);
    return has_more;
}

/* ---- Threads ---- */

static void *work(void *context) {
    while (convert_next_block(context)) {
    }
    return NULL;
}

/* False if that fails the run. */
static bool add_worker(bc_workers *pool) {
    const bibconv_job_options *options = &pool->run->options;
    worker *added = calloc(1, sizeof *added);
    bibconv_status status =
        added == NULL
            ? BIBCONV_NO_MEMORY
            : bibconv_records_open_with(&added->converter, options->registry, options->from,
                                        options->to, &options->conversion, on_record, added);
    if (status != BIBCONV_OK) {
        bc_run_check(pool->run, status);
        free(added);
        return false;
    }
    added->converter->converter.finder.detector.checks_every_word |= options->checks_all_text;
    added->pool = pool;
    added->current = added->batches;
    pthread_mutex_lock(&pool->turn_lock);
    pool->workers[pool->worker_count++] = added;
    pthread_mutex_unlock(&pool->turn_lock);
    return true;
}

/* Returns how many workers run, the caller included. If the system refuses a thread, those that it
 * gave do the work. */
static unsigned start_threads(bc_workers *pool) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    unsigned running = 1;
    for (; running < pool->thread_limit && (running < pool->worker_count || add_worker(pool));
         running++) {
        worker *next = pool->workers[running];
        bibconv_records_use_survey(next->converter, pool->has_survey ? &pool->survey : NULL);
        if (pthread_create(&next->thread, &attributes, work, next) != 0) {
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    return running;
}

void bc_workers_survey(bc_workers *pool, bc_input *in) {
    if (!pool->run->options.conversion.no_detect) {
        bibconv_records *converter = pool->workers[0]->converter;
        bc_run_check(pool->run, bc_survey_records(converter, (bc_file_start){bc_input_peek, in},
                                                  &pool->survey));
        pool->has_survey = true;
        bibconv_records_use_survey(converter, &pool->survey);
    }
}

void bc_workers_convert(bc_workers *pool, bc_input *in, uint64_t offset) {
    pool->in = in;
    pool->offset = offset;
    pool->tail_size = 0;
    pool->at_end = false;
    pool->run->records_before = 0;
    /* A small file is done before a thread could start. */
    if (!convert_next_block(pool->workers[0])) {
        return;
    }
    unsigned running = start_threads(pool);
    work(pool->workers[0]);
    for (unsigned i = 1; i < running; i++) {
        pthread_join(pool->workers[i]->thread, NULL);
    }
}

bc_workers *bc_workers_open(bc_run *run) {
    unsigned threads = run->options.threads != 0 ? run->options.threads : bc_usable_cores();
    bc_workers *pool = calloc(1, sizeof *pool + threads * sizeof(worker *));
    uint8_t *tail = malloc(BLOCK_SIZE);
    if (pool == NULL || tail == NULL) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
        free(pool);
        free(tail);
        return NULL;
    }
    pool->run = run;
    pool->tail = tail;
    pool->thread_limit = threads;
    pthread_mutex_init(&pool->read_lock, NULL);
    pthread_mutex_init(&pool->turn_lock, NULL);
    pthread_cond_init(&pool->turn_changed, NULL);
    if (!add_worker(pool)) {
        bc_workers_close(pool);
        return NULL;
    }
    return pool;
}

void bc_workers_close(bc_workers *pool) {
    if (pool == NULL) {
        return;
    }
    for (unsigned i = 0; i < pool->worker_count; i++) {
        worker *each = pool->workers[i];
        bibconv_records_close(each->converter);
        bc_batch_free(&each->batches[0]);
        bc_batch_free(&each->batches[1]);
        free(each);
    }
    pthread_mutex_destroy(&pool->read_lock);
    pthread_mutex_destroy(&pool->turn_lock);
    pthread_cond_destroy(&pool->turn_changed);
    free(pool->tail);
    free(pool);
}
