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
#include "job/blocks.h"
#include "job/cores.h"
#include "job/records.h"

enum {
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
    bc_block block;
} worker;

struct bc_workers {
    bc_run *run;
    unsigned thread_limit;
    bool has_survey;
    bibconv_survey survey; /* of the present file */
    bibconv_format format; /* likewise; BIBCONV_FORMAT_AUTO for the framed forms */

    pthread_mutex_t read_lock; /* guards this group */
    bc_block_reader *blocks;
    uint64_t next_sequence;
    uint64_t sure_count; /* at least so many records from the next block on are selected */
    bool only_counts;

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

static bool flush_piece(void *context) {
    return flush_early(context);
}

static bool finish_output(worker *self) {
    const bibconv_job_options *options = &self->pool->run->options;
    bc_batch *batch = self->current;
    if (options->output == NULL) {
        return true;
    }
    bool goes_on = bc_finish_output(self->converter, flush_piece, self);
    if (options->split != 0) {
        bc_buffer_add(&batch->record_ends, &batch->converted.size, sizeof batch->converted.size);
    }
    return goes_on;
}

/* What the record was converted to is in the batch already, unless it was withheld. */
static bool on_record(void *context, const bibconv_record *record) {
    worker *self = context;
    bc_run *run = self->pool->run;
    bc_batch *batch = self->current;
    bc_batch_note_record(batch, run, &self->kinds_met, record);
    bool is_reject = (record->rejected || record->lossy) && run->rejects.is_open;
    bool goes_on = !is_reject || keep_reject(self, record);
    if (goes_on && record->number != 0 && !record->rejected) {
        goes_on = finish_output(self);
    }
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

/* ---- Taking a block ---- */

/* Follows each read. The callers of this and the next four hold read_lock. */
static void account_for_read(worker *self) {
    bc_workers *pool = self->pool;
    self->current->consumed += pool->only_counts ? 0 : self->block.consumed;
    if (bc_input_is_faulty(pool->blocks->in)) {
        /* If an earlier block stops the run, a single thread would never have read this far. */
        wait_for_turn(self);
        if (!pool->run->stopped) {
            bc_input_check(pool->blocks->in);
        }
    }
}

/* Makes room if a very large record is being read. The caller holds read_lock, so once its turn has
 * come all other batches are empty and idle. */
static void free_idle_batches(worker *self) {
    bc_workers *pool = self->pool;
    if (bc_carried_input(self->converter).size <= LARGE_RECORD) {
        return;
    }
    wait_for_turn(self);
    pthread_mutex_lock(&pool->turn_lock);
    for (unsigned i = 0; i < pool->worker_count; i++) {
        bc_batch *batches = pool->workers[i]->batches;
        for (bc_batch *batch = batches; batch < batches + 2; batch++) {
            if (batch != self->current) {
                bc_batch_free(batch);
            }
        }
    }
    pthread_mutex_unlock(&pool->turn_lock);
}

/* How many records come before a block is known only in its turn. But it has fewer records than
 * bytes, so it need wait for that only near the ends of the selection. False at the limit. */
static bool selects_more(worker *self) {
    bc_workers *pool = self->pool;
    if (pool->sure_count > BC_BLOCK_SIZE) {
        return true;
    }
    wait_for_turn(self);
    pool->sure_count = bc_records_to_take(&pool->run->selection);
    return !bc_is_at_limit(&pool->run->selection) && !bc_run_has_ended(pool->run);
}

static void select_in_block(worker *self) {
    bc_workers *pool = self->pool;
    bool may_pass_limit = self->block.kind == BC_OPEN_ENDED && bc_has_limit(&pool->run->options);
    if (pool->sure_count > BC_BLOCK_SIZE && !may_pass_limit) {
        pool->sure_count -= BC_BLOCK_SIZE;
        return;
    }
    wait_for_turn(self);
    pool->sure_count = 0;
    self->current->selection = pool->run->selection;
    self->current->selection.skipped = 0;
    bc_use_selection(self->converter, &self->current->selection);
}

static void convert_open_block(worker *self) {
    bc_block_reader *blocks = self->pool->blocks;
    while (bc_convert_open_block(blocks, &self->block, self->converter, &self->current->status)) {
        free_idle_batches(self);
        bc_extend_block(blocks, &self->block, self->converter);
        account_for_read(self);
    }
}

static void convert_closed_block(worker *self) {
    const bc_input *in = self->pool->blocks->in;
    int error = bc_complete_block(in, &self->block);
    if (error == 0) {
        self->current->status = bc_convert_block(&self->block, self->converter);
        return;
    }
    wait_for_turn(self);
    if (!self->pool->run->stopped) {
        bc_fail_to(in->failure, "read", in->name, error);
    }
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
    self->current->sequence = pool->next_sequence;
    if (pool->blocks->at_end || bc_run_has_ended(pool->run) || !selects_more(self)) {
        pthread_mutex_unlock(&pool->read_lock);
        return false;
    }
    pool->next_sequence++;
    bc_gather_output(self->converter,
                     pool->run->options.output != NULL ? &self->current->converted : NULL);
    bc_read_block(pool->blocks, &self->block, self->converter);
    account_for_read(self);
    select_in_block(self);
    bool is_open_ended = self->block.kind == BC_OPEN_ENDED;
    if (is_open_ended) {
        convert_open_block(self);
    }
    bool has_more = !pool->blocks->at_end;
    pthread_mutex_unlock(&pool->read_lock);
    if (!is_open_ended) {
        convert_closed_block(self);
    }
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
    bc_use_for_blocks(added->converter, options->checks_all_text);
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
        bc_set_forms(next->converter, pool->format, pool->run->output_format);
        bibconv_records_use_survey(next->converter, pool->has_survey ? &pool->survey : NULL);
        if (pthread_create(&next->thread, &attributes, work, next) != 0) {
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    return running;
}

void bc_workers_prepare(bc_workers *pool, bc_input *in, bibconv_format format) {
    bibconv_records *converter = pool->workers[0]->converter;
    pool->format = format;
    bc_start_block(converter, &(bc_read_point){0}, (bc_range){0});
    bc_run_check(pool->run, bc_set_forms(converter, format, pool->run->output_format));
    if (!pool->run->options.conversion.no_detect && !bc_run_has_ended(pool->run)) {
        bc_run_check(pool->run, bc_survey_records(converter, (bc_file_start){bc_input_peek, in},
                                                  &pool->survey));
        pool->has_survey = true;
        bibconv_records_use_survey(converter, &pool->survey);
    }
}

void bc_workers_count(bc_workers *pool, bc_input *in, uint64_t offset, bc_range range) {
    bc_selection *selection = &pool->run->selection;
    bc_selection whole = *selection;
    selection->first = selection->end = whole.end != BC_NO_LIMIT ? whole.end : whole.first;
    if (selection->position < selection->end) {
        bc_start_blocks(pool->blocks, in, offset, range, false);
        pool->sure_count = 0;
        pool->only_counts = true;
        work(pool->workers[0]);
        pool->only_counts = false;
        whole.position = selection->position;
    }
    *selection = whole;
}

void bc_workers_convert(bc_workers *pool, bc_input *in, uint64_t offset, bc_range range) {
    bc_start_blocks(pool->blocks, in, offset, range, pool->thread_limit > 1);
    pool->sure_count = 0;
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
    bc_block_reader *blocks = malloc(sizeof *blocks);
    if (pool == NULL || blocks == NULL) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
        free(pool);
        free(blocks);
        return NULL;
    }
    pool->run = run;
    pool->blocks = blocks;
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
    free(pool->blocks);
    free(pool);
}
