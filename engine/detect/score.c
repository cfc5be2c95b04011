#include "detect/score.h"

#include "base/utf8.h"
#include "detect/sample.h"

enum {
    /* One byte in twenty is high, and those come in runs of an alphabet's worth of values. */
    NOISE_AFTER_ASCII = 12 * BC_BIT,
    NOISE_IN_A_RUN = 13 * BC_BIT / 2,
    NO_CONTEXT_COST = 9 * BC_BIT / 2, /* of an ASCII character after one that is unknown */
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

static unsigned entry_of(uint32_t code_point) {
    uint32_t known = code_point < BC_MODEL_END ? code_point : BC_MODEL_END - 1;
    return bc_symbol_rows[bc_symbol_pages[known / BC_SYMBOL_PAGE]][known % BC_SYMBOL_PAGE];
}

static int find_ngram(unsigned a, unsigned b, unsigned c) {
    bc_ngram_hash hash = bc_hash_ngram(a, b, c);
    for (uint32_t entry = 0; (entry = bc_ngrams[hash.slot]) != 0;
         hash.slot = (hash.slot + 1) % BC_COUNT(bc_ngrams)) {
        if (entry >> BC_VALUE_BITS == hash.fingerprint) {
            return (int)(entry % (1 << BC_VALUE_BITS));
        }
    }
    return NO_VALUE;
}

static int symbol_cost(context *before, unsigned symbol) {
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
static int take(context *before, unsigned entry) {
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
static unsigned compose(unsigned letter, unsigned mark) {
    if (letter == 0 || mark >> BC_SYMBOL_BITS != BC_CASE_OF_MARK) {
        return 0;
    }
    int symbol = find_ngram(BC_COMPOSE, letter & BC_SYMBOL_MASK, mark & BC_SYMBOL_MASK);
    return symbol != NO_VALUE ? (unsigned)symbol | (letter & ~(unsigned)BC_SYMBOL_MASK) : 0;
}

static unsigned entry_in_sample(uint32_t code_point) {
    return entry_of(code_point == BC_FIELD_END || code_point == BC_DELIMITER ? ' ' : code_point);
}

/* A character, with any marks that have been added to it. */
typedef struct letter {
    unsigned entry;
    uint32_t key; /* 0 for ASCII */
} letter;

static int take_letter(context *before, history *met, letter next) {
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

static int text_cost(history *met, const uint8_t *utf8, size_t size, int limit, bool *has_error) {
    context before = {0};
    letter waiting = {0}; /* the latest, to which a mark may yet be added */
    int cost = 0;
    for (size_t at = 0, length = 0; at < size && cost <= limit; at += length) {
        uint32_t code_point = bc_utf8_judge(utf8 + at, size - at, &length) == BC_UTF8_WHOLE
                                  ? bc_utf8_value(utf8 + at, length)
                                  : BC_REPLACEMENT_CHARACTER;
        unsigned entry = entry_in_sample(code_point);
        unsigned composed = compose(waiting.entry, entry);
        if (composed != 0) {
            waiting = (letter){composed, composed};
            continue;
        }
        bool is_cut = at + length < size && utf8[at + length] == BC_SAMPLE_CUT;
        bool is_gap = code_point == BC_SAMPLE_GAP || code_point == BC_SAMPLE_CUT;
        cost += take_letter(&before, met, waiting);
        bool has_own_symbol = bc_symbols[entry & BC_SYMBOL_MASK].has_ngrams;
        waiting = (letter){entry, code_point < 0x80 ? 0 : has_own_symbol ? entry : code_point};
        if (is_gap || is_cut || code_point == BC_REPLACEMENT_CHARACTER) {
            bool is_error = !is_gap && !is_cut;
            cost += is_error ? BC_ERROR_COST : 0;
            *has_error |= is_error;
            before = (context){.first_cost = is_error ? NO_CONTEXT_COST : 0};
            waiting.entry = 0;
        }
    }
    return cost + take_letter(&before, met, waiting);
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
                    : is_in_run ? NOISE_IN_A_RUN
                    : is_again  ? REPEATED_COST
                                : NOISE_AFTER_ASCII;
            before = (context){.first_cost = NO_CONTEXT_COST};
        } else {
            cost += take(&before, entry_in_sample(byte));
        }
    }
    return cost;
}

int bc_text_cost(const uint8_t *utf8, size_t size, int limit) {
    history met = {{0}};
    bool has_error = false;
    int cost = text_cost(&met, utf8, size, limit, &has_error);
    return cost <= limit ? cost : BC_HOPELESS;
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
        bool has_error = false;
        int own = text_cost(&characters, utf8, text_size, BC_HOPELESS, &has_error);
        int noise = noise_cost(&bytes_met, bytes, bytes_size);
        cost += has_error || bytes_size == 0 ? own : bc_lower_cost(own, noise + penalty);
        utf8 += text_size;
        utf8_size -= text_size;
        bytes += bytes_size;
        size -= bytes_size;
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
    return surplus > 0 ? surplus * NOISE_AFTER_ASCII : 0;
}
