/* Drawing a set as its standard does: a grid of columns and rows, and then a legend. */
#ifndef CLI_CHART_H
#define CLI_CHART_H

#include "bibconv.h"

/* `name` is that of a set, or of an encoding for each set that it starts with. */
void print_chart(const bibconv_registry *registry, const char *name);

#endif
