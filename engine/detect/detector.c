#include "detect/detector.h"

#include <stdlib.h>

#include "detect/model.h"
#include "text/converter.h"

static const bc_prior *find_prior(const char *name) {
    const bc_prior *prior = bc_priors;
    while (prior->name != NULL && strcmp(prior->name, name) != 0) {
        prior++;
    }
    return prior;
}

/* Keeps the candidates in order of weight. If they are too many, the lightest goes. */
static void add_candidate(bc_detector *detector, const char *name, const bc_encoding *encoding,
                          const bc_prior *prior) {
    bc_candidate *all = detector->candidates;
    size_t at = detector->count;
    for (; at > 0 && all[at - 1].weight < prior->weight; at--) {
        all[at] = all[at - 1];
    }
    all[at] = (bc_candidate){.name = name,
                             .encoding = encoding,
                             .weight = prior->weight,
                             .misread_weight = prior->misread_weight,
                             .is_all_shifts = encoding == NULL &&
                                              strncmp(name, "iso-2022-", strlen("iso-2022-")) == 0};
    detector->count = bc_least(detector->count + 1, BC_MAX_CANDIDATES);
    all[detector->count] = (bc_candidate){0};
}

static bool is_listed(const bc_encoding *const *encodings, const bc_encoding *encoding) {
    while (*encodings != NULL && *encodings != encoding) {
        encodings++;
    }
    return *encodings != NULL;
}

bc_candidate *bc_candidate_named(const bc_detector *detector, const char *name) {
    for (size_t i = 0; i < detector->count + BC_MAX_STATED; i++) {
        bc_candidate *candidate = &detector->candidates[i];
        if (candidate->name != NULL && strcmp(candidate->name, name) == 0) {
            return candidate;
        }
    }
    return NULL;
}

static void list_candidates(bc_detector *detector) {
    for (const bc_encoding *const *each = bc_registry_encodings(detector->registry); *each != NULL;
         each++) {
        const bc_prior *prior = find_prior((*each)->name);
        if (prior->name == NULL) {
            prior = find_prior(is_listed(bc_registry_encodings(NULL), *each) ? "*" : "+");
        }
        if ((*each)->slots[1] != NULL && !(*each)->seven_bit) {
            add_candidate(detector, (*each)->name, *each, prior);
        }
    }
    for (const bc_prior *prior = bc_priors; prior->name != NULL; prior++) {
        if (bc_is_ascii_letter(prior->name[0]) &&
            bc_candidate_named(detector, prior->name) == NULL) {
            add_candidate(detector, prior->name, NULL, prior);
        }
    }
    detector->utf8 = bc_candidate_named(detector, "utf-8");
    for (size_t i = detector->count; i-- > 0;) {
        const bc_encoding *encoding = detector->candidates[i].encoding;
        if (encoding != NULL && encoding->sequences != NULL && encoding->sequences->hex_lead != 0) {
            detector->sequences = encoding;
        }
    }
}

bool bc_prepare_detector(bc_detector *detector) {
    if (detector->candidates != NULL) {
        return true;
    }
    detector->stated = malloc(BC_MAX_STATED * sizeof(bc_name));
    detector->known_words = (bc_known_words){calloc(BC_FIRST_KNOWN_WORDS, sizeof(bc_known_word)),
                                             BC_FIRST_KNOWN_WORDS - 1, 0};
    if (detector->stated != NULL && detector->known_words.entries != NULL) {
        detector->candidates = calloc(BC_MAX_CANDIDATES + BC_MAX_STATED, sizeof(bc_candidate));
    }
    if (detector->candidates == NULL) {
        bc_close_detector(detector);
        detector->out_of_memory = true;
        return false;
    }
    list_candidates(detector);
    detector->latest = detector->utf8;
    detector->scans = bc_record_scans_for(detector->isa);
    return true;
}

void bc_close_detector(bc_detector *detector) {
    for (size_t i = 0; detector->candidates != NULL && i < detector->count + BC_MAX_STATED; i++) {
        bibconv_close(detector->candidates[i].decoder);
        free(detector->candidates[i].pair_gains);
    }
    free(detector->candidates);
    free(detector->stated);
    free(detector->known_words.entries);
    bc_buffer_free(&detector->errors);
    bc_buffer_free(&detector->reading);
    bc_buffer_free(&detector->scratch);
    *detector = (bc_detector){.registry = detector->registry,
                              .isa = detector->isa,
                              .spelling = detector->spelling,
                              .checks_every_word = detector->checks_every_word};
}

/* ---- Stated encodings ---- */

static bool is_from_specs(const bc_name *name) {
    return name->kind != BC_NAME_UTF8 && name->kind != BC_NAME_WIDE && name->kind != BC_NAME_SYSTEM;
}

