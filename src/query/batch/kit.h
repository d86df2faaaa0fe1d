/* What one thread of a search needs, and is costly to make: a ring, the tools of one worker and,
 * unless the caller's thread uses it, a thread of its own. */
#ifndef PDX_QUERY_BATCH_KIT_H
#define PDX_QUERY_BATCH_KIT_H

#include "base/standby.h"
#include "query/query.h"

enum { PDX_DEFAULT_DEPTH = 64 };

/* What a worker uses from one query to the next. It starts zeroed. */
typedef struct pdx_worker_tools {
    pdx_tokenizer *tokenizer; /* cuts queries into terms; made at the first query */
    pdx_fetch fetch;          /* gets and counts a query's blocks */
    pdx_arena arena;          /* a query's memory */
    /* Reads stored text through `fetch`. It is made at the first need, and may be NULL. */
    struct pdx_text_reader *text;
} pdx_worker_tools;

/* Makes `text`, unless it is there. */
bool pdx_worker_tools_read_text(pdx_worker_tools *tools, pdx_error *err);
void pdx_worker_tools_free(pdx_worker_tools *tools);

/* It starts zeroed. */
typedef struct pdx_kit {
    struct pdx_kit *next;   /* among the idle kits, or those of one call */
    pdx_ring *ring;         /* or NULL */
    unsigned depth;         /* the depth that the ring was opened with */
    pdx_worker_tools tools; /* those of the thread's first task */
    pdx_standby standby;    /* its own thread, once it has needed one */
    void *batch;            /* what that thread is working for */
} pdx_kit;

/* Gives the kit a working ring of this depth. If the kernel refuses, the kit has none and the errno
 * is in *refusal. */
bool pdx_kit_open_ring(pdx_kit *kit, unsigned depth, int *refusal, pdx_error *err);
/* Frees a list of kits, which may be empty. */
void pdx_kits_free(pdx_kit *kits);

#endif
