/* Converting a file of records on several threads.
 *
 * Each worker reads a block that ends where the file can be split, takes a ticket, converts the
 * block into a batch of its own, which is written when the ticket's turn comes. So everything
 * comes out in the order of the input, and memory does not depend on the file. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "cli/complain.h"
#include "cli/progress.h"
#include "cli/run.h"

enum {
    BLOCK_SIZE = 256 * 1024,
    SPLIT_REACH = 8 * 1024,      /* how far from its end a block is first searched */
    HANDOVER_SIZE = 1024 * 1024, /* a worker that holds more waits for its turn */
    POLL_MICROSECONDS = 100,
    STACK_SIZE = 512 * 1024
};

/* A finding that waits for its record's number. Its 001 and message follow it. */
typedef struct note {
    bibconv_finding finding;
    uint64_t number; /* within the block */
} note;

/* What has come of one block. */
typedef struct batch {
    uint64_t ticket;
    bibconv_status status;
    uint64_t consumed; /* bytes of the file, for showing progress */
    counts counts;
    tally contents;
    bc_buffer converted, rejects, notes;
} batch;

typedef struct worker {
    record_team *team;
    pthread_t thread;
    bibconv_records *converter;
    tally met; /* kinds of finding */
    batch batches[2];
    batch *current;
    batch *parked; /* finished and waiting for its turn, or NULL; guarded by turn_lock */
    uint8_t block[BLOCK_SIZE];
} worker;

struct record_team {
    run *job;
    worker **workers; /* the first is the calling thread; each is made when first needed */
    unsigned started;

    pthread_mutex_t reading; /* guards this group */
    input *in;
    uint64_t offset;
    uint64_t consumed;
    uint64_t tickets;
    bool exhausted;
    size_t rest_size;
    uint8_t rest[BLOCK_SIZE]; /* what followed the last split */

    pthread_mutex_t turn_lock;
    pthread_cond_t turn_changed;
    uint64_t turn;
    unsigned hired;          /* how many of `workers` there are */
    uint64_t records_before; /* in this file, before the block whose turn it is */
    _Atomic bool halted;
};

static void wait_for_turn(record_team *team, const batch *done) {
    pthread_mutex_lock(&team->turn_lock);
    while (team->turn != done->ticket) {
        pthread_cond_wait(&team->turn_changed, &team->turn_lock);
    }
    pthread_mutex_unlock(&team->turn_lock);
}

static void enter_notes(record_team *team, const bc_buffer *notes) {
    for (size_t at = 0; at < notes->size;) {
        note kept;
        memcpy(&kept, notes->bytes + at, sizeof kept);
        const char *id = (const char *)notes->bytes + at + sizeof kept;
        const char *message = id + strlen(id) + 1;
        uint64_t number = kept.number != 0 ? team->records_before + kept.number : 0;
        ledger_enter(&team->job->book, &(entry){&kept.finding, false, number, id, message});
        at += sizeof kept + strlen(id) + strlen(message) + 2;
    }
}

/* Waits for the batch's turn, and writes what it holds. False if the run has been halted. */
static bool hand_over(record_team *team, batch *done) {
    wait_for_turn(team, done);
    if (done->converted.failed || done->rejects.failed || done->notes.failed) {
        fail_for_memory();
    }
    if (!team->halted) {
        output_write(&team->job->converted, done->converted.bytes, done->converted.size);
        output_write(&team->job->rejects, done->rejects.bytes, done->rejects.size);
        enter_notes(team, &done->notes);
    }
    done->converted.size = done->rejects.size = done->notes.size = 0;
    return !team->halted;
}

/* A worker's blocks come in order, so the run has met at least as many of a kind as it has. */
static void keep_findings(worker *self, const bibconv_record *record) {
    for (size_t i = 0; i < record->finding_count; i++) {
        note kept = {*bibconv_record_finding(record, i), record->number};
        const tally_row *kind = &self->met.rows[tally_add(&self->met, kept.finding.kind, 1)];
        bool wanted = ledger_wants_message(&self->team->job->book, kind->count - 1);
        const char *id = wanted ? bibconv_record_id(record) : "";
        const char *message = wanted ? bibconv_record_message(record, i) : "";
        bc_buffer_add(&self->current->notes, &kept, sizeof kept);
        bc_buffer_add(&self->current->notes, id, strlen(id) + 1);
        bc_buffer_add(&self->current->notes, message, strlen(message) + 1);
    }
}

static void count_record(worker *self, const bibconv_record *record) {
    counts *count = &self->current->counts;
    count->read++;
    count->written += !record->rejected;
    count->rejected += record->rejected;
    count->repaired += record->repaired;
    count->relabelled += record->relabelled;
    count->lossy += record->lossy;
    if (count->non_ascii == 0 && strcmp(record->encoding, "ascii") != 0) {
        count->non_ascii = 1;
    }
    if (self->team->job->options.check) {
        char row[sizeof self->current->contents.rows->name];
        snprintf(row, sizeof row, "%s\t%s\t%s", record->format, record->declared, record->encoding);
        tally_add(&self->current->contents, row, 1);
    }
}

