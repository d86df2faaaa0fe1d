/* Drives an exporter: holds the export to the counts that it has announced, and publishes its files
 * once all of them are complete. */
#include "base/memory.h"
#include "exchange/exchange.h"
#include "exchange/export_ciff.h"
#include "exchange/export_pisa.h"

pdx_export *pdx_export_open(const pdx_export_options *options, pdx_error *err)
{
    PDX_ASSERT(options->format == PDX_FORMAT_CIFF || options->format == PDX_FORMAT_PISA);
    pdx_export *out = pdx_alloc(sizeof *out, err);
    if (out == NULL)
        return NULL;
    out->exporter = options->format == PDX_FORMAT_CIFF ? &pdx_ciff_exporter : &pdx_pisa_exporter;
    out->options = *options;
    out->spill.dir = options->temp_dir;
    out->message = (pdx_text){.spill = &out->spill, .most_bytes = PDX_MIB};
    for (size_t i = 0; i < PDX_EXPORT_CHUNK; i++)
        out->ones[i] = 1;
    out->exporter->open(out, err);
    if (!pdx_failed(err))
        return out;
    pdx_export_close(out);
    return NULL;
}

static bool require(const pdx_export *out, bool condition, pdx_error *err)
{
    return condition || pdx_fail(err, PDX_ERR_CORRUPT,
                                 "cannot export %s: the lists do not agree with their counts",
                                 out->options.path);
}

static bool end_list_if_whole(pdx_export *out, pdx_error *err)
{
    if (out->left == 0 && out->exporter->end_list != NULL)
        out->exporter->end_list(out, err);
    return !pdx_failed(err);
}

bool pdx_export_term(pdx_export *out, pdx_bytes term, uint32_t df, uint64_t cf, pdx_error *err)
{
    if (!require(out, out->left == 0 && out->terms < out->options.terms, err))
        return false;
    out->exporter->term(out, term, df, cf, err);
    out->terms++;
    out->left = df;
    return end_list_if_whole(out, err);
}

bool pdx_export_postings(pdx_export *out, const uint32_t *docs, const uint32_t *freqs, size_t count,
                         pdx_error *err)
{
    if (!require(out, count <= out->left, err))
        return false;
    for (size_t done = 0; done < count; done += PDX_EXPORT_CHUNK)
        out->exporter->postings(out, docs + done, freqs != NULL ? freqs + done : out->ones,
                                PDX_MIN(count - done, (size_t)PDX_EXPORT_CHUNK), err);
    out->left -= count;
    return count == 0 || end_list_if_whole(out, err);
}

static bool has_all_lists(const pdx_export *out)
{
    return out->left == 0 && out->terms == out->options.terms;
}

bool pdx_export_document(pdx_export *out, pdx_bytes id, uint32_t length, pdx_error *err)
{
    if (!require(out, has_all_lists(out) && out->documents < out->options.documents, err))
        return false;
    out->exporter->document(out, id, length, err);
    out->documents++;
    return !pdx_failed(err);
}

bool pdx_export_finish(pdx_export *out, pdx_error *err)
{
    bool ok = require(out, has_all_lists(out) && out->documents == out->options.documents, err);
    for (size_t i = 0; ok && i < PDX_PISA_PARTS && out->files[i] != NULL; i++)
        ok = pdx_output_end(out->files[i], err);
    for (size_t i = 0; ok && i < PDX_PISA_PARTS && out->files[i] != NULL; i++)
        ok = pdx_output_publish(out->files[i], err);
    return ok;
}

void pdx_export_close(pdx_export *out)
{
    if (out == NULL)
        return;
    for (size_t i = 0; i < PDX_PISA_PARTS; i++)
        pdx_output_close(out->files[i]);
    pdx_spill_close(&out->spill);
    pdx_buffer_free(&out->message.held);
    pdx_free(out);
}
