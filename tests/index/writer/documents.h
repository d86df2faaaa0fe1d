/* A model of an index of JSON documents with fields, and the brute-force check of an index against
 * it. Documents have the keys title, text, tags and url, in any order and any number of times. */
#ifndef PDX_TESTS_INDEX_WRITER_DOCUMENTS_H
#define PDX_TESTS_INDEX_WRITER_DOCUMENTS_H

#include "base/buffer.h"
#include "support/random.h"

enum { MODEL_KEYS = 4, MODEL_URL = 3, MODEL_IDS = 1200 };

/* The document with the id "dN" is the Nth. It starts zeroed. */
typedef struct model {
    /* Each value is the number of its key plus 1, its text, and a NUL. */
    pdx_buffer documents[MODEL_IDS];
    bool live[MODEL_IDS];
} model;

/* Makes a document live and empty. */
void model_begin(model *all, uint32_t id);
/* The text has no quote, backslash or control character. */
void model_value(model *all, uint32_t id, unsigned key, const char *text);
/* Writes the documents [from, until) as JSON lines, and returns the file's path. */
const char *model_write(const model *all, uint32_t from, uint32_t until);
/* For an index with --fields: asserts that it verifies, and that its postings, lengths, statistics
 * and any stored text are the model's. */
void model_check(const model *all, const char *path);
void model_free(model *all);

#endif
