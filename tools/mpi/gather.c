/* Merges the ranks' streams of answers into one sink. Every rank answers the same queries in the
 * same order, so the streams advance in step, and only the head of each is held in memory. Ranked
 * matches arrive best first from each rank, and the best K of all are a merge of those. Each rank
 * names a document once, but two ranks may hold the same id: its first match in the merge has the
 * best score, and later ones are dropped. */
#include "gather.h"

#include <math.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/console.h"
#include "cli/failure.h"
#include "stream.h"

typedef struct gatherer {
    int ranks;                /* the number of streams */
    job_merging merging;      /* how matches are joined */
    const pairdex_sink *sink; /* where the joined answers go */
    job_inbox *boxes;         /* the stream of answers from each rank */
    pairdex_query query;      /* the query whose answers are being joined */
    char *query_bytes;        /* holds its id and text */
    uint64_t passed;          /* how many of its matches the sink has had */
    void *named;              /* the ids of its best matches, in a tree for tsearch */
    pairdex_error *error;     /* where a rank's failure goes */
} gatherer;

/* Takes a record of the kind that the stream must have here, unless its rank has failed. */
static const job_record *expect(gatherer *g, int rank, job_record_kind kind)
{
    const job_record *record = job_inbox_take(&g->boxes[rank]);
    if (record->kind == kind)
        return record;
    if (record->kind == JOB_FAILED)
        cli_error_set(g->error, record->as.code, 0, "rank %d: %.*s", rank,
                      (int)record->texts[0].size, record->texts[0].data);
    else
        cli_error_set(g->error, PAIRDEX_ERROR_IO, 0, "rank %d answers out of step", rank);
    return NULL;
}

static bool next_is(gatherer *g, int rank, job_record_kind kind)
{
    return job_inbox_peek(&g->boxes[rank])->kind == kind;
}

/* Takes the next query from rank 0's stream. It is copied, because the message that holds it may
 * not last until its answer is complete. */
static bool take_query(gatherer *g)
{
    const job_record *record = expect(g, 0, JOB_QUERY);
    if (record == NULL)
        return false;
    pairdex_text id = record->texts[0], text = record->texts[1];
    g->query_bytes = job_resize(g->query_bytes, id.size + text.size + 1);
    g->query.id = (pairdex_text){memcpy(g->query_bytes, id.data, id.size), id.size};
    g->query.text =
        (pairdex_text){memcpy(g->query_bytes + id.size, text.data, text.size), text.size};
    return true;
}

static bool pass_match(gatherer *g, const pairdex_match *match)
{
    g->passed++;
    return g->sink->match(g->sink->context, &g->query, match);
}

/* The first rank whose stream is at a refusal of this query, or -1. */
static int refusing_rank(gatherer *g)
{
    for (int rank = 0; rank < g->ranks; rank++)
        if (next_is(g, rank, JOB_REFUSED))
            return rank;
    return -1;
}

static bool pass_all_matches(gatherer *g)
{
    for (int rank = 0; rank < g->ranks && (rank == 0 || !next_is(g, rank - 1, JOB_REFUSED));
         rank++) {
        while (next_is(g, rank, JOB_MATCH)) {
            pairdex_match match = job_inbox_take_match(&g->boxes[rank]);
            if (g->passed < g->merging.most && !pass_match(g, &match))
                return false;
        }
        if (next_is(g, rank, JOB_FAILED))
            return expect(g, rank, JOB_DONE) != NULL;
    }
    return true;
}

static int compare_ids(const void *a, const void *b)
{
    const pairdex_text *x = a, *y = b;
    int order = memcmp(x->data, y->data, x->size < y->size ? x->size : y->size);
    return order != 0 ? order : (x->size > y->size) - (x->size < y->size);
}

static bool is_better(const gatherer *g, const job_record *match, const job_record *other)
{
    if (match->as.match.score != other->as.match.score)
        return match->as.match.score > other->as.match.score;
    return g->merging.anserini && compare_ids(&match->texts[0], &other->texts[0]) < 0;
}

/* The rank with the best next match, or -1. A tie goes to the lower rank: the earlier document. */
static int best_rank(gatherer *g)
{
    int best = -1;
    for (int rank = 0; rank < g->ranks; rank++)
        if (next_is(g, rank, JOB_MATCH) &&
            (best < 0 || is_better(g, &g->boxes[rank].head, &g->boxes[best].head)))
            best = rank;
    return best;
}

/* Remembers an id, and returns whether this query has not had it before. */
static bool is_new_id(gatherer *g, pairdex_text id)
{
    pairdex_text *copy = job_resize(NULL, sizeof *copy + id.size);
    *copy = (pairdex_text){memcpy(copy + 1, id.data, id.size), id.size};
    pairdex_text **found = tsearch(copy, &g->named, compare_ids);
    if (found == NULL)
        job_out_of_memory();
    if (*found == copy)
        return true;
    free(copy);
    return false;
}

static bool pass_best_matches(gatherer *g)
{
    /* Without one rank's matches the order would be wrong. */
    for (int rank = 0; rank < g->ranks; rank++)
        if (next_is(g, rank, JOB_FAILED))
            return expect(g, rank, JOB_DONE) != NULL;
    bool ok = true;
    uint64_t taken = 0;
    pairdex_score_spread spread = {0};
    for (int rank = best_rank(g); ok && rank >= 0; rank = best_rank(g)) {
        pairdex_match match = job_inbox_take_match(&g->boxes[rank]);
        if (taken == g->merging.most || !is_new_id(g, match.id))
            continue;
        taken++;
        if (g->merging.anserini)
            match.score = pairdex_spread_score(&spread, match.score);
        if (!g->merging.skip_own_id || compare_ids(&match.id, &g->query.id) != 0)
            ok = pass_match(g, &match);
    }
    tdestroy(g->named, free);
    g->named = NULL;
    return ok;
}

