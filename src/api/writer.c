/* A writer is an ordinary build or addition on a thread of its own, whose input is a channel that
 * the caller fills:
 *
 *     caller:  open    add add add ...    commit: wait, and publish
 *                        | channel |
 *     thread:  parse, sort ...            merge, compress, write
 *
 * Invariant: while the thread runs, only it touches `call`, but for the observer. */
#include <inttypes.h>
#include <pthread.h>

#include "api/write.h"
#include "base/memory.h"
#include "input/formats/feed.h"

enum { SHOWN_ID_BYTES = 60 };

struct pairdex_writer {
    pdx_write_call call;
    pairdex_runtime runtime;  /* the caller's */
    char *path, *text_fields; /* copies, which the thread reads */
    pdx_channel *channel;
    pthread_t thread;
    bool running;       /* the thread has started, and has not been joined */
    bool indexed;       /* it has done all its work */
    bool ended;         /* the transaction is over; `call.err` says how */
    uint64_t documents; /* how many were added */
    /* The last report of progress. The observer's lock guards it. */
    const char *phase;
    uint64_t done_bytes, total_bytes;
};

/* A NULL phase repeats the last report. */
static bool relay_progress(void *context, const char *phase, uint64_t done_bytes,
                           uint64_t total_bytes)
{
    pairdex_writer *writer = context;
    if (phase != NULL) {
        writer->phase = phase;
        writer->done_bytes = done_bytes;
        writer->total_bytes = total_bytes;
    }
    const pairdex_runtime *runtime = &writer->runtime;
    if (!pdx_channel_is_aborted(writer->channel) && runtime->progress != NULL &&
        !runtime->progress(runtime->context, writer->phase, writer->done_bytes,
                           writer->total_bytes))
        pdx_channel_abort(writer->channel);
    return !pdx_channel_is_aborted(writer->channel);
}

static void relay_notice(void *context, const char *message)
{
    const pairdex_writer *writer = context;
    if (writer->runtime.notice != NULL && !pdx_channel_is_aborted(writer->channel))
        writer->runtime.notice(writer->runtime.context, message);
}

/* A caller that waits hears of progress on its own thread too, since an interpreter such as
 * Python's notices a signal only there. */
static bool is_patient(void *context)
{
    pairdex_writer *writer = context;
    return pdx_progress(&writer->call.txn.resources.observer, NULL, 0, 0, &(pdx_error){0});
}

static void *index_documents(void *context)
{
    pairdex_writer *writer = context;
    writer->indexed = pdx_write_index(&writer->call);
    pdx_channel_leave(writer->channel);
    return NULL;
}

static void join_thread(pairdex_writer *writer)
{
    if (writer->running)
        pthread_join(writer->thread, NULL);
    writer->running = false;
}

/* Ends the transaction without a commit. The cause is `fault` unless that is NULL, and otherwise
 * the thread's failure. */
static bool give_up(pairdex_writer *writer, const pdx_error *fault, pairdex_error *error)
{
    if (writer->channel != NULL)
        pdx_channel_abort(writer->channel);
    join_thread(writer);
    if (fault != NULL)
        writer->call.err = *fault;
    if (!pdx_failed(&writer->call.err))
        pdx_error_set(&writer->call.err, PDX_ERR_CANCELLED, 0, "interrupted");
    writer->ended = true;
    return pdx_write_end(&writer->call, false, NULL, error);
}

static bool check_options(const pairdex_build_options *options, pdx_error *err)
{
    const char *name = options->format != NULL      ? "--format"
                       : options->encoding != NULL  ? "--encoding"
                       : options->id_field != NULL  ? "--id-field"
                       : options->record != NULL    ? "--record"
                       : options->shards > 1        ? "--shard"
                       : options->exclude_count > 0 ? "--exclude"
                                                    : NULL;
    return name == NULL ||
           pdx_fail(err, PDX_ERR_USAGE, "%s is for files, not for documents from memory", name);
}

static bool start(pairdex_writer *writer, const char *path, bool adding,
                  const pairdex_build_options *given, const pairdex_runtime *runtime)
{
    static const char *const names[] = {"the input"};
    pdx_write_call *call = &writer->call;
    pdx_error *err = &call->err;
    pairdex_build_options options;
    if (!pdx_api_take(&options, sizeof options, given, err) || !check_options(&options, err) ||
        !pdx_api_take(&writer->runtime, sizeof writer->runtime, runtime, err))
        return false;
    writer->phase = "parse";
    writer->channel = pdx_channel_create(is_patient, writer, err);
    writer->path = pdx_strdup(path, err);
    if (options.text_fields != NULL)
        options.text_fields = writer->text_fields = pdx_strdup(options.text_fields, err);
    pairdex_runtime relayed = writer->runtime;
    relayed.context = writer;
    relayed.progress = relay_progress;
    relayed.notice = relay_notice;
    options.struct_size = sizeof options;
    relayed.struct_size = sizeof relayed;
    options.reuse = false;
    if (pdx_failed(err) ||
        !pdx_write_prepare(call, writer->path, adding, names, 1, &options, &relayed))
        return false;
    call->input.format = PDX_FORMAT_JSONL; /* so that no file of that name is taken for an import */
    call->input.input_count = 0;
    call->input.feed = writer->channel;
    int refusal = pthread_create(&writer->thread, NULL, index_documents, writer);
    writer->running = refusal == 0;
    return writer->running ? pdx_channel_await_receiver(writer->channel)
                           : pdx_fail_errno(err, refusal, "cannot start a thread for %s", path);
}

