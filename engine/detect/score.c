#include "detect/score.h"

#include "base/utf8.h"
#include "detect/sample.h"

enum {
    /* A common letter may turn up anywhere, in a name or a word that the model has not seen. */
    MOST_SURPRISE = 4 * BC_BIT,
    SHIFT_COST = 8 * BC_BIT,
    /* However rare a character is, a text that has it once is likely to have it again. */
    REPEATED_COST = 9 * BC_BIT,
    AFTER_REPEATED_COST = 7 * BC_BIT,
    REMEMBERED = 256,
    NO_VALUE = -1
};

/* The two symbols before the next. 0 is one that is not known. */
typedef struct context {
    unsigned a, b;
    unsigned backoff; /* after both */
    bc_case cases[2];
    int first_cost; /* of a symbol that has no context */
    bool follows_repeated;
} context;

/* The characters outside ASCII that a text has had, or bytes. Some push others out. */
typedef struct history {
    uint16_t entries[REMEMBERED];
} history;

static bool is_repeated(history *met, uint32_t key) {
    uint16_t *entry = &met->entries[key % REMEMBERED];
    bool is_known = *entry == (uint16_t)key;
    *entry = (uint16_t)key;
    return is_known;
}

BC_INLINE unsigned entry_of(uint32_t code_point) {
    uint32_t known = code_point < BC_MODEL_END ? code_point : BC_MODEL_END - 1;
    return bc_symbol_rows[bc_symbol_pages[known / BC_SYMBOL_PAGE]][known % BC_SYMBOL_PAGE];
}

BC_INLINE int find_ngram(unsigned a, unsigned b, unsigned c) {
    bc_ngram_hash hash = bc_hash_ngram(a, b, c);
    for (uint32_t entry = 0; (entry = bc_ngrams[hash.slot]) != 0;
         hash.slot = (hash.slot + 1) % BC_COUNT(bc_ngrams)) {
        if (entry >> BC_VALUE_BITS == hash.fingerprint) {
            return (int)(entry % (1 << BC_VALUE_BITS));
        }
    }
    return NO_VALUE;
}

BC_INLINE int symbol_cost(context *before, unsigned symbol) {
    const bc_symbol *last = &bc_symbols[before->b];
    const bc_symbol *next = &bc_symbols[symbol];
    int pair = last->has_ngrams && next->has_ngrams ? find_ngram(0, before->b, symbol) : NO_VALUE;
    int cost = before->backoff != 0 && next->has_ngrams ? find_ngram(before->a, before->b, symbol)
                                                        : NO_VALUE;
    int by_group = bc_group_costs[last->group][next->group] + next->cost;
    if (cost == NO_VALUE) {
        cost = (int)before->backoff;
        cost += pair != NO_VALUE && (pair & BC_NO_COST) != BC_NO_COST ? pair & BC_NO_COST
                                                                      : last->backoff + by_group;
    }
    before->backoff = pair != NO_VALUE ? (unsigned)pair >> BC_COST_BITS : 0;
    return cost < by_group + MOST_SURPRISE ? cost : by_group + MOST_SURPRISE;
}

/* Moves the context on by a character's entry, and returns its cost. */
BC_INLINE int take(context *before, unsigned entry) {
    unsigned symbol = entry & BC_SYMBOL_MASK;
    bc_case letter_case = (bc_case)(entry >> BC_SYMBOL_BITS);
    int cost = before->first_cost;
    if (before->b != 0) {
        cost = symbol_cost(before, symbol);
        if (letter_case == BC_SMALL || letter_case == BC_CAPITAL) {
            cost += bc_case_costs[before->cases[0]][before->cases[1]][letter_case == BC_CAPITAL];
        }
    }
    before->a = before->b;
    before->b = symbol;
    if (letter_case != BC_CASE_OF_MARK) {
        before->cases[0] = letter_case != BC_CASELESS ? before->cases[1] : BC_CASELESS;
        before->cases[1] = letter_case;
    }
    return cost;
}

/* The entry of a letter with a mark on it, or 0 if the model has no such letter. */
BC_INLINE unsigned compose(unsigned letter, unsigned mark) {
    if (letter == 0 || mark >> BC_SYMBOL_BITS != BC_CASE_OF_MARK) {
        return 0;
    }
    int symbol = find_ngram(BC_COMPOSE, letter & BC_SYMBOL_MASK, mark & BC_SYMBOL_MASK);
    return symbol != NO_VALUE ? (unsigned)symbol | (letter & ~(unsigned)BC_SYMBOL_MASK) : 0;
}