/* What is very large is written straight from the library's buffer. */
static bool keep(worker *self, bc_buffer *buffer, output *out, const uint8_t *bytes, size_t size) {
    if (!out->is_open) {
        return true;
    }
    if (size < HANDOVER_SIZE) {
        bc_buffer_add(buffer, bytes, size);
        return true;
    }
    bool going = hand_over(self->team, self->current);
    output_write(out, bytes, going ? size : 0);
    return going;
}

static bool on_record(void *context, const bibconv_record *record) {
    worker *self = context;
    run *job = self->team->job;
    if (record->number != 0) {
        count_record(self, record);
    }
    keep_findings(self, record);
    bool going =
        keep(self, &self->current->converted, &job->converted, record->output, record->output_size);
    if (going && (record->rejected || record->lossy)) {
        going = keep(self, &self->current->rejects, &job->rejects, record->original,
                     record->original_size);
    }
    bool is_full =
        self->current->converted.size + self->current->rejects.size + self->current->notes.size >
        2 * HANDOVER_SIZE;
    return going && (!is_full || hand_over(self->team, self->current));
}

static _Noreturn void refuse_records(const run *job, bibconv_status status) {
    const cli_options *options = &job->options;
    if (status == BIBCONV_NO_LABEL) {
        fail("%s: these records have no label for %s. MARC 21 can declare marc-8 or utf-8; MAB2, "
             "mab2 or utf-8; UNIMARC, utf-8, the ISO sets that have a code in 100$a, and RUSMARC's "
             "code pages. --no-label converts anyway, and leaves the labels as they are",
             job->book.file, options->to);
    }
    if (status == BIBCONV_WRONG_FORMAT) {
        fail(
            "%s: MAB2 and ISO 2709 records have different fields, and one cannot be written as the "
            "other; --output-format marcxml, json and line take both",
            job->book.file);
    }
    check_opened(options, status);
    abort();
}

static void settle(record_team *team, batch *done) {
    ledger *book = &team->job->book;
    if (hand_over(team, done)) {
        ledger_add_counts(book, &done->counts);
        for (size_t i = 0; i < done->contents.size; i++) {
            tally_add(&book->contents, done->contents.rows[i].name, done->contents.rows[i].count);
        }
        team->records_before += done->counts.read;
        progress_advance(done->consumed, book->counts.read);
        if (done->status != BIBCONV_OK && done->status != BIBCONV_STOPPED) {
            refuse_records(team->job, done->status);
        }
        team->halted = team->job->stopped = done->status == BIBCONV_STOPPED;
    }
    done->counts = (counts){0};
    done->contents.size = 0;
    done->consumed = 0;
}

/* Ends the turn of a batch that `owner` had parked, or that was not parked if that is NULL. Returns
 * the worker whose parked batch is next, or NULL. */
static worker *end_turn(record_team *team, worker *owner) {
    worker *next = NULL;
    pthread_mutex_lock(&team->turn_lock);
    if (owner != NULL) {
        owner->parked = NULL;
    }
    team->turn++;
    for (unsigned i = 0; i < team->hired; i++) {
        const batch *parked = team->workers[i]->parked;
        next = parked != NULL && parked->ticket == team->turn ? team->workers[i] : next;
    }
    pthread_mutex_unlock(&team->turn_lock);
    pthread_cond_broadcast(&team->turn_changed);
    return next;
}

/* Blocks differ in cost, so a worker that is early parks its batch and goes on. Whoever ends the
 * turn before it writes it. */
static void finish_block(worker *self) {
    record_team *team = self->team;
    batch *done = self->current;
    pthread_mutex_lock(&team->turn_lock);
    while (team->turn != done->ticket && self->parked != NULL) {
        pthread_cond_wait(&team->turn_changed, &team->turn_lock);
    }
    bool is_early = team->turn != done->ticket;
    if (is_early) {
        self->parked = done;
        self->current = &self->batches[done == &self->batches[0]];
    }
    pthread_mutex_unlock(&team->turn_lock);
    if (!is_early) {
        settle(team, done);
        for (worker *owner = NULL; (owner = end_turn(team, owner)) != NULL;) {
            settle(team, owner->parked);
        }
    }
}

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
 * end of the file. The caller holds `reading`. */
static size_t read_block(worker *self, bool *is_whole) {
    record_team *team = self->team;
    size_t size = team->rest_size;
    memcpy(self->block, team->rest, size);
    size += input_read(team->in, self->block + size, BLOCK_SIZE - size);
    if (team->in->fault != NULL) {
        wait_for_turn(team, self->current);
        input_check(team->in);
    }
    self->current->consumed += team->in->consumed - team->consumed;
    team->consumed = team->in->consumed;
    team->exhausted = size < BLOCK_SIZE;
    size_t split = team->exhausted ? 0 : find_late_split(self->block);
    *is_whole = team->exhausted || split != 0;
    team->rest_size = split != 0 ? size - split : 0;
    memcpy(team->rest, self->block + split, team->rest_size);
    team->offset += size - team->rest_size;
    return size - team->rest_size;
}

