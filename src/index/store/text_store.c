/* Opens a store, after checking that its summary is within the file and the format's limits. */
#include "index/store/text_store.h"

#include <zstd.h>

#include "index/store/text_store_state.h"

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
    return summary->fences.size_bytes +
           (directory <= PDX_RESIDENT_DIRECTORY_BYTES ? directory : 0) +
           (dictionary > 0 ? dictionary + DICTIONARY_TABLE_BYTES : 0);
}
