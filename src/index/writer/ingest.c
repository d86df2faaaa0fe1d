/* Runs the documents through a pipeline of three steps:
 *
 *     read_batch      one thread at a time, in input order
 *     invert_batch    any thread, in any order
 *     sort_batch      one thread at a time, in input order
 *
 * A batch is inverted before it is known how many documents and positions came before it. So its
 * docids count from its first document, and that document's positions from the start of the batch.
 * The last step knows the true origin, and adds it. Invariant: the postings do not depend on where
 * batches end, and so not on the number of threads or the memory.
 *
 * With --pack, several sources, the documents of the input, make one document of the index. */
#include "index/writer/ingest.h"

#include <inttypes.h>

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "base/threads.h"
#include "extsort/inverter.h"
#include "extsort/packet.h"
#include "index/writer/ingest_plan.h"

/* One batch on its way through the pipeline. */
typedef struct job {
    pdx_batch *batch;
    uint64_t first_source;   /* how many sources ended before this batch */
    bool inside_document;    /* its first piece goes on with a source from the batch before */
    pdx_scanner before;      /* if so, the state of the analyzer at the cut */
    pdx_packet packet;       /* the batch, inverted */
    pdx_buffer token_counts; /* a pdx_token_counts for each piece */
} job;

/* The document whose end has not been reported yet. */
typedef struct open_document {
    pdx_buffer name;   /* empty if there is no such document */
    uint64_t length;   /* its tokens so far, without stop words */
    uint64_t position; /* the first that is free for its next token */
} open_document;

typedef struct ingest {
    const pdx_ingest_options *options;
    pdx_ingest_plan plan;
    uint32_t pack;                            /* how many sources make a document */
    uint32_t source_gap;                      /* the positions left free between them */
    job *jobs;                                /* one for each slot of the pipeline */
    pdx_inverter *inverters[PDX_MAX_THREADS]; /* one for each thread, made at its first batch */
    /* Used only by read_batch. */
    pdx_reader_options input;
    pdx_reader *reader;
    uint64_t sources;     /* how many have been read to their end */
    bool inside_document; /* the last batch ended inside a source */
    pdx_scanner at_cut;   /* if so, the state of the analyzer there */
    /* Used only by sort_batch. */
    pdx_sorter *sorter;
    open_document document;
    pdx_ingest_counts counts;
} ingest;

/* A cut between batches may fall inside a token, and batches are inverted in any order. So the
 * state of the analyzer at each cut is worked out here, from the last few bytes before it. */
static void follow_cut(ingest *run, job *next, const pdx_piece *pieces, size_t count)
{
    next->inside_document = run->inside_document;
    if (run->inside_document)
        next->before = run->at_cut;
    if (!run->inside_document || count > 1)
        pdx_scanner_reset(&run->at_cut, pdx_analyzer_kind_of(run->options->analyzer));
    run->inside_document = pieces[count - 1].continues;
    if (run->inside_document)
        pdx_scanner_skip(&run->at_cut, pieces[count - 1].text);
}

static bool read_batch(void *context, unsigned slot, bool *done, pdx_error *err)
{
    ingest *run = context;
    job *next = &run->jobs[slot];
    if (next->batch == NULL)
        next->batch = pdx_batch_create(run->plan.batch_bytes, err);
    if (next->batch == NULL || !pdx_reader_fill(run->reader, next->batch, done, err))
        return false;
    if (!*done) {
        size_t count = 0;
        const pdx_piece *pieces = pdx_batch_pieces(next->batch, &count);
        PDX_ASSERT(count > 0);
        next->first_source = run->sources;
        run->sources += count - pieces[count - 1].continues;
        follow_cut(run, next, pieces, count);
    }
    pdx_reader_counts read = pdx_reader_count(run->reader);
    return pdx_progress(run->options->observer, "parse", read.done_bytes, read.total_bytes, err);
}

static pdx_token_counts *token_counts_of(const job *work)
{
    return (pdx_token_counts *)(void *)work->token_counts.data;
}

/* Positions are left free between the sources of a pack, so that no phrase spans two. */
static uint32_t positions_taken(const ingest *run, const pdx_piece *piece, pdx_token_counts counts)
{
    return counts.positions + (piece->continues ? 0 : run->source_gap);
}

/* Whether the piece at `index` is the last of a document of the index. */
static bool ends_pack(const ingest *run, const job *work, const pdx_piece *pieces, size_t index)
{
    return !pieces[index].continues &&
           (run->pack == 1 || (work->first_source + index + 1) % run->pack == 0);
}

static bool invert_batch(void *context, unsigned slot, unsigned thread, pdx_error *err)
{
    ingest *run = context;
    job *work = &run->jobs[slot];
    size_t count = 0;
    const pdx_piece *pieces = pdx_batch_pieces(work->batch, &count);
    if (run->inverters[thread] == NULL)
        run->inverters[thread] = pdx_inverter_create(
            run->options->analyzer, run->options->index_options, run->plan.batch_bytes, err);
    if (run->inverters[thread] == NULL ||
        !pdx_buffer_reserve(&work->token_counts, count * sizeof(pdx_token_counts), err))
        return false;
    pdx_packet_clear(&work->packet);
    uint32_t doc = 0;
    pdx_lexicon_text text = {.before = work->inside_document ? &work->before : NULL};
    for (size_t i = 0; i < count; i++, text.before = NULL) {
        pdx_token_counts *counts = token_counts_of(work) + i;
        text.text = pieces[i].text;
        text.open_end = pieces[i].continues;
        if (!pdx_inverter_add(run->inverters[thread], &text, doc, &work->packet, counts, err))
            return false;
        bool ends = ends_pack(run, work, pieces, i);
        doc += ends;
        text.position = ends ? 0 : text.position + positions_taken(run, &pieces[i], *counts);
    }
    return pdx_inverter_flush(run->inverters[thread], &work->packet, err);
}

