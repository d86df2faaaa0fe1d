/* Opens a store, and gets at its frames. text_format.h draws the bytes. */
#include "index/store/text_store.h"

#include "base/compiler.h"
#include "index/store/text_store_state.h"
#include "io/fences.h"

/* A directory of up to this size, for about 5 GB of text, becomes resident. A larger one costs each
 * frame a further block. */
#define RESIDENT_DIRECTORY_BYTES (4 * PDX_MIB)
/* zstd's tables for a dictionary. */
#define DICTIONARY_TABLE_BYTES (32 * PDX_KIB)

static bool is_sound(const pdx_block_file *file, const pdx_text_summary *summary)
{
    uint64_t pages = pdx_blocks_for(summary->directory.size_bytes, file->payload_bytes);
    return pdx_block_file_holds(file, summary->frames) &&
           pdx_block_file_holds(file, summary->directory) && pages > 0 &&
           summary->fences.size_bytes == pages * sizeof(uint64_t) &&
           summary->dictionary_bytes <= PDX_MOST_DICTIONARY_BYTES &&
           summary->dictionary.size_bytes <= ZSTD_compressBound(summary->dictionary_bytes);
}

pdx_text_store *pdx_text_store_open(pdx_block_file *file, const pdx_text_summary *summary,
                                    uint32_t documents, pdx_error *err)
{
    if (!is_sound(file, summary)) {
        pdx_block_file_report(file, file->blocks - 1, "the stored text is missing or cut short",
                              err);
        return NULL;
    }
    pdx_text_store *store = pdx_alloc(sizeof *store, err);
    if (store != NULL)
        *store = (pdx_text_store){file, *summary, documents, .resident = &store->loaded};
    return store;
}

void pdx_text_store_close(pdx_text_store *store)
{
    if (store == NULL)
        return;
    pdx_free(store->loaded.fences);
    pdx_free(store->loaded.directory);
    ZSTD_freeDDict(store->loaded.dictionary);
    pdx_free(store);
}

uint64_t pdx_text_resident_bytes(const pdx_text_summary *summary)
{
    uint64_t directory = summary->directory.size_bytes, dictionary = summary->dictionary_bytes;
    return summary->fences.size_bytes + (directory <= RESIDENT_DIRECTORY_BYTES ? directory : 0) +
           (dictionary > 0 ? dictionary + DICTIONARY_TABLE_BYTES : 0);
}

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
    if (!scanning && summary->directory.size_bytes <= RESIDENT_DIRECTORY_BYTES) {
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
