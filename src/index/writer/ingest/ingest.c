/* Runs the documents through a pipeline of three steps:
 *
 *     read_batch      one thread at a time, in input order
 *     invert_batch    any thread, in any order
 *     sort_batch      one thread at a time, in input order
 *
 * An inverted batch counts its docids and positions from its own start (batch_inverter.h). The last
 * step knows the true origin, and adds it. It also sums the documents' lengths, and spools their
 * text if that is stored. Invariant: the postings do not depend on where batches end, and so not on
 * the number of threads or the memory.
 *
 * With --pack, several sources, the documents of the input, make one document of the index. */
#include "index/writer/ingest/ingest.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/threads.h"
#include "index/writer/ingest/ingest_plan.h"

/* One batch on its way through the pipeline. */
typedef struct job {
    pdx_batch *batch;
    pdx_batch_start start;
    pdx_inverted_batch inverted;
} job;

/* The document whose end has not been reported yet. */
typedef struct open_document {
    pdx_buffer name;                  /* empty if there is no such document */
    uint32_t lengths[PDX_MAX_FIELDS]; /* each field's tokens so far, without stop words */
    uint64_t position;                /* the first that is free for its next token */
} open_document;

typedef struct ingest {
    const pdx_ingest_options *options;
    pdx_inversion how;
    pdx_ingest_plan plan;
    uint32_t fields;     /* how many lengths a document has */
    uint32_t source_gap; /* the positions left free between the sources of a pack */
    job *jobs;           /* one for each slot of the pipeline */
    pdx_batch_inverter *inverters[PDX_MAX_THREADS]; /* each thread's, made at its first batch */
    /* Used only by read_batch. */
    pdx_reader_options input;
    pdx_reader *reader;
    pdx_batch_start next_start;
    /* Used only by sort_batch. */
    pdx_sorter *sorter;
    open_document document;
    pdx_ingest_counts counts;
} ingest;

static bool read_batch(void *context, unsigned slot, bool *done, pdx_error *err)
{
    ingest *run = context;
    job *next = &run->jobs[slot];
    if (next->batch == NULL)
        next->batch = pdx_batch_create(run->plan.batch_bytes, err);
    if (next->batch == NULL || !pdx_reader_fill(run->reader, next->batch, done, err))
        return false;
    if (!*done) {
        next->start = run->next_start;
        pdx_batch_start_advance(&run->next_start, &run->how, next->batch);
    }
    pdx_reader_counts read = pdx_reader_count(run->reader);
    return pdx_progress(run->options->observer, "parse", read.done_bytes, read.total_bytes, err);
}

static bool invert_batch(void *context, unsigned slot, unsigned thread, pdx_error *err)
{
    ingest *run = context;
    job *work = &run->jobs[slot];
    if (run->inverters[thread] == NULL)
        run->inverters[thread] = pdx_batch_inverter_create(&run->how, run->plan.batch_bytes, err);
    return run->inverters[thread] != NULL && pdx_invert_batch(run->inverters[thread], work->batch,
                                                              &work->start, &work->inverted, err);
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
    bool ok = (options->text == NULL || pdx_text_writer_end_document(options->text, err)) &&
              (options->on_document == NULL ||
               options->on_document(options->context, name, document->lengths, err));
    run->counts.documents++;
    document->name.size = document->position = document->lengths[0] = 0;
    if (run->fields > 1)
        memset(document->lengths, 0, sizeof document->lengths);
    return ok;
}

static bool too_long(const ingest *run, pdx_error *err)
{
    const pdx_buffer *name = &run->document.name;
    return pdx_fail(err, PDX_ERR_LIMIT, "document '%.*s' is too long (the limit is %" PRIu32 " %s)",
                    (int)PDX_MIN(name->size, 200U), (const char *)name->data, UINT32_MAX - 1,
                    run->how.vectors ? "for the sum of its stored weights; see --impact-scale"
                                     : "words with --freqs");
}

