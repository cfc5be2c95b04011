/* What --help, --version and --list print. */
#ifndef CLI_ABOUT_H
#define CLI_ABOUT_H

#include "bibconv.h"

void print_help(void);
void print_version(void);
void print_encodings(const bibconv_registry *registry);

#endif