static bool end_document(ingest *run, pdx_error *err)
{
    const pdx_ingest_options *options = run->options;
    open_document *document = &run->document;
    uint32_t most = options->max_documents != 0 ? options->max_documents : PDX_MAX_DOCUMENTS;
    if (run->counts.documents == most)
        return pdx_fail(err, PDX_ERR_LIMIT,
                        "too many documents (the limit is %" PRIu32 " in one index)", most);
    pdx_bytes name = {document->name.data, document->name.size};
    uint32_t length = (uint32_t)PDX_MIN(document->length, UINT32_MAX);
    run->counts.documents++;
    run->counts.total_length += length;
    document->name.size = document->length = document->position = 0;
    return options->on_document == NULL ||
           options->on_document(options->context, name, length, err);
}

static bool extend_document(ingest *run, const pdx_piece *piece, pdx_token_counts counts,
                            pdx_error *err)
{
    open_document *document = &run->document;
    if (document->name.size == 0 &&
        !pdx_buffer_append(&document->name, piece->id.data, piece->id.size, err))
        return false;
    document->length += counts.length;
    bool fits = document->position + counts.positions < UINT32_MAX;
    document->position += positions_taken(run, piece, counts);
    if (fits || run->options->index_options == PDX_INDEX_DOCS)
        return true;
    return pdx_fail(err, PDX_ERR_LIMIT,
                    "document '%.*s' is too long (the limit is %" PRIu32 " words with --freqs)",
                    (int)PDX_MIN(document->name.size, 200U), (const char *)document->name.data,
                    UINT32_MAX - 1);
}

static bool sort_batch(void *context, unsigned slot, pdx_error *err)
{
    ingest *run = context;
    const job *work = &run->jobs[slot];
    pdx_origin origin = {run->counts.documents, (uint32_t)run->document.position};
    size_t count = 0;
    const pdx_piece *pieces = pdx_batch_pieces(work->batch, &count);
    for (size_t i = 0; i < count; i++)
        if (!extend_document(run, &pieces[i], token_counts_of(work)[i], err) ||
            (ends_pack(run, work, pieces, i) && !end_document(run, err)))
            return false;
    return pdx_sorter_add_packet(run->sorter, &work->packet, origin, err);
}

static bool assist_reader(void *context)
{
    return pdx_reader_assist(((ingest *)context)->reader);
}

static bool open_stages(ingest *run, pdx_error *err)
{
    const pdx_ingest_options *options = run->options;
    run->input = options->input;
    run->input.memory_bytes = run->plan.reader_bytes;
    run->input.threads = run->plan.threads;
    run->input.prefetch_bytes = run->plan.prefetch_bytes;
    run->input.temp_dir = options->temp_dir;
    run->input.observer = options->observer;
    run->reader = pdx_reader_open(&run->input, err);
    if (run->reader == NULL)
        return false;
    pdx_sorter_options sorting = {options->index_options, run->plan.sorter_bytes, run->plan.threads,
                                  options->temp_dir,      options->observer,      options->fan_in};
    run->sorter = pdx_sorter_create(&sorting, err);
    run->jobs = pdx_alloc_array(run->plan.slots, sizeof *run->jobs, err);
    return run->sorter != NULL && run->jobs != NULL;
}

static void close_stages(ingest *run)
{
    for (unsigned slot = 0; run->jobs != NULL && slot < run->plan.slots; slot++) {
        pdx_batch_free(run->jobs[slot].batch);
        pdx_packet_free(&run->jobs[slot].packet);
        pdx_buffer_free(&run->jobs[slot].token_counts);
    }
    for (unsigned thread = 0; thread < run->plan.threads; thread++)
        pdx_inverter_free(run->inverters[thread]);
    pdx_free(run->jobs);
    pdx_buffer_free(&run->document.name);
    if (run->reader != NULL) {
        run->counts.input = pdx_reader_count(run->reader);
        pdx_reader_close(run->reader);
    }
}

static pdx_ingest_plan plan_for(const pdx_ingest_options *options)
{
    pdx_ingest_plan plan =
        pdx_ingest_plan_for(options->index_options, options->threads, options->memory_bytes);
    if (options->batch_bytes != 0)
        plan.batch_bytes = options->batch_bytes;
    if (options->sorter_bytes != 0)
        plan.sorter_bytes = options->sorter_bytes;
    return plan;
}

pdx_sorter *pdx_ingest(const pdx_ingest_options *options, pdx_ingest_counts *counts, pdx_error *err)
{
    ingest run = {.options = options,
                  .plan = plan_for(options),
                  .pack = PDX_MAX(options->pack, 1U),
                  .source_gap = PDX_MAX(pdx_analyzer_kind_of(options->analyzer)->value_gap, 1U)};
    pdx_pipeline pipeline = {run.plan.threads, run.plan.slots, &run,         read_batch,
                             invert_batch,     sort_batch,     assist_reader};
    bool ok = open_stages(&run, err) && pdx_pipeline_run(&pipeline, err) &&
              (run.document.name.size == 0 || end_document(&run, err));
    close_stages(&run);
    *counts = run.counts;
    if (ok && pdx_sorter_seal(run.sorter, err))
        return run.sorter;
    pdx_sorter_free(run.sorter);
    return NULL;
}