static bool means(const bc_candidate *candidate, const bc_name *name) {
    const bc_encoding *own = candidate->encoding;
    if (own == NULL || !is_from_specs(name)) {
        return own == NULL && !is_from_specs(name) && candidate->name != NULL &&
               bc_names_match(candidate->name, name->canonical);
    }
    return own->name == name->encoding.name &&
           memcmp(own->slots, name->encoding.slots, sizeof own->slots) == 0;
}

static bc_candidate *add_stated(bc_detector *detector, const bc_name *name) {
    size_t slot = detector->stated_count++ % BC_MAX_STATED;
    bc_candidate *candidate = &detector->candidates[detector->count + slot];
    if (candidate->name != NULL) {
        bibconv_close(candidate->decoder);
        free(candidate->pair_gains);
        bc_known_words *words = &detector->known_words;
        memset(words->entries, 0, (words->mask + 1) * sizeof *words->entries);
        words->count = 0;
    }
    bc_name *kept = &detector->stated[slot];
    *kept = *name;
    *candidate = (bc_candidate){.name = kept->canonical,
                                .encoding = is_from_specs(kept) ? &kept->encoding : NULL};
    return candidate;
}

bc_candidate *bc_stated_candidate(bc_detector *detector, const bc_name *name) {
    if (name->kind == BC_NAME_UTF8) {
        return detector->utf8;
    }
    if (!means(detector->latest, name)) {
        bc_candidate *found = detector->candidates;
        bc_candidate *end = found + detector->count + BC_MAX_STATED;
        while (found < end && !means(found, name)) {
            found++;
        }
        detector->latest = found < end ? found : add_stated(detector, name);
    }
    return detector->latest;
}

void bc_start_sample_for(bc_sample *sample, const bc_detector *detector,
                         const bc_candidate *stated) {
    const bc_encoding *encoding = stated->encoding;
    bool has_other_left = encoding != NULL && !encoding->slots[0]->is_ascii;
    bc_start_sample(sample, has_other_left ? encoding->slots[0] : NULL, detector->sequences);
}

/* ---- Decoding ---- */

static void note_error(void *context, const bibconv_problem *problem) {
    bc_buffer_add(&((bc_detector *)context)->errors, problem, sizeof *problem);
}

static void open_decoder(bc_detector *detector, bc_candidate *candidate) {
    bibconv_options options =
        detector->spelling != NULL ? *detector->spelling : (bibconv_options){0};
    options.on_error = BIBCONV_REPLACE;
    options.normalize = BIBCONV_AS_MAPPED;
    options.keep_bom = true;
    options.kernel = bc_isa_name(detector->isa);
    options.on_problem = note_error;
    options.context = detector;
    if (options.references == BIBCONV_REFERENCES_ON) {
        options.references = BIBCONV_REFERENCES_DEFAULT; /* as not every candidate can have them */
    }
    size_t index = bc_candidate_index(detector, candidate);
    bibconv_status status = BIBCONV_NO_MEMORY;
    bc_name utf8;
    if (index < detector->count) {
        status = bibconv_open_with(&candidate->decoder, detector->registry, candidate->name,
                                   "utf-8", &options);
    } else if (bc_name_parse(&utf8, NULL, "utf-8")) {
        status = bc_converter_open(&candidate->decoder, &detector->stated[index - detector->count],
                                   &utf8, &options, BIBCONV_REPLACE);
    }
    detector->out_of_memory |= status == BIBCONV_NO_MEMORY;
    candidate->is_missing = status != BIBCONV_OK && status != BIBCONV_NO_MEMORY;
}

size_t bc_decode(bc_detector *detector, bc_candidate *candidate, const uint8_t *bytes, size_t size,
                 bc_buffer *out) {
    bc_buffer_clear(out);
    bc_buffer_clear(&detector->errors);
    if (candidate->decoder == NULL && !candidate->is_missing) {
        open_decoder(detector, candidate);
    }
    if (candidate->decoder == NULL) {
        return SIZE_MAX;
    }
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    for (uint8_t *room = NULL; result.status == BIBCONV_OUTPUT_FULL &&
                               (room = bc_buffer_room(out, size + BC_SAMPLE_SIZE)) != NULL;) {
        result =
            bibconv_convert(candidate->decoder, bytes, size, room, out->capacity - out->size, true);
        out->size += result.written;
        bytes += result.read;
        size -= result.read;
    }
    if (out->failed || detector->errors.failed) {
        bibconv_reset(candidate->decoder);
        detector->out_of_memory = true;
        return SIZE_MAX;
    }
    return detector->errors.size / sizeof(bibconv_problem);
}
