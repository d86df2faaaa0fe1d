/* Turns increasing lists into a sequence of gaps. The first gap of a list is its first value plus
 * one. A list is split only if it is longer than a chunk. */
#ifndef PDX_REPAIR_CHUNKER_H
#define PDX_REPAIR_CHUNKER_H

#include "repair/sequence.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_chunker {
    pdx_sequence *out;
    bool collapse;         /* write runs of ones as the rules of pdx_grammar_add_runs */
    pdx_chunk chunk;       /* the one that is being filled */
    uint32_t count;        /* the symbols in it */
    uint32_t list_start;   /* where the current list begins among them */
    uint32_t sum, length;  /* of the current list's gaps so far */
    uint32_t ones;         /* the length of the run that its last symbol stands for, or 0 */
    bool split;            /* a part of the current list is on disk */
    uint64_t split_offset; /* where the first such part is in the file */
} pdx_chunker;

bool pdx_chunker_open(pdx_chunker *chunker, pdx_sequence *out, bool collapse, pdx_error *err);
bool pdx_chunker_add(pdx_chunker *chunker, const uint32_t *values, size_t count, pdx_error *err);
bool pdx_chunker_end_list(pdx_chunker *chunker, pdx_error *err);
/* Writes the last chunk. */
bool pdx_chunker_finish(pdx_chunker *chunker, pdx_error *err);
void pdx_chunker_close(pdx_chunker *chunker);

#endif