/* Where the file cannot be split, one worker goes on alone. That also means that only one at a time
 * holds a very large record. */
static bibconv_status convert_alone(worker *self, size_t size) {
    bibconv_status status = bibconv_records_convert(self->converter, self->block, size, false);
    for (bool is_whole = false; !is_whole && status == BIBCONV_OK;) {
        size = read_block(self, &is_whole);
        status = bibconv_records_convert(self->converter, self->block, size, is_whole);
    }
    self->team->exhausted |= status != BIBCONV_OK;
    return status;
}

static uint64_t microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

/* Reading a cached block takes less time than going to sleep and being woken. */
static void lock_reading(record_team *team) {
    for (uint64_t deadline = 0; pthread_mutex_trylock(&team->reading) != 0;) {
        uint64_t now = microseconds();
        deadline = deadline != 0 ? deadline : now + POLL_MICROSECONDS;
        if (now >= deadline) {
            pthread_mutex_lock(&team->reading);
            return;
        }
    }
}

/* False when there is no more to do. */
static bool convert_next_block(worker *self) {
    record_team *team = self->team;
    lock_reading(team);
    if (team->exhausted || team->halted) {
        pthread_mutex_unlock(&team->reading);
        return false;
    }
    self->current->ticket = team->tickets++;
    bibconv_records_restart(self->converter, team->offset);
    bool is_whole = false;
    size_t size = read_block(self, &is_whole);
    bibconv_status status = is_whole ? BIBCONV_OK : convert_alone(self, size);
    bool has_more = !team->exhausted;
    pthread_mutex_unlock(&team->reading);
    if (is_whole) {
        status = bibconv_records_convert(self->converter, self->block, size, true);
    }
    self->current->status = status;
    finish_block(self);
    return has_more;
}

static void *work(void *context) {
    while (convert_next_block(context)) {
    }
    return NULL;
}

static worker *hire(record_team *team, unsigned index) {
    const cli_options *options = &team->job->options;
    if (index == team->hired) {
        worker *hired = calloc(1, sizeof *hired);
        if (hired == NULL) {
            fail_for_memory();
        }
        hired->team = team;
        hired->current = hired->batches;
        pthread_mutex_lock(&team->turn_lock);
        team->workers[team->hired++] = hired;
        pthread_mutex_unlock(&team->turn_lock);
        check_opened(options, bibconv_records_open(&hired->converter, options->from, options->to,
                                                   &options->conversion, on_record, hired));
    }
    return team->workers[index];
}

/* If the system refuses a thread, those that it gave do the work. */
static void start_threads(record_team *team) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    for (; team->started < team->job->options.threads; team->started++) {
        worker *helper = hire(team, team->started);
        if (pthread_create(&helper->thread, &attributes, work, helper) != 0) {
            break;
        }
    }
    pthread_attr_destroy(&attributes);
}

void convert_records(record_team *team, input *in, uint64_t offset) {
    team->in = in;
    team->offset = offset;
    team->consumed = team->records_before = team->rest_size = 0;
    team->exhausted = false;
    team->started = 1;
    /* A small file is done before a thread could start. */
    if (convert_next_block(team->workers[0])) {
        start_threads(team);
        work(team->workers[0]);
    }
    for (unsigned i = 1; i < team->started; i++) {
        pthread_join(team->workers[i]->thread, NULL);
    }
}

record_team *record_team_open(run *job) {
    record_team *team = calloc(1, sizeof *team);
    worker **workers = calloc(job->options.threads, sizeof(worker *));
    if (team == NULL || workers == NULL) {
        fail_for_memory();
    }
    team->job = job;
    team->workers = workers;
    pthread_mutex_init(&team->reading, NULL);
    pthread_mutex_init(&team->turn_lock, NULL);
    pthread_cond_init(&team->turn_changed, NULL);
    hire(team, 0);
    return team;
}

void record_team_close(record_team *team) {
    for (unsigned i = 0; i < team->hired; i++) {
        worker *leaving = team->workers[i];
        bibconv_records_close(leaving->converter);
        for (batch *spent = leaving->batches; spent < leaving->batches + 2; spent++) {
            bc_buffer_free(&spent->converted);
            bc_buffer_free(&spent->rejects);
            bc_buffer_free(&spent->notes);
        }
        free(leaving);
    }
    pthread_mutex_destroy(&team->reading);
    pthread_mutex_destroy(&team->turn_lock);
    pthread_cond_destroy(&team->turn_changed);
    free(team->workers);
    free(team);
}