/* A query that one rank refuses has no answer, so what the others found is dropped. */
static bool pass_refusal(gatherer *g, int refusing)
{
    const job_record *head = job_inbox_peek(&g->boxes[refusing]);
    pairdex_error error = {.code = head->as.code};
    (void)snprintf(error.message, sizeof error.message, "%.*s", (int)head->texts[0].size,
                   head->texts[0].data);
    for (int rank = 0; rank < g->ranks; rank++) {
        while (next_is(g, rank, JOB_MATCH) || next_is(g, rank, JOB_STEP))
            (void)job_inbox_take(&g->boxes[rank]);
        if (expect(g, rank, next_is(g, rank, JOB_REFUSED) ? JOB_REFUSED : JOB_DONE) == NULL)
            return false;
    }
    return g->sink->refused(g->sink->context, &g->query, &error);
}

static bool pass_steps(gatherer *g, int rank)
{
    while (next_is(g, rank, JOB_STEP)) {
        const job_record *record = job_inbox_take(&g->boxes[rank]);
        pairdex_step step = record->as.step.figures;
        step.action = record->as.step.action;
        step.codec = record->as.step.codec;
        step.term = record->texts[0];
        if (!g->sink->step(g->sink->context, &g->query, &step))
            return false;
    }
    return true;
}

static void add_result(pairdex_result *sum, const pairdex_result *part)
{
    sum->hits += part->hits;
    sum->blocks += part->blocks;
    sum->list_blocks += part->list_blocks;
    sum->vocabulary_blocks += part->vocabulary_blocks;
    sum->name_blocks += part->name_blocks;
    sum->freq_blocks += part->freq_blocks;
    sum->position_blocks += part->position_blocks;
    sum->text_blocks += part->text_blocks;
    sum->full_list_blocks += part->full_list_blocks;
    sum->read_blocks += part->read_blocks;
    sum->reads += part->reads;
    sum->read_bytes += part->read_bytes;
    sum->micros = fmax(sum->micros, part->micros);
}

static bool gather_query(gatherer *g)
{
    g->passed = 0;
    if (!take_query(g) ||
        (refusing_rank(g) < 0 && !(g->merging.ranked ? pass_best_matches(g) : pass_all_matches(g))))
        return false;
    if (refusing_rank(g) >= 0)
        return pass_refusal(g, refusing_rank(g));
    pairdex_result sum = {0};
    for (int rank = 0; rank < g->ranks; rank++) {
        const job_record *done = pass_steps(g, rank) ? expect(g, rank, JOB_DONE) : NULL;
        if (done == NULL)
            return false;
        add_result(&sum, &done->as.result);
    }
    if (g->merging.ranked)
        sum.hits = g->passed;
    else if (sum.hits > g->merging.most)
        sum.hits = g->merging.most;
    return g->sink->done(g->sink->context, &g->query, &sum);
}

static bool gather_reports(gatherer *g, pairdex_search_report *sum)
{
    static char io[sizeof((job_record){0}.as.end.io)];
    for (int rank = 0; rank < g->ranks; rank++) {
        const job_record *record = expect(g, rank, JOB_END);
        if (record == NULL)
            return false;
        const pairdex_search_report *part = &record->as.end.figures;
        if (rank == 0) {
            *sum = *part;
            sum->io = memcpy(io, record->as.end.io, sizeof io);
            continue;
        }
        if (strcmp(record->as.end.io, io) != 0 || part->direct != sum->direct)
            cli_console_warn("rank %d used %s and %s reads instead", rank, record->as.end.io,
                             part->direct ? "direct" : "buffered");
        sum->seconds = fmax(sum->seconds, part->seconds);
        sum->threads += part->threads;
        sum->cache_bytes += part->cache_bytes;
        sum->resident_bytes += part->resident_bytes;
        sum->opening_bytes += part->opening_bytes;
    }
    return true;
}

static bool gather_queries(gatherer *g)
{
    for (;;) {
        if (!job_inbox_ready(&g->boxes[0]) && !g->sink->idle(g->sink->context))
            return false;
        if (next_is(g, 0, JOB_END))
            return true;
        if (!gather_query(g))
            return false;
    }
}

bool job_gather(int ranks, job_merging merging, const pairdex_sink *sink,
                pairdex_search_report *report, pairdex_error *error)
{
    gatherer g = {.ranks = ranks, .merging = merging, .sink = sink, .error = error};
    g.boxes = job_resize(NULL, (size_t)ranks * sizeof *g.boxes);
    for (int rank = 0; rank < ranks; rank++)
        g.boxes[rank] = (job_inbox){.from = rank, .tag = JOB_TAG_ANSWERS};
    bool ok = gather_queries(&g) && gather_reports(&g, report);
    for (int rank = 0; rank < ranks; rank++)
        job_inbox_close(&g.boxes[rank]);
    free(g.boxes);
    free(g.query_bytes);
    return ok || cli_fail(error, PAIRDEX_ERROR_CANCELLED, "the output failed");
}
