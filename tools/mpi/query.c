/* pairdex-mpi query. Every rank searches its own run of segments for the whole batch. Rank 0 has
 * two more jobs, each on a thread: it feeds the queries to all, and it gathers the answers.
 *
 * The streams cannot deadlock. All ranks are offered a message of queries before any is offered
 * the next, and a rank that lacks queries first sends all its answers. So the oldest unanswered
 * query is always within reach of every rank. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "cli/batch.h"
#include "cli/console.h"
#include "cli/failure.h"
#include "commands.h"
#include "gather.h"
#include "search.h"
#include "stream.h"

enum { QUERY_MESSAGE_BYTES = 16 << 10 };

typedef struct query_job {
    const cli_args *args;   /* the command line */
    job_place place;        /* this rank, and how many there are */
    pairdex_index *index;   /* the whole index, which every rank opens */
    cli_batch *batch;       /* the queries and the outputs, on rank 0 only */
    pairdex_error reading;  /* why the query file could not be read to its end */
    atomic_bool unreadable; /* whether `reading` holds an error */
} query_job;

/* A query file that fails ends the stream, so that the queries before the failure are answered. */
static void *feed(void *context)
{
    query_job *job = context;
    const pairdex_source *source = cli_batch_source(job->batch);
    job_outbox box = job_outbox_open(0, job->place.ranks, JOB_TAG_QUERIES, QUERY_MESSAGE_BYTES);
    for (;;) {
        pairdex_query query = {0};
        if (source->ready != NULL && !source->ready(source->context))
            job_outbox_flush(&box);
        if (!source->next(source->context, &query, &job->reading) || query.id.data == NULL)
            break;
        job_outbox_put_query(&box, &query);
    }
    job->unreadable = job->reading.code != PAIRDEX_OK;
    job_outbox_put(&box, &(job_record){.kind = JOB_END});
    job_outbox_close(&box);
    return NULL;
}

static void *search(void *context)
{
    query_job *job = context;
    job_search(job->index, job->args, job->place);
    return NULL;
}

static bool start_thread(pthread_t *thread, void *(*run)(void *), query_job *job,
                         pairdex_error *error)
{
    int number = pthread_create(thread, NULL, run, job);
    return number == 0 || cli_fail_errno(error, number, "rank 0: cannot start a thread");
}

static void note_anserini(void *context, const pairdex_stat *stat)
{
    if (strcmp(stat->name, "analyzer") == 0)
        *(bool *)context = strcmp(stat->text, "anserini") == 0;
}

static job_merging merging_of(const query_job *job)
{
    const pairdex_search_options *search = &job->args->search;
    job_merging merging = {search->top > 0, search->limit > 0 ? search->limit : UINT64_MAX,
                           .skip_own_id = search->skip_own_id};
    if (merging.ranked && search->top < merging.most)
        merging.most = search->top;
    if (search->scoring != NULL)
        merging.anserini = strcmp(search->scoring, "anserini") == 0;
    else
        pairdex_stats(job->index, note_anserini, &merging.anserini);
    return merging;
}

static void lead(query_job *job, pairdex_error *error)
{
    pthread_t feeder, searcher;
    pairdex_search_report report = {0};
    if (!start_thread(&feeder, feed, job, error) || !start_thread(&searcher, search, job, error) ||
        !job_gather(job->place.ranks, merging_of(job), cli_batch_sink(job->batch), &report,
                    error)) {
        (void)cli_batch_finish(job->batch, NULL, error);
        cli_console_name(job->args->program->name);
        job_abort(cli_conclude(error));
    }
    pthread_join(feeder, NULL);
    pthread_join(searcher, NULL);
    *error = job->reading;
    (void)cli_batch_finish(job->batch, error->code == PAIRDEX_OK ? &report : NULL, error);
}

/* Hashes the figures that tell one state of an index from another: any commit changes one. */
static void mix_stat(void *context, const pairdex_stat *stat)
{
    static const char *const names[] = {"documents", "postings", "segments", "total_bytes"};
    uint64_t *mixed = context;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(stat->name, names[i]) == 0)
            *mixed = (*mixed ^ stat->count) * UINT64_C(0x9E3779B97F4A7C15);
}

static bool check_snapshot(const query_job *job, pairdex_error *error)
{
    uint64_t mine = 0;
    pairdex_stats(job->index, mix_stat, &mine);
    uint64_t *all = job_share(&mine, sizeof mine);
    bool same = all[0] == mine;
    free(all);
    return same || cli_fail(error, PAIRDEX_ERROR_BUSY,
                            "%s differs from what rank 0 sees: it has just changed, or the ranks "
                            "do not share a file system",
                            job->args->operands[0]);
}

/* To the search, a query file that fails looks like one that ends, and what it would say of that
 * batch, such as that it is empty, would mislead. The feeder sets the flag before it sends END. */
static void pass_notice(void *context, const char *message)
{
    const query_job *job = context;
    if (!job->unreadable)
        cli_console_warn("%s", message);
}

/* Rank 0 goes first, so that a wrong path is reported once. It alone gives the search's notices,
 * which are the same everywhere. */
static bool open_everywhere(query_job *job, pairdex_error *error)
{
    const cli_args *args = job->args;
    bool leads = job->place.rank == 0;
    pairdex_runtime runtime = args->runtime;
    runtime.context = job;
    runtime.notice = pass_notice;
    if (leads)
        job->index = pairdex_open(args->operands[0], &args->open, &runtime, error);
    if (!job_agree(!leads || job->index != NULL))
        return false;
    runtime.notice = NULL;
    if (!leads)
        job->index = pairdex_open(args->operands[0], &args->open, &runtime, error);
    if (!job_agree(job->index != NULL) || !job_agree(check_snapshot(job, error)))
        return false;
    if (leads)
        job->batch = cli_batch_open(args, job->index, error);
    return job_agree(!leads || job->batch != NULL);
}

int job_query(const cli_args *args, job_place place)
{
    query_job job = {.args = args, .place = place};
    pairdex_error error = {0};
    bool opened = open_everywhere(&job, &error);
    if (opened && place.rank == 0)
        lead(&job, &error);
    else if (opened)
        (void)search(&job);
    cli_batch_close(job.batch);
    if (job.index != NULL)
        pairdex_close(job.index);
    return cli_conclude(&error);
}
