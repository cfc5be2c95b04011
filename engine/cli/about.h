/* The flags that print something and convert nothing. */
#ifndef CLI_ABOUT_H
#define CLI_ABOUT_H

void print_help(void);
void print_version(void);
void print_encodings(void);

/* `name` is that of a set, or of an encoding for each set that it starts with. */
void print_chart(const char *name);

/* Fails if what was printed did not reach standard output. */
void finish_printing(void);

#endif
