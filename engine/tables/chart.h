/* The rows of each set as its spec gives them, for showing to people. Conversion never reads them.
 */
#ifndef BC_CHART_H
#define BC_CHART_H

#include "tables/registry.h"

typedef struct bc_chart_row {
    uint32_t code;       /* 20..7F, 80..9F for a control, or three bytes with the first highest */
    uint32_t code_point; /* 0 for a control that Unicode lacks */
    uint32_t name;       /* offset in `names`; empty if the spec gives no name */
    bool is_mark;
    bool decode_only;
} bc_chart_row;

typedef struct bc_chart {
    const bc_chart_row *rows; /* in order of code */
    size_t row_count;
    const char *names;
} bc_chart;

/* By bc_set.index. */
extern const bc_chart bc_charts[];

#endif