BC_INLINE unsigned entry_in_sample(uint32_t code_point) {
    return entry_of(code_point == BC_FIELD_END || code_point == BC_DELIMITER ? ' ' : code_point);
}

/* A character, with any marks that have been added to it. */
typedef struct letter {
    unsigned entry;
    uint32_t key; /* 0 for ASCII */
} letter;

BC_INLINE int take_letter(context *before, history *met, letter next) {
    if (next.entry == 0) {
        return 0;
    }
    int cost = take(before, next.entry);
    bool is_again = next.key != 0 && is_repeated(met, next.key);
    cost = is_again                                    ? bc_lower_cost(cost, REPEATED_COST)
           : before->follows_repeated && next.key == 0 ? bc_lower_cost(cost, AFTER_REPEATED_COST)
                                                       : cost;
    before->follows_repeated = is_again;
    return cost;
}

/* How far the reading of a text has come. Start from zero. */
typedef struct progress {
    context before;
    letter waiting; /* the latest, to which a mark may yet be added */
    size_t at;
    int cost; /* of all but that letter */
    bool has_error;
} progress;

/* `is_cut` says that BC_SAMPLE_CUT comes next. */
BC_INLINE void read_character(progress *now, history *met, uint32_t code_point, bool is_cut) {
    unsigned entry = entry_in_sample(code_point);
    unsigned composed = compose(now->waiting.entry, entry);
    if (composed != 0) {
        now->waiting = (letter){composed, composed};
        return;
    }
    bool is_gap = code_point == BC_SAMPLE_GAP || code_point == BC_SAMPLE_CUT;
    now->cost += take_letter(&now->before, met, now->waiting);
    bool has_own_symbol = bc_symbols[entry & BC_SYMBOL_MASK].has_ngrams;
    now->waiting = (letter){entry, code_point < 0x80 ? 0 : has_own_symbol ? entry : code_point};
    if (BC_UNLIKELY(is_gap || is_cut || code_point == BC_REPLACEMENT_CHARACTER)) {
        bool is_error = !is_gap && !is_cut;
        now->cost += is_error ? BC_ERROR_COST : 0;
        now->has_error |= is_error;
        now->before = (context){.first_cost = is_error ? BC_NO_CONTEXT_COST : 0};
        now->waiting.entry = 0;
    }
}

/* Reads to the end of a word, which is a blank or a gap, unless the cost passes `limit` first. */
static void read_word(progress *so_far, history *met, const uint8_t *utf8, size_t size, int limit) {
    progress now = *so_far;
    uint32_t code_point = 0;
    while (now.at < size && now.cost <= limit && code_point != ' ' && code_point != BC_SAMPLE_GAP) {
        const uint8_t *bytes = utf8 + now.at;
        size_t length = 0;
        code_point = bc_utf8_judge(bytes, size - now.at, &length) == BC_UTF8_WHOLE
                         ? bc_utf8_value(bytes, length)
                         : BC_REPLACEMENT_CHARACTER;
        now.at += length;
        read_character(&now, met, code_point, now.at < size && utf8[now.at] == BC_SAMPLE_CUT);
    }
    *so_far = now;
}

/* Reads the rest, and returns the cost of the whole. */
static int text_cost(progress *so_far, history *met, const uint8_t *utf8, size_t size, int limit) {
    while (so_far->at < size && so_far->cost <= limit) {
        read_word(so_far, met, utf8, size, limit);
    }
    int cost = so_far->cost + take_letter(&so_far->before, met, so_far->waiting);
    return cost <= limit ? cost : BC_HOPELESS;
}

static int noise_cost(history *met, const uint8_t *bytes, size_t size) {
    context before = {0};
    int cost = 0;
    for (size_t at = 0; at < size; at++) {
        uint8_t byte = bytes[at];
        if (byte == BC_SAMPLE_GAP || byte == BC_SAMPLE_CUT ||
            (at + 1 < size && bytes[at + 1] == BC_SAMPLE_CUT)) {
            before = (context){0};
        } else if (byte >= 0x80 || bc_is_shift(byte)) {
            /* One blank does not end a run, in a script of its own. */
            bool is_in_run = (at >= 1 && bytes[at - 1] >= 0x80) ||
                             (at >= 3 && (bytes[at - 2] & bytes[at - 3]) >= 0x80);
            bool is_again = is_repeated(met, byte);
            cost += byte < 0x80 ? SHIFT_COST
                    : is_in_run ? BC_NOISE_IN_A_RUN
                    : is_again  ? REPEATED_COST
                                : BC_NOISE_AFTER_ASCII;
            before = (context){.first_cost = BC_NO_CONTEXT_COST};
        } else {
            cost += take(&before, entry_in_sample(byte));
        }
    }
    return cost;
}

