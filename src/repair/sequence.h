/* The concatenated lists, as chunks in a temporary file, and passes over them. The chunks form a
 * circle, so that a pass may start at any of them. */
#ifndef PDX_REPAIR_SEQUENCE_H
#define PDX_REPAIR_SEQUENCE_H

#include "base/observer.h"
#include "io/temp.h"
#include "repair/chunk.h"

/* Starts with the first three members set. Closing it at any time is harmless. */
typedef struct pdx_sequence {
    pdx_temp_dir *temp_dir;
    uint32_t chunk_symbols; /* the capacity of a chunk */
    /* Longer lists are set aside: each has chunks of its own, and no rules are learned from it. */
    uint32_t longest_list;
    pdx_temp *file;   /* NULL until the first chunk */
    uint64_t origin;  /* the offset of chunk 0, which a rotated pass moves */
    uint64_t chunks;  /* their number */
    uint64_t gaps;    /* the number of postings; known only until the first rewrite */
    uint64_t symbols; /* the number of symbols, without the zeros and the lists set aside */
} pdx_sequence;

/* An empty sequence with the same settings. */
pdx_sequence pdx_sequence_like(const pdx_sequence *model);
void pdx_sequence_close(pdx_sequence *sequence);
uint64_t pdx_sequence_bytes(const pdx_sequence *sequence);
/* Appends a packed chunk. */
bool pdx_sequence_append(pdx_sequence *sequence, const pdx_chunk *chunk, pdx_error *err);
/* Sets whole_length in the chunks from `offset` to the end of the file. */
bool pdx_sequence_set_length(pdx_sequence *sequence, uint64_t offset, uint32_t length,
                             pdx_error *err);

static inline bool pdx_sequence_sets_aside(const pdx_sequence *sequence, const pdx_chunk *chunk)
{
    return chunk->head.whole_length > sequence->longest_list;
}

/* The threads that the passes of a build run on, and the observer that hears of their progress. */
typedef struct pdx_worker_pool {
    unsigned threads;
    const pdx_observer *observer;
} pdx_worker_pool;

/* The number of chunks in flight. With several threads it is one more than they are, so that a
 * slow chunk does not stall the others. */
static inline unsigned pdx_worker_pool_slots(const pdx_worker_pool *pool)
{
    return pool->threads + (pool->threads > 1);
}

/* A chunk on its way through a pass. */
typedef struct pdx_chunk_job {
    pdx_chunk chunk;
    uint64_t turn;       /* how many chunks the pass took before it */
    uint64_t end_offset; /* where it ends in the input file */
    unsigned slot;       /* below pdx_worker_pool_slots; no other chunk has it meanwhile */
} pdx_chunk_job;

/* Zero is the default of each member after the first two. */
typedef struct pdx_pass {
    pdx_worker_pool pool;
    const char *phase;                               /* the name under which progress is reported */
    void *context;                                   /* is passed to `work` and `finish` */
    void (*work)(void *context, pdx_chunk_job *job); /* in parallel */
    bool (*finish)(void *context, pdx_chunk_job *job, pdx_error *err); /* in turn */
    pdx_sequence *out; /* receives each chunk after `work`, before `finish` */
    bool consume;      /* give the input's disk space back on the way */
    uint64_t stride;   /* take only one chunk in this many */
    bool rotated;      /* begin at the offset `start`, not at chunk 0 */
    uint64_t start;
} pdx_pass;

bool pdx_sequence_pass(const pdx_sequence *sequence, const pdx_pass *pass, pdx_error *err);
/* A pass whose output replaces the sequence. It sets `out` and `consume`. */
bool pdx_sequence_rewrite(pdx_sequence *sequence, pdx_pass *pass, pdx_error *err);

#endif
