/* Checks a store by reading all of it, as a merge would. */
#include "index/store/text_reader.h"
#include "index/store/text_store_state.h"

/* The directory's pages, and the frames of recent bases. */
#define CACHE_BYTES (512 * PDX_KIB)

static bool read_all(pdx_text_reader *reader, const pdx_text_store *store,
                     const pdx_observer *observer, pdx_error *err)
{
    uint64_t value_bytes = 0, unreported_bytes = 0, total_bytes = store->summary.plain_bytes;
    for (uint32_t place = 0; place < store->documents && !pdx_failed(err); place++) {
        bool ok = pdx_text_reader_seek(reader, store, place, err);
        for (pdx_text_part part; ok && pdx_text_reader_next(reader, &part, err);) {
            value_bytes += part.text.size;
            unreported_bytes += part.text.size + 1;
            if (unreported_bytes >= PDX_MIB)
                ok = pdx_progress(observer, "store", value_bytes, total_bytes, err);
            unreported_bytes %= PDX_MIB;
        }
    }
    return !pdx_failed(err) &&
           (value_bytes == total_bytes ||
            pdx_damaged(store->file, store->summary.frames.first_block,
                        "the size of the stored text disagrees with the manifest", err));
}

bool pdx_text_store_check(const pdx_text_store *store, const pdx_observer *observer, pdx_error *err)
{
    pdx_fetch fetch = {0};
    pdx_text_reader *reader = NULL;
    bool ok = pdx_fetch_open_alone(&fetch, store->file->block_bytes, CACHE_BYTES, err) &&
              (reader = pdx_text_reader_create(&fetch, true, err)) != NULL &&
              read_all(reader, store, observer, err);
    pdx_text_reader_free(reader);
    pdx_fetch_close_alone(&fetch);
    return ok;
}
