/* From model.txt to the tables of engine/detect/model.h. */
#ifndef MODEL_NGRAMS_H
#define MODEL_NGRAMS_H

void write_language_model(const char *path);

#endif