/* A length can overflow only in a document that is too long, or where lengths are not stored. */
static bool extend_document(ingest *run, const pdx_piece *piece, pdx_piece_counts counts,
                            const pdx_field_length *lengths, pdx_error *err)
{
    open_document *document = &run->document;
    if (document->name.size == 0 &&
        !pdx_buffer_append(&document->name, piece->id.data, piece->id.size, err))
        return false;
    for (uint32_t i = 0; i < counts.lengths; i++)
        document->lengths[lengths[i].field] += lengths[i].length;
    document->position += counts.positions;
    bool fits = document->position < UINT32_MAX;
    document->position += piece->continues ? 0 : run->source_gap;
    return fits || run->how.index_options == PDX_INDEX_DOCS || too_long(run, err);
}

static bool store_piece(pdx_text_writer *text, const pdx_piece *piece, pdx_error *err)
{
    for (uint32_t i = 0; i < piece->span_count; i++) {
        const pdx_field_span *span = &piece->spans[i];
        pdx_text_field field = {span->name, span->field};
        if (span->field == PDX_SPAN_VECTOR)
            continue;
        if (span->field == PDX_SPAN_STORED)
            field.number = PDX_TEXT_NOT_INDEXED;
        if ((!span->joined && !pdx_text_writer_value(text, field, err)) ||
            !pdx_text_writer_append(text, span->text, err))
            return false;
    }
    return true;
}

static bool sort_batch(void *context, unsigned slot, pdx_error *err)
{
    ingest *run = context;
    const job *work = &run->jobs[slot];
    pdx_text_writer *text = run->options->text;
    pdx_origin origin = {run->counts.documents, (uint32_t)run->document.position};
    const pdx_piece_counts *counts = (const void *)work->inverted.counts.data;
    const pdx_field_length *lengths = (const void *)work->inverted.lengths.data;
    size_t count = 0;
    const pdx_piece *pieces = pdx_batch_pieces(work->batch, &count);
    for (size_t i = 0; i < count; lengths += counts[i++].lengths)
        if (!extend_document(run, &pieces[i], counts[i], lengths, err) ||
            (text != NULL && !store_piece(text, &pieces[i], err)) ||
            (pdx_ends_pack(&run->how, &work->start, &pieces[i], i) && !end_document(run, err)))
            return false;
    return pdx_sorter_add_packet(run->sorter, &work->inverted.packet, origin, err);
}

static bool assist_reader(void *context)
{
    return pdx_reader_assist(((ingest *)context)->reader);
}

static bool open_stages(ingest *run, pdx_error *err)
{
    const pdx_ingest_options *options = run->options;
    run->input = options->input;
    run->input.fields = run->how.fields != NULL ? pdx_field_list(run->how.fields) : NULL;
    run->input.name_fields = options->text != NULL;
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
        pdx_inverted_batch_free(&run->jobs[slot].inverted);
    }
    for (unsigned thread = 0; thread < run->plan.threads; thread++)
        pdx_batch_inverter_free(run->inverters[thread]);
    pdx_free(run->jobs);
    pdx_buffer_free(&run->document.name);
    if (run->reader != NULL) {
        run->counts.input = pdx_reader_count(run->reader);
        pdx_reader_close(run->reader);
    }
}

static pdx_ingest_plan plan_for(const pdx_ingest_options *options, const pdx_inversion *how)
{
    pdx_ingest_plan plan =
        pdx_ingest_plan_for(how, options->text != NULL, options->threads, options->memory_bytes);
    if (options->batch_bytes != 0)
        plan.batch_bytes = options->batch_bytes;
    if (options->sorter_bytes != 0)
        plan.sorter_bytes = options->sorter_bytes;
    return plan;
}

pdx_sorter *pdx_ingest(const pdx_ingest_options *options, pdx_ingest_counts *counts, pdx_error *err)
{
    const pdx_field_names *fields = options->fields;
    pdx_inversion how = {options->analyzer, options->index_options,
                         fields != NULL && fields->count > 0 ? fields : NULL,
                         options->input.vectors, PDX_MAX(options->pack, 1U)};
    ingest run = {options, how, plan_for(options, &how), how.fields != NULL ? fields->count : 1,
                  .source_gap = pdx_gap_of(&how)};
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
