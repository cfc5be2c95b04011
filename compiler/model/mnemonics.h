/* Writing the tables of mnemonics.txt that engine/detect/model.h declares. */
#ifndef BC_MODEL_MNEMONICS_H
#define BC_MODEL_MNEMONICS_H

void write_mnemonics(const char *path);

#endif
