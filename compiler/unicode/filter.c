/* The filter on two bytes. It has eight bits, so the lead bytes must share eight sets of second
 * bytes. Sets are merged, cheapest first, where the cost is the inert characters made suspect. */
#include <utf8proc.h>

#include "unicode.h"

enum {
    SIDE = 64,
    GROUPS = 8
};

typedef struct group {
    uint64_t leads, seconds; /* a bit for each value of the low six */
} group;

typedef struct grid {
    uint64_t cost[SIDE][SIDE];
    group groups[SIDE];
    size_t group_count;
} grid;

/* How likely a character is in a catalogue, roughly. Only speed depends on this. */
static uint64_t weight(int32_t code_point) {
    static const struct {
        int32_t first, last;
        uint64_t weight;
    } ranges[] = {
        {0x00A0, 0x017F, 100000},                         /* Latin */
        {0x0386, 0x03CE, 100000},                         /* Greek */
        {0x0400, 0x045F, 100000},                         /* Cyrillic */
        {0x05D0, 0x05EA, 100000},                         /* Hebrew */
        {0x0621, 0x064A, 100000},                         /* Arabic */
        {0x0180, 0x02FF, 10000},                          /* African letters and modifiers */
        {0x0660, 0x06FF, 10000},                          /* extended Arabic */
        {0x0080, 0x07FF, 500},    {0x1E00, 0x1FFF, 1000}, /* composed Latin and Greek */
        {0x2000, 0x206F, 1000},                           /* punctuation */
        {0x3040, 0x30FF, 500},                            /* kana */
        {0x0800, 0xFFFF, 10},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
        if (code_point >= ranges[i].first && code_point <= ranges[i].last) {
            return ranges[i].weight;
        }
    }
    return 0;
}

static void survey(grid *all, const uint16_t *traits, unsigned matters) {
    uint64_t seconds[SIDE] = {0};
    for (int32_t code_point = 0x80; code_point < BC_TRAITS_END; code_point++) {
        uint8_t bytes[4];
        utf8proc_encode_char(code_point, bytes);
        all->cost[bytes[0] % SIDE][bytes[1] % SIDE] += weight(code_point);
        if ((traits[code_point] & matters) != 0) {
            seconds[bytes[0] % SIDE] |= UINT64_C(1) << bytes[1] % SIDE;
        }
    }
    for (size_t lead = 0; lead < SIDE; lead++) {
        if (seconds[lead] != 0) {
            all->groups[all->group_count++] = (group){UINT64_C(1) << lead, seconds[lead]};
        }
    }
}

static uint64_t cost_of(const grid *all, group suspects) {
    uint64_t cost = 0;
    for (size_t lead = 0; lead < SIDE; lead++) {
        for (size_t second = 0; (suspects.leads >> lead & 1) != 0 && second < SIDE; second++) {
            cost += (suspects.seconds >> second & 1) * all->cost[lead][second];
        }
    }
    return cost;
}

static group merged(group one, group other) {
    return (group){one.leads | other.leads, one.seconds | other.seconds};
}

static void merge_cheapest(grid *all) {
    uint64_t lowest = UINT64_MAX;
    size_t kept = 0;
    size_t gone = 1;
    for (size_t i = 0; i < all->group_count; i++) {
        for (size_t j = i + 1; j < all->group_count; j++) {
            uint64_t added = cost_of(all, merged(all->groups[i], all->groups[j])) -
                             cost_of(all, all->groups[i]) - cost_of(all, all->groups[j]);
            if (added < lowest) {
                lowest = added;
                kept = i;
                gone = j;
            }
        }
    }
    all->groups[kept] = merged(all->groups[kept], all->groups[gone]);
    all->groups[gone] = all->groups[--all->group_count];
}

static void write_side(FILE *out, const grid *all, bool by_lead) {
    fprintf(out, "    .%s = {", by_lead ? "by_lead" : "by_second");
    for (size_t value = 0; value < SIDE; value++) {
        unsigned bits = 0;
        for (size_t i = 0; i < all->group_count; i++) {
            uint64_t members = by_lead ? all->groups[i].leads : all->groups[i].seconds;
            bits |= (unsigned)(members >> value & 1) << i;
        }
        fprintf(out, "%s 0x%02X,", value % 8 == 0 ? "\n       " : "", bits);
    }
    fputs("\n    },\n", out);
}

void write_filter(FILE *out, const char *name, const uint16_t *traits, unsigned matters) {
    grid all = {0};
    survey(&all, traits, matters);
    while (all.group_count > GROUPS) {
        merge_cheapest(&all);
    }
    fprintf(out, "\nconst bc_suspect_filter %s = {\n", name);
    write_side(out, &all, true);
    write_side(out, &all, false);
    fputs("};\n", out);
}
