/* The calls that go through a whole index. */
#include "api/handle.h"
#include "base/memory.h"
#include "index/check/verify.h"
#include "index/segment/term_union.h"
#include "index/writer/export.h"

static pairdex_term describe_term(pdx_term_union *terms, uint32_t payload_bytes)
{
    pairdex_term term = {.text = pdx_api_text(terms->term)};
    for (size_t i = 0; i < terms->holder_count; i++) {
        const pdx_list_ref *list =
            &pdx_term_iterator_info(&terms->iterators[terms->holders[i]])->list;
        term.documents += list->length;
        term.size_bytes += list->size_bytes;
        term.blocks += pdx_list_blocks(list, payload_bytes);
    }
    return term;
}

bool pairdex_terms(pairdex_index *index, const char *prefix,
                   bool (*each)(void *context, const pairdex_term *term), void *context,
                   pairdex_error *error)
{
    const pdx_segments *segments = &index->index.segments;
    uint32_t block_bytes = (uint32_t)index->index.manifest.settings.block_bytes;
    pdx_bytes start =
        prefix == NULL ? PDX_FIRST_TERM : (pdx_bytes){(const uint8_t *)prefix, strlen(prefix)};
    pdx_error err = {0};
    pdx_fetch fetch;
    pdx_term_union terms = {0};
    bool ok = pdx_fetch_open_alone(&fetch, block_bytes, 0, &err) &&
              pdx_term_union_open(&terms, segments->at, segments->count, &fetch, start, &err);
    while (ok && pdx_has_prefix(terms.term, start)) {
        pairdex_term term = describe_term(&terms, block_bytes - PDX_CHECKSUM_BYTES);
        ok = each(context, &term) ? pdx_term_union_next(&terms, &err)
                                  : pdx_fail(&err, PDX_ERR_CANCELLED, "interrupted");
    }
    pdx_term_union_close(&terms);
    pdx_fetch_close_alone(&fetch);
    return pdx_api_return(&err, error);
}

bool pairdex_verify(const char *path, const pairdex_runtime *runtime,
                    void (*damage)(void *context, const char *message), void *context,
                    pairdex_error *error)
{
    pdx_error err = {0};
    pdx_resources resources;
    if (pdx_api_resources(runtime, &resources, &err))
        (void)pdx_index_verify(path, &resources, damage, context, &err);
    return pdx_api_return(&err, error);
}

bool pairdex_export(const char *path, const char *out, const char *format,
                    const pairdex_runtime *runtime, pairdex_error *error)
{
    pdx_error err = {0};
    pdx_resources resources;
    bool ciff = format != NULL && strcmp(format, "ciff") == 0;
    if (!ciff && (format == NULL || strcmp(format, "pisa") != 0))
        pdx_error_set(&err, PDX_ERR_USAGE, 0, "an export's format is ciff or pisa");
    else if (pdx_api_resources(runtime, &resources, &err))
        (void)pdx_index_export(path, out, ciff ? PDX_FORMAT_CIFF : PDX_FORMAT_PISA, &resources,
                               &err);
    return pdx_api_return(&err, error);
}
