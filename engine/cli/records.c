/* Converting a file of records on several threads.
 *
 * Each worker reads a block that ends where the file can be split, takes a ticket, converts the
 * block into buffers of its own, and hands them over when the ticket's turn comes. So everything
 * comes out in the order of the input, and memory does not depend on the file. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/complain.h"
#include "cli/progress.h"
#include "cli/run.h"

enum {
    BLOCK_SIZE = 256 * 1024,
    SPLIT_REACH = 8 * 1024,      /* how far from its end a block is first searched */
    HANDOVER_SIZE = 1024 * 1024, /* a worker that holds more waits for its turn */
    STACK_SIZE = 512 * 1024
};

/* A finding that waits for its record's number. Its 001 and message follow it. */
typedef struct note {
    bibconv_finding finding;
    uint64_t number; /* within the block */
} note;

typedef struct worker {
    record_team *team;
    pthread_t thread;
    bibconv_records *converter;
    uint64_t ticket;
    uint64_t consumed; /* bytes of the file that are not yet shown as progress */
    counts counts;
    tally met, contents;
    bc_buffer converted, rejects, notes;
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
    uint64_t records_before; /* in this file, before the block whose turn it is */
    _Atomic bool halted;
};

static void wait_for_turn(worker *self) {
    record_team *team = self->team;
    pthread_mutex_lock(&team->turn_lock);
    while (team->turn != self->ticket) {
        pthread_cond_wait(&team->turn_changed, &team->turn_lock);
    }
    pthread_mutex_unlock(&team->turn_lock);
}

static void end_turn(worker *self) {
    record_team *team = self->team;
    pthread_mutex_lock(&team->turn_lock);
    team->turn++;
    pthread_mutex_unlock(&team->turn_lock);
    pthread_cond_broadcast(&team->turn_changed);
}

static void enter_notes(worker *self) {
    record_team *team = self->team;
    for (size_t at = 0; at < self->notes.size;) {
        note kept;
        memcpy(&kept, self->notes.bytes + at, sizeof kept);
        const char *id = (const char *)self->notes.bytes + at + sizeof kept;
        const char *message = id + strlen(id) + 1;
        uint64_t number = kept.number != 0 ? team->records_before + kept.number : 0;
        ledger_enter(&team->job->book, &(entry){&kept.finding, false, number, id, message});
        at += sizeof kept + strlen(id) + strlen(message) + 2;
    }
}

/* Waits for the worker's turn, and writes what it holds. False if the run has been halted. */
static bool hand_over(worker *self) {
    run *job = self->team->job;
    wait_for_turn(self);
    if (self->converted.failed || self->rejects.failed || self->notes.failed) {
        fail_for_memory();
    }
    if (!self->team->halted) {
        output_write(&job->converted, self->converted.bytes, self->converted.size);
        output_write(&job->rejects, self->rejects.bytes, self->rejects.size);
        enter_notes(self);
    }
    self->converted.size = self->rejects.size = self->notes.size = 0;
    return !self->team->halted;
}

/* A worker's blocks come in order, so the run has met at least as many of a kind as it has. */
static void keep_findings(worker *self, const bibconv_record *record) {
    for (size_t i = 0; i < record->finding_count; i++) {
        note kept = {*bibconv_record_finding(record, i), record->number};
        const tally_row *kind = &self->met.rows[tally_add(&self->met, kept.finding.kind, 1)];
        bool wanted = ledger_wants_message(&self->team->job->book, kind->count - 1);
        const char *id = wanted ? bibconv_record_id(record) : "";
        const char *message = wanted ? bibconv_record_message(record, i) : "";
        bc_buffer_add(&self->notes, &kept, sizeof kept);
        bc_buffer_add(&self->notes, id, strlen(id) + 1);
        bc_buffer_add(&self->notes, message, strlen(message) + 1);
    }
}

static void count_record(worker *self, const bibconv_record *record) {
    counts *count = &self->counts;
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
        char row[sizeof self->contents.rows->name];
        snprintf(row, sizeof row, "%s\t%s\t%s", record->format, record->declared, record->encoding);
        tally_add(&self->contents, row, 1);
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
    bool going = hand_over(self);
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
    bool going = keep(self, &self->converted, &job->converted, record->output, record->output_size);
    if (going && (record->rejected || record->lossy)) {
        going = keep(self, &self->rejects, &job->rejects, record->original, record->original_size);
    }
    bool is_full = self->converted.size + self->rejects.size + self->notes.size > 2 * HANDOVER_SIZE;
    return going && (!is_full || hand_over(self));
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

static void finish_block(worker *self, bibconv_status status) {
    record_team *team = self->team;
    ledger *book = &team->job->book;
    if (hand_over(self)) {
        ledger_add_counts(book, &self->counts);
        for (size_t i = 0; i < self->contents.size; i++) {
            tally_add(&book->contents, self->contents.rows[i].name, self->contents.rows[i].count);
        }
        team->records_before += self->counts.read;
        progress_advance(self->consumed, book->counts.read);
        if (status != BIBCONV_OK && status != BIBCONV_STOPPED) {
            refuse_records(team->job, status);
        }
        team->halted = team->job->stopped = status == BIBCONV_STOPPED;
    }
    self->counts = (counts){0};
    self->contents.size = 0;
    self->consumed = 0;
    end_turn(self);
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
        wait_for_turn(self);
        input_check(team->in);
    }
    self->consumed += team->in->consumed - team->consumed;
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

/* False when there is no more to do. */
static bool convert_next_block(worker *self) {
    record_team *team = self->team;
    pthread_mutex_lock(&team->reading);
    if (team->exhausted || team->halted) {
        pthread_mutex_unlock(&team->reading);
        return false;
    }
    self->ticket = team->tickets++;
    bibconv_records_restart(self->converter, team->offset);
    bool is_whole = false;
    size_t size = read_block(self, &is_whole);
    bibconv_status status = is_whole ? BIBCONV_OK : convert_alone(self, size);
    bool has_more = !team->exhausted;
    pthread_mutex_unlock(&team->reading);
    if (is_whole) {
        status = bibconv_records_convert(self->converter, self->block, size, true);
    }
    finish_block(self, status);
    return has_more;
}

static void *work(void *context) {
    while (convert_next_block(context)) {
    }
    return NULL;
}

static worker *hire(record_team *team, unsigned index) {
    const cli_options *options = &team->job->options;
    if (team->workers[index] == NULL) {
        worker *hired = calloc(1, sizeof *hired);
        if (hired == NULL) {
            fail_for_memory();
        }
        hired->team = team;
        team->workers[index] = hired;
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
    for (unsigned i = 0; i < team->job->options.threads && team->workers[i] != NULL; i++) {
        worker *leaving = team->workers[i];
        bibconv_records_close(leaving->converter);
        bc_buffer_free(&leaving->converted);
        bc_buffer_free(&leaving->rejects);
        bc_buffer_free(&leaving->notes);
        free(leaving);
    }
    pthread_mutex_destroy(&team->reading);
    pthread_mutex_destroy(&team->turn_lock);
    pthread_cond_destroy(&team->turn_changed);
    free(team->workers);
    free(team);
}