pairdex_writer *pairdex_writer_open(const char *path, bool adding,
                                    const pairdex_build_options *options,
                                    const pairdex_runtime *runtime, pairdex_error *error)
{
    pdx_error err = {0};
    pairdex_writer *writer = pdx_alloc(sizeof *writer, &err);
    if (!pdx_api_return(&err, error) || start(writer, path, adding, options, runtime))
        return writer;
    give_up(writer, NULL, error);
    pairdex_writer_close(writer);
    return NULL;
}

static bool refuse_ended(const pairdex_writer *writer, pairdex_error *error)
{
    pdx_error err = writer->call.err;
    if (!pdx_failed(&err))
        pdx_error_set(&err, PDX_ERR_USAGE, 0, "the writer of %s has committed", writer->path);
    return pdx_api_return(&err, error);
}

static pdx_bytes bytes_of(pairdex_text text)
{
    return text.data != NULL ? (pdx_bytes){(const uint8_t *)text.data, text.size} : pdx_string("");
}

static bool check_document(const pairdex_document *document, uint64_t number, pdx_error *err)
{
    pdx_bytes id = pdx_trim(bytes_of(document->id));
    if (id.size == 0)
        return pdx_fail(err, PDX_ERR_INPUT, "document %" PRIu64 ": the id is empty", number);
    if (id.size > PDX_MAX_ID_BYTES)
        return pdx_fail(err, PDX_ERR_LIMIT,
                        "document %" PRIu64
                        " ('%.*s...'): the id is longer than the limit of 64 KiB",
                        number, SHOWN_ID_BYTES, (const char *)id.data);
    return ((document->fields != NULL || document->field_count == 0) &&
            (document->vector != NULL || document->vector_size == 0)) ||
           pdx_fail(err, PDX_ERR_USAGE, "document %" PRIu64 " has a count without its array",
                    number);
}

static bool send_document(pdx_channel *channel, const pairdex_document *document)
{
    bool ok = pdx_feed_id(channel, pdx_trim(bytes_of(document->id)));
    for (size_t i = 0; ok && i < document->field_count; i++)
        ok = pdx_feed_field(channel, bytes_of(document->fields[i].name),
                            bytes_of(document->fields[i].text));
    ok = ok && (document->vector == NULL || pdx_feed_vector(channel));
    for (size_t i = 0; ok && i < document->vector_size; i++)
        ok = pdx_feed_term(channel, bytes_of(document->vector[i].term), document->vector[i].weight);
    return ok && pdx_feed_end(channel);
}

bool pairdex_writer_add(pairdex_writer *writer, const pairdex_document *document,
                        pairdex_error *error)
{
    if (writer->ended)
        return refuse_ended(writer, error);
    if (pdx_channel_is_deserted(writer->channel))
        return give_up(writer, NULL, error);
    pdx_error err; /* clearing all of its message would take longer than a small document */
    err.code = PDX_OK;
    err.system_errno = 0;
    err.message[0] = '\0';
    pairdex_document taken;
    if (!pdx_api_take(&taken, sizeof taken, document, &err) ||
        !check_document(&taken, ++writer->documents, &err))
        return give_up(writer, &err, error);
    return send_document(writer->channel, &taken) ? pdx_api_return(&err, error)
                                                  : give_up(writer, NULL, error);
}

bool pairdex_writer_commit(pairdex_writer *writer, pairdex_report *report, pairdex_error *error)
{
    if (writer->ended)
        return refuse_ended(writer, error);
    bool finished = pdx_channel_finish(writer->channel);
    join_thread(writer);
    if (!finished || !writer->indexed)
        return give_up(writer, NULL, error);
    writer->ended = true;
    return pdx_write_end(&writer->call, true, report, error);
}

void pairdex_writer_close(pairdex_writer *writer)
{
    if (writer == NULL)
        return;
    if (!writer->ended)
        give_up(writer, NULL, NULL);
    pdx_channel_free(writer->channel);
    pdx_free(writer->path);
    pdx_free(writer->text_fields);
    pdx_free(writer);
}
