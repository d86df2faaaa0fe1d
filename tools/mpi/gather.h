/* Rank 0 joins the ranks' answers, one query at a time. Ranks hold consecutive segments, so their
 * matches follow each other; ranked matches are merged by score; counts and blocks add up. */
#ifndef PDX_MPI_GATHER_H
#define PDX_MPI_GATHER_H

#include "job.h"

typedef struct job_merging {
    bool ranked;      /* matches are merged by their scores, and not put one rank after the other */
    uint64_t most;    /* the most matches of a query, by --top and --limit */
    bool anserini;    /* ties go by id, and scores are then rounded as Anserini rounds them */
    bool skip_own_id; /* the best matches lose the one whose id is the query's */
} job_merging;

/* After a failure, which names the rank, the job must be aborted. */
bool job_gather(int ranks, job_merging merging, const pairdex_sink *sink,
                pairdex_search_report *report, pairdex_error *error);

#endif
