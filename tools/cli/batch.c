/* Opens the queries and the outputs of `pairdex query`, and implements the sink that prints each
 * answer, writes its --io-stats row and adds it to the summary. */
#include "batch.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "answers.h"
#include "console.h"
#include "destinations.h"
#include "escape.h"
#include "failure.h"
#include "snippets.h"
#include "tally.h"
#include "units.h"

struct cli_batch {
    const cli_args *args;     /* the command line */
    pairdex_query_file *file; /* the query file, or NULL if the queries are arguments */
    pairdex_source arguments; /* the source that yields the arguments as queries */
    size_t arguments_taken;   /* how many it has yielded */
    char argument_id[24];     /* the id of the latest: its place, in digits */

    pairdex_sink sink;        /* the callbacks below, with this batch as their context */
    cli_answer_form form;     /* the functions that print an answer */
    cli_answer answer;        /* their state */
    cli_output *io_stats;     /* where --io-stats rows go: NULL, `results` or `io_stats_file` */
    bool to_terminal;         /* the answers go to a terminal, where progress would garble them */
    double start_seconds;     /* when the batch began */
    double flushed_seconds;   /* when the outputs were last flushed */
    cli_output results;       /* stdout, or the file of -o */
    cli_output io_stats_file; /* the file of --io-stats, unless both go to stdout */
    cli_tally tally;          /* the totals for the summary */
};

static bool next_argument(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    cli_batch *batch = context;
    if (batch->arguments_taken + 1 < batch->args->operand_count) {
        size_t number = ++batch->arguments_taken;
        (void)snprintf(batch->argument_id, sizeof batch->argument_id, "%zu", number);
        query->id = cli_text(batch->argument_id);
        query->text = cli_text(batch->args->operands[number]);
    }
    return true;
}

static bool on_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    cli_batch *batch = context;
    batch->form.match(&batch->answer, query, match);
    batch->answer.matches++;
    return batch->results.failure == 0;
}

static bool on_step(void *context, const pairdex_query *query, const pairdex_step *step)
{
    cli_batch *batch = context;
    batch->form.step(&batch->answer, query, step);
    batch->answer.steps++;
    return batch->results.failure == 0;
}

static bool flush(void *context)
{
    cli_batch *batch = context;
    batch->flushed_seconds = cli_now_seconds();
    return cli_output_flush(&batch->results) &&
           (batch->io_stats == NULL || cli_output_flush(batch->io_stats));
}

static void show_progress(const cli_batch *batch)
{
    char text[96];
    double seconds = cli_now_seconds() - batch->start_seconds;
    (void)snprintf(text, sizeof text, "query  %s done  %s queries/s",
                   CLI_COUNT(batch->tally.queries),
                   CLI_COUNT((uint64_t)((double)batch->tally.queries / seconds)));
    cli_console_status(text);
}

static bool on_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    cli_batch *batch = context;
    if (batch->form.done != NULL)
        batch->form.done(&batch->answer, query, result);
    batch->answer.matches = batch->answer.steps = 0;
    if (batch->io_stats != NULL)
        cli_put_io_row(batch->io_stats, query->id, result);
    cli_tally_add(&batch->tally, result);
    if (cli_now_seconds() - batch->flushed_seconds < CLI_FLUSH_SECONDS)
        return true;
    if (!batch->to_terminal)
        show_progress(batch);
    return flush(batch);
}

static bool on_refused(void *context, const pairdex_query *query, const pairdex_error *error)
{
    cli_batch *batch = context;
    if (batch->form.refused != NULL)
        batch->form.refused(&batch->answer, query, error);
    cli_console_error("%s%s", error->message,
                      batch->answer.matches > 0 ? "; its matches are incomplete" : "");
    batch->answer.matches = batch->answer.steps = 0;
    batch->tally.refusals++;
    return batch->results.failure == 0;
}