int bc_text_cost(const uint8_t *utf8, size_t size, int limit) {
    history met = {{0}};
    progress so_far = {0};
    return text_cost(&so_far, &met, utf8, size, limit);
}

int bc_code_points_cost(const uint32_t *code_points, size_t count, int limit) {
    history met = {{0}};
    progress now = {0};
    for (size_t i = 0; i < count && now.cost <= limit; i++) {
        read_character(&now, &met, code_points[i],
                       i + 1 < count && code_points[i + 1] == BC_SAMPLE_CUT);
    }
    int cost =
        now.cost <= limit ? now.cost + take_letter(&now.before, &met, now.waiting) : now.cost;
    return cost <= limit ? cost : BC_HOPELESS;
}

int bc_cost_beside(const uint8_t *utf8, size_t size, int limit, const bc_running_costs *leader,
                   int margin, bc_running_costs *own) {
    history met = {{0}};
    progress so_far = {0};
    for (own->count = 0; so_far.at < size && own->count < BC_RUNNING_WORDS;) {
        int most = own->count < leader->count
                       ? bc_lower_cost(limit, leader->costs[own->count] + margin)
                       : limit;
        read_word(&so_far, &met, utf8, size, most);
        if (so_far.cost > most) {
            return BC_HOPELESS;
        }
        own->costs[own->count++] = so_far.cost;
    }
    return text_cost(&so_far, &met, utf8, size, limit);
}

int bc_noise_cost(const uint8_t *bytes, size_t size) {
    history met = {{0}};
    return noise_cost(&met, bytes, size);
}

/* The size of the first stretch, which opens with a gap. */
static size_t stretch_size(const uint8_t *text, size_t size) {
    const uint8_t *next = size > 1 ? memchr(text + 1, BC_SAMPLE_GAP, size - 1) : NULL;
    return next != NULL ? (size_t)(next - text) : size;
}

int bc_lenient_cost(const uint8_t *utf8, size_t utf8_size, const uint8_t *bytes, size_t size,
                    int penalty) {
    history characters = {{0}};
    history bytes_met = {{0}};
    int cost = 0;
    while (utf8_size != 0) {
        size_t text_size = stretch_size(utf8, utf8_size);
        size_t bytes_size = stretch_size(bytes, size);
        progress so_far = {0};
        int own = text_cost(&so_far, &characters, utf8, text_size, BC_HOPELESS);
        int noise = noise_cost(&bytes_met, bytes, bytes_size);
        cost += so_far.has_error || bytes_size == 0 ? own : bc_lower_cost(own, noise + penalty);
        utf8 += text_size;
        utf8_size -= text_size;
        bytes += bytes_size;
        size -= bytes_size;
    }
    return cost;
}

/* The entry of a character of the same group and case that the model has never seen. */
static unsigned unseen_entry(unsigned entry) {
    unsigned symbol = entry & BC_SYMBOL_MASK;
    return bc_unseen_symbols[bc_symbols[symbol].group] | (entry - symbol);
}

int bc_cost_of_fit(const uint8_t *bytes, size_t size, const bc_byte_readings *readings,
                   const bool chosen[BC_HALF], bool by_group) {
    context before = {0};
    int cost = 0;
    for (size_t at = 0; at < size; at++) {
        size_t code = bytes[at] % BC_HALF;
        if (bytes[at] == BC_SAMPLE_GAP || bytes[at] == BC_SAMPLE_CUT) {
            before = (context){0};
        } else if (bytes[at] < BC_HALF) {
            cost += take(&before, entry_in_sample(bytes[at]));
        } else if (!readings->is_mark[code]) {
            unsigned entry = entry_of(readings->code_points[code]);
            entry = chosen[code] && by_group ? unseen_entry(entry) : entry;
            cost -= chosen[code] && before.b != 0 ? bc_symbols[entry & BC_SYMBOL_MASK].cost : 0;
            cost += take(&before, entry);
        }
    }
    return cost;
}

int bc_disguise_cost(const uint8_t *utf8, size_t utf8_size, const uint8_t *bytes, size_t size) {
    int surplus = 0;
    for (size_t at = 0; at < utf8_size; at++) {
        surplus += utf8[at] < 0x80;
    }
    for (size_t at = 0; at < size; at++) {
        surplus -= bytes[at] < 0x80;
    }
    return surplus > 0 ? surplus * BC_NOISE_AFTER_ASCII : 0;
}
