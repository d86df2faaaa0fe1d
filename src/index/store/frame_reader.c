/* The fences give a page of the directory, and the page gives the frame. text_format.h draws the
 * bytes. */
#include "index/store/frame_reader.h"

#include "base/compiler.h"
#include "io/fences.h"

/* The last entry of a page whose key is at most `key`. */
static bool search_page(const pdx_text_store *store, const uint8_t *page, size_t size_bytes,
                        uint64_t key, pdx_frame_entry *entry)
{
    size_t found =
        pdx_keys_below(page, size_bytes / PDX_FRAME_ENTRY_BYTES, PDX_FRAME_ENTRY_BYTES, key + 1);
    if (found == 0)
        return false;
    const uint8_t *bytes = page + (found - 1) * PDX_FRAME_ENTRY_BYTES;
    uint64_t place = pdx_load64(bytes + sizeof key);
    *entry = (pdx_frame_entry){pdx_load64(bytes), place >> 16, (uint16_t)place};
    return entry->size_bytes > 0 && entry->size_bytes <= PDX_PACKED_FRAME_BYTES &&
           entry->offset + entry->size_bytes <= store->summary.frames.size_bytes;
}

bool pdx_text_find_frame(const pdx_text_store *store, pdx_fetch *fetch, bool scanning, uint64_t key,
                         pdx_frame_entry *entry, pdx_error *err)
{
    const pdx_text_summary *summary = &store->summary;
    pdx_block_file *file = store->file;
    const uint8_t *fences = pdx_lazy_extent(&store->resident->fences, file, summary->fences, err);
    if (fences == NULL)
        return false;
    size_t below =
        pdx_keys_below(fences, summary->fences.size_bytes / sizeof key, sizeof key, key + 1);
    uint64_t offset = (PDX_MAX(below, 1U) - 1) * file->payload_bytes;
    size_t size_bytes = PDX_MIN(summary->directory.size_bytes - offset, file->payload_bytes);
    pdx_view view = {fetch, file, summary->directory, .kind = PDX_BLOCK_TEXT};
    const uint8_t *page = NULL;
    if (!scanning && summary->directory.size_bytes <= PDX_RESIDENT_DIRECTORY_BYTES) {
        page = pdx_lazy_extent(&store->resident->directory, file, summary->directory, err);
        page = page != NULL ? page + offset : NULL;
    } else if (fetch != NULL) {
        page = pdx_view_at(&view, offset, &size_bytes, err);
    }
    bool ok = page != NULL && (search_page(store, page, size_bytes, key, entry) ||
                               pdx_damaged(file, pdx_view_block(&view, offset),
                                           "the directory of the stored text is malformed", err));
    pdx_view_release(&view);
    return ok;
}

static void *load_dictionary(const void *context, pdx_error *err)
{
    const pdx_text_store *store = context;
    const pdx_text_summary *summary = &store->summary;
    uint8_t *packed = pdx_block_file_load(store->file, summary->dictionary, err);
    uint8_t *bytes = packed != NULL ? pdx_alloc(summary->dictionary_bytes, err) : NULL;
    bool decoded = bytes != NULL &&
                   ZSTD_decompress(bytes, summary->dictionary_bytes, packed,
                                   summary->dictionary.size_bytes) == summary->dictionary_bytes;
    pdx_free(packed);
    ZSTD_DDict *dictionary = decoded ? ZSTD_createDDict(bytes, summary->dictionary_bytes) : NULL;
    pdx_free(bytes);
    if (dictionary == NULL)
        pdx_block_file_report(store->file, summary->dictionary.first_block,
                              "the dictionary of the stored text cannot be loaded", err);
    return dictionary;
}

size_t pdx_text_read_frame(const pdx_text_store *store, pdx_fetch *fetch, ZSTD_DCtx *zstd,
                           pdx_frame_entry entry, uint8_t *packed, uint8_t *frame, pdx_error *err)
{
    const ZSTD_DDict *dictionary = NULL;
    if (store->summary.dictionary_bytes > 0 &&
        (dictionary = pdx_lazy_get(&store->resident->dictionary, load_dictionary, store, err)) ==
            NULL)
        return 0;
    pdx_view view = {fetch, store->file, store->summary.frames, .kind = PDX_BLOCK_TEXT};
    if (!pdx_view_read(&view, entry.offset, packed, entry.size_bytes, err))
        return 0;
    size_t size_bytes = ZSTD_decompress_usingDDict(zstd, frame, PDX_FRAME_BYTES, packed,
                                                   entry.size_bytes, dictionary);
    if (!ZSTD_isError(size_bytes) && size_bytes > 0 && frame[size_bytes - 1] == PDX_MARK_END)
        return size_bytes;
    return pdx_text_damaged(store, entry.offset, err);
}