/* The query file, "-" for stdin, or NULL if the queries are arguments. */
static const char *query_path(const cli_args *args)
{
    if (args->operand_count == 1)
        return args->query_path != NULL ? args->query_path : "-";
    return args->operand_count == 2 && strcmp(args->operands[1], "-") == 0 ? "-" : NULL;
}

static bool open_source(cli_batch *batch, const pairdex_index *index, pairdex_error *error)
{
    const char *path = query_path(batch->args);
    batch->arguments = (pairdex_source){sizeof batch->arguments, batch, next_argument, NULL};
    if (path == NULL)
        return true;
    if (strcmp(path, "-") == 0 && isatty(STDIN_FILENO))
        cli_console_warn("type one query a line; Ctrl-D ends");
    pairdex_query_file_options options = batch->args->query_file;
    options.index = index;
    batch->file = pairdex_query_file_open(path, &options, &batch->args->runtime, error);
    return batch->file != NULL;
}

cli_batch *cli_batch_open(const cli_args *args, const pairdex_index *index, pairdex_error *error)
{
    cli_batch *batch = calloc(1, sizeof *batch);
    if (batch == NULL) {
        cli_error_set(error, PAIRDEX_ERROR_MEMORY, 0, "out of memory");
        return NULL;
    }
    batch->args = args;
    batch->form = cli_answer_form_of(args);
    batch->answer = (cli_answer){.args = args, .out = &batch->results};
    batch->sink = (pairdex_sink){
        .struct_size = sizeof batch->sink,
        .context = batch,
        .match = batch->form.match != NULL ? on_match : NULL,
        .step = batch->form.step != NULL ? on_step : NULL,
        .done = on_done,
        .idle = flush,
        .refused = on_refused,
    };
    if (!open_source(batch, index, error) ||
        !cli_check_destinations(args, query_path(args), error) ||
        !cli_output_open(&batch->results, args->output_path, error) ||
        !cli_open_io_stats(args, &batch->results, &batch->io_stats_file, &batch->io_stats, error)) {
        cli_batch_close(batch);
        return NULL;
    }
    batch->to_terminal = isatty(batch->results.fd);
    /* A launcher such as mpirun gives its ranks a terminal even if its own output is a file. */
    batch->answer.coloured =
        batch->to_terminal && args->program->launcher[0] == '\0' && cli_colours_wanted();
    batch->start_seconds = batch->flushed_seconds = cli_now_seconds();
    return batch;
}

const pairdex_source *cli_batch_source(cli_batch *batch)
{
    return batch->file != NULL ? pairdex_query_file_source(batch->file) : &batch->arguments;
}

const pairdex_sink *cli_batch_sink(cli_batch *batch)
{
    return &batch->sink;
}

static void summarise(const cli_batch *batch, const pairdex_search_report *report)
{
    const cli_tally *tally = &batch->tally;
    if (batch->args->search.top > 0 && !batch->args->json && !batch->args->explain &&
        !batch->args->search.snippets && batch->file != NULL && tally->queries > 0 &&
        tally->hits == 0)
        cli_console_warn("no query has a match, and trec_eval refuses an empty run");
    if (tally->queries > 0 || tally->refusals == 0)
        cli_tally_summarise(tally, report);
}

bool cli_batch_finish(cli_batch *batch, const pairdex_search_report *report, pairdex_error *error)
{
    bool written = cli_close_outputs(&batch->results, batch->io_stats, error);
    if (written && report != NULL)
        summarise(batch, report);
    /* Each refusal has had its message, so this error has none. */
    if (batch->tally.refusals > 0 && (error->code == PAIRDEX_OK || error->system_errno == EPIPE))
        *error = (pairdex_error){.code = PAIRDEX_ERROR_LIMIT};
    return error->code == PAIRDEX_OK;
}

void cli_batch_close(cli_batch *batch)
{
    if (batch != NULL && batch->file != NULL)
        pairdex_query_file_close(batch->file);
    free(batch);
}
