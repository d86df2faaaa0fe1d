/* Runs pairdex_search on one rank, with a source that reads the stream of queries and a sink that
 * writes the stream of answers. */
#include "search.h"

#include <stdio.h>

#include "cli/answers.h"
#include "cli/escape.h"
#include "cli/units.h"
#include "stream.h"

/* Rank 0 holds a message of every rank: about GATHER_BYTES in all. */
enum { GATHER_BYTES = 2 << 20, LONGEST_MESSAGE_BYTES = 64 << 10, SHORTEST_MESSAGE_BYTES = 1 << 10 };

typedef struct searcher {
    job_inbox queries;      /* the stream from rank 0 */
    job_outbox answers;     /* the stream to rank 0 */
    bool echoes;            /* each answer begins with its query, as on rank 0 */
    bool begun;             /* part of the current answer has been sent */
    double flushed_seconds; /* when `answers` was last flushed */
} searcher;

static bool next_query(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    searcher *s = context;
    if (job_inbox_peek(&s->queries)->kind == JOB_QUERY)
        *query = job_inbox_take_query(&s->queries);
    return true;
}

static bool query_ready(void *context)
{
    return job_inbox_ready(&((searcher *)context)->queries);
}

static void begin_answer(searcher *s, const pairdex_query *query)
{
    if (s->echoes && !s->begun)
        job_outbox_put_query(&s->answers, &(pairdex_query){.id = query->id, .text = query->text});
    s->begun = true;
}

static bool answer(searcher *s, const pairdex_query *query, const job_record *record)
{
    begin_answer(s, query);
    s->begun = record->kind == JOB_STEP;
    job_outbox_put(&s->answers, record);
    return true;
}

static bool on_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    searcher *s = context;
    begin_answer(s, query);
    job_outbox_put_match(&s->answers, match);
    return true;
}

static bool on_step(void *context, const pairdex_query *query, const pairdex_step *step)
{
    job_record record = {JOB_STEP, {step->term}, .as.step.figures = *step};
    (void)snprintf(record.as.step.action, sizeof record.as.step.action, "%s", step->action);
    (void)snprintf(record.as.step.codec, sizeof record.as.step.codec, "%s",
                   step->codec != NULL ? step->codec : "");
    return answer(context, query, &record);
}

static bool flush(void *context)
{
    searcher *s = context;
    job_outbox_flush(&s->answers);
    s->flushed_seconds = cli_now_seconds();
    return true;
}

static bool on_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    searcher *s = context;
    (void)answer(s, query, &(job_record){.kind = JOB_DONE, .as.result = *result});
    return cli_now_seconds() - s->flushed_seconds < CLI_FLUSH_SECONDS || flush(s);
}

static bool on_refused(void *context, const pairdex_query *query, const pairdex_error *error)
{
    return answer(context, query,
                  &(job_record){JOB_REFUSED, {cli_text(error->message)}, .as.code = error->code});
}

static size_t message_bytes(int ranks)
{
    int share = GATHER_BYTES / ranks;
    if (share < SHORTEST_MESSAGE_BYTES)
        return SHORTEST_MESSAGE_BYTES;
    return share < LONGEST_MESSAGE_BYTES ? (size_t)share : LONGEST_MESSAGE_BYTES;
}

void job_search(pairdex_index *index, const cli_args *args, job_place place)
{
    searcher s = {
        .queries = {.from = 0, .tag = JOB_TAG_QUERIES},
        .answers = job_outbox_open(0, 1, JOB_TAG_ANSWERS, message_bytes(place.ranks)),
        .echoes = place.rank == 0,
    };
    cli_answer_form form = cli_answer_form_of(args);
    pairdex_source source = {sizeof source, &s, next_query, query_ready};
    pairdex_sink sink = {sizeof sink,
                         &s,
                         form.match != NULL ? on_match : NULL,
                         form.step != NULL ? on_step : NULL,
                         on_done,
                         flush,
                         on_refused};
    pairdex_search_options options = args->search;
    options.part = (unsigned)place.rank;
    options.parts = (unsigned)place.ranks;

    pairdex_error error = {0};
    job_record last = {.kind = JOB_END, .as.end.figures.struct_size = sizeof last.as.end.figures};
    if (pairdex_search(index, &options, &source, &sink, &last.as.end.figures, &error))
        (void)snprintf(last.as.end.io, sizeof last.as.end.io, "%s", last.as.end.figures.io);
    else
        last = (job_record){JOB_FAILED, {cli_text(error.message)}, .as.code = error.code};
    job_outbox_put(&s.answers, &last);
    job_outbox_close(&s.answers);
    job_inbox_close(&s.queries);
}
