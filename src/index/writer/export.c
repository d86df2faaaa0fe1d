/* Exports an index as CIFF or PISA.
 * Both formats state a list's length before its postings, and CIFF the number of lists before
 * all. Deletions change both, so a first scan counts and a second one writes. */
#include "index/writer/export.h"

#include <errno.h>
#include <libgen.h>
#include <unistd.h>

#include "base/memory.h"
#include "exchange/exchange.h"
#include "exchange/pisa.h"
#include "index/segment/documents.h"
#include "index/segment/index.h"
#include "index/segment/live_postings.h"
#include "index/writer/output_check.h"

typedef struct job {
    pdx_index index;
    const pdx_observer *observer;
    bool has_freqs;  /* without them, every frequency and length is written as 1 */
    pdx_spool sizes; /* from the first scan: for each term, its documents and its occurrences */
    uint64_t terms;  /* the terms that have a live posting */
    pdx_export *out; /* writes the other engine's format */
    uint32_t docs[PDX_FREQ_BLOCK_POSTINGS],
        freqs[PDX_FREQ_BLOCK_POSTINGS]; /* the postings last read */
} job;

static bool count_list(job *run, pdx_postings *postings, pdx_bytes term, pdx_error *err)
{
    (void)term;
    uint64_t documents = 0;
    uint64_t occurrences = 0;
    for (size_t count = 1; count > 0; documents += count) {
        if (!postings->read(postings, run->docs, run->freqs, PDX_FREQ_BLOCK_POSTINGS, &count, err))
            return false;
        for (size_t i = 0; i < count; i++)
            occurrences += run->has_freqs ? run->freqs[i] : 1;
    }
    run->terms += documents > 0;
    return pdx_spool_put_varint(&run->sizes.out, documents, err) &&
           pdx_spool_put_varint(&run->sizes.out, occurrences, err);
}

static bool write_list(job *run, pdx_postings *postings, pdx_bytes term, pdx_error *err)
{
    uint64_t documents = 0;
    uint64_t occurrences = 0;
    bool ok =
        pdx_spool_get_varint(&run->sizes.in, &documents, err) &&
        pdx_spool_get_varint(&run->sizes.in, &occurrences, err) &&
        (documents == 0 || pdx_export_term(run->out, term, (uint32_t)documents, occurrences, err));
    for (size_t count = 1; ok && count > 0;)
        ok =
            postings->read(postings, run->docs, run->freqs, PDX_FREQ_BLOCK_POSTINGS, &count, err) &&
            (count == 0 || pdx_export_postings(run->out, run->docs,
                                               run->has_freqs ? run->freqs : NULL, count, err));
    return ok;
}

static bool scan(job *run, const char *phase,
                 bool (*visit)(job *, pdx_postings *, pdx_bytes, pdx_error *), pdx_error *err)
{
    pdx_bytes term = {0};
    pdx_postings *postings =
        pdx_live_postings_open(&run->index.segments, run->observer, phase, err);
    bool ok = postings != NULL && postings->next_term(postings, &term, err);
    while (ok && term.data != NULL)
        ok = visit(run, postings, term, err) && postings->next_term(postings, &term, err);
    pdx_live_postings_close(postings);
    return ok;
}

static bool write_document(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                           pdx_error *err)
{
    (void)doc;
    const job *run = context;
    return pdx_export_document(run->out, id, run->has_freqs ? length : 1, err);
}

/* Neither format has fields or a scale, so the user is told what stands for them. */
static void explain_contents(const job *run)
{
    const pdx_manifest *manifest = &run->index.manifest;
    double scale = manifest->settings.impact_scale;
    if (manifest->fields.count > 0)
        pdx_notice(run->observer,
                   "%s has fields: its terms are written as NAME:term, and a document's length is "
                   "that of all its fields together",
                   run->index.path);
    if (scale != 0 && scale != 1)
        pdx_notice(run->observer,
                   "the weights of %s are written multiplied by %.15g; import them with --impacts "
                   "--impact-scale %.15g",
                   run->index.path, scale, scale);
}

static bool write_all(job *run, pdx_export_options *options, pdx_error *err)
{
    const pdx_segments *segments = &run->index.segments;
    run->has_freqs = run->index.manifest.settings.index_options != PDX_INDEX_DOCS;
    if (segments->live_documents > PDX_MAX_SEGMENT_DOCUMENTS)
        return pdx_fail(err, PDX_ERR_LIMIT, "%s: too many documents to export (the limit is %u)",
                        run->index.path, PDX_MAX_SEGMENT_DOCUMENTS);
    if (!run->has_freqs)
        pdx_notice(run->observer,
                   "%s has no frequencies (see --freqs): every frequency and document length is "
                   "written as 1",
                   run->index.path);
    explain_contents(run);
    if (!pdx_spool_open(&run->sizes, options->temp_dir, err) ||
        !scan(run, "count", count_list, err) || !pdx_spool_rewind(&run->sizes, err))
        return false;
    options->terms = run->terms;
    options->documents = (uint32_t)segments->live_documents;
    options->total_length = run->has_freqs ? segments->live_length : segments->live_documents;
    options->description =
        run->has_freqs ? "Exported by Pairdex" : "Exported by Pairdex without frequencies";
    run->out = pdx_export_open(options, err);
    bool ok = run->out != NULL && scan(run, "export", write_list, err);
    for (size_t i = 0; ok && i < segments->count; i++)
        ok = pdx_segment_documents(&segments->at[i], run->observer, write_document, run, err);
    return ok && pdx_export_finish(run->out, err);
}

/* The index may be read-only, so temporary files go beside the output. */
static const char *temp_path(const pdx_resources *resources, char *out)
{
    return resources->temp_dir == NULL && strcmp(out, "-") != 0 ? dirname(out)
                                                                : pdx_temp_path_of(resources);
}

/* All files are checked before the first is written. */
static bool check_outputs(const char *path, const char *out, pdx_input_format format,
                          pdx_error *err)
{
    if (format != PDX_FORMAT_PISA)
        return pdx_check_output(out, &path, 1, err);
    bool ok = true;
    for (pdx_pisa_part part = 0; ok && part < PDX_PISA_PARTS; part++) {
        char *name = pdx_pisa_path(out, part, err);
        ok = name != NULL && pdx_check_output(name, &path, 1, err);
        pdx_free(name);
    }
    return ok;
}

bool pdx_index_export(const char *path, const char *out, pdx_input_format format,
                      const pdx_resources *resources, pdx_error *err)
{
    char *copy = check_outputs(path, out, format, err) ? pdx_strdup(out, err) : NULL;
    if (copy == NULL)
        return false;
    job run = {.observer = &resources->observer};
    pdx_temp_dir temp = {.path = temp_path(resources, copy)};
    pdx_export_options options = {out, format, .temp_dir = &temp, .observer = run.observer};
    bool ok =
        (resources->temp_dir != NULL || strcmp(out, "-") == 0 || access(temp.path, W_OK) == 0 ||
         pdx_fail_errno(err, errno, "cannot write %s", out)) &&
        pdx_index_open(&run.index, path, PDX_OPEN_ALL | PDX_OPEN_SCAN,
                       pdx_budget_read(resources->memory_bytes).exported_index, err) &&
        write_all(&run, &options, err);
    if (run.out != NULL)
        pdx_export_close(run.out);
    pdx_spool_close(&run.sizes);
    pdx_index_close(&run.index);
    pdx_free(copy);
    return ok;
}
