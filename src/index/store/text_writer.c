/* Joins the two steps of writing, plain_text.c and text_compressor.c, and copies from other stores.
 */
#include "index/store/text_writer.h"

#include "index/store/text_compressor.h"
#include "index/store/text_store_state.h"
#include "io/view.h"

struct pdx_text_writer {
    pdx_plain_text plain;
};

pdx_text_writer *pdx_text_writer_create(pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_text_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer != NULL && pdx_plain_text_open(&writer->plain, temp_dir, err))
        return writer;
    pdx_text_writer_free(writer);
    return NULL;
}

void pdx_text_writer_free(pdx_text_writer *writer)
{
    if (writer != NULL)
        pdx_plain_text_close(&writer->plain);
    pdx_free(writer);
}

bool pdx_text_writer_value(pdx_text_writer *writer, pdx_text_field field, pdx_error *err)
{
    return pdx_plain_text_value(&writer->plain, field, err);
}

bool pdx_text_writer_append(pdx_text_writer *writer, pdx_bytes text, pdx_error *err)
{
    return pdx_plain_text_append(&writer->plain, text, err);
}

bool pdx_text_writer_end_document(pdx_text_writer *writer, pdx_error *err)
{
    return pdx_plain_text_end_document(&writer->plain, err);
}

bool pdx_text_writer_copy(pdx_text_writer *writer, pdx_text_reader *reader,
                          const pdx_text_store *store, uint32_t place, pdx_error *err)
{
    bool ok = pdx_text_reader_seek(reader, store, place, err);
    for (pdx_text_part part; ok && pdx_text_reader_next(reader, &part, err);)
        ok = (!part.starts_value || pdx_text_writer_value(writer, part.field, err)) &&
             pdx_text_writer_append(writer, part.text, err);
    return !pdx_failed(err) && pdx_text_writer_end_document(writer, err);
}

bool pdx_text_writer_finish(pdx_text_writer *writer, const pdx_resources *resources,
                            pdx_block_writer *out, pdx_text_summary *summary, pdx_error *err)
{
    bool ok = pdx_plain_text_seal(&writer->plain, err) &&
              pdx_text_compress(&writer->plain, resources, out, summary, err);
    pdx_plain_text_close(&writer->plain);
    return ok;
}

static bool copy_extent(pdx_view *view, const pdx_observer *observer, pdx_block_writer *out,
                        pdx_extent *extent, pdx_error *err)
{
    bool ok = true;
    view->extent = *extent;
    for (size_t at = 0, part = 0; ok && at < view->extent.size_bytes; at += part) {
        const uint8_t *bytes = pdx_view_at(view, at, &part, err);
        ok = bytes != NULL && pdx_block_writer_append(out, bytes, part, err) &&
             (at % PDX_MIB >= part ||
              pdx_progress(observer, "store", at, view->extent.size_bytes, err));
    }
    pdx_view_release(view);
    return ok && (extent->size_bytes == 0 || pdx_block_writer_end(out, extent, err));
}

bool pdx_text_store_copy(const pdx_text_store *store, const pdx_observer *observer,
                         pdx_block_writer *out, pdx_text_summary *summary, pdx_error *err)
{
    PDX_ASSERT(store->file->payload_bytes == pdx_block_writer_payload(out));
    pdx_fetch fetch = {0};
    pdx_view view = {&fetch, store->file, .kind = PDX_BLOCK_TEXT, .scanning = true};
    *summary = store->summary;
    bool ok = pdx_fetch_open_alone(&fetch, store->file->block_bytes, 0, err) &&
              copy_extent(&view, observer, out, &summary->dictionary, err) &&
              copy_extent(&view, observer, out, &summary->frames, err) &&
              copy_extent(&view, observer, out, &summary->directory, err) &&
              copy_extent(&view, observer, out, &summary->fences, err);
    pdx_fetch_close_alone(&fetch);
    return ok;
}
