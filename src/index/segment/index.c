/* Opens a consistent snapshot of an index without taking a lock. A writer may commit, and remove
 * files, between the reading of the manifest and the opening of what it names. Opening then starts
 * again from the newer manifest. Once a file is open, its removal does no harm. */
#include "index/segment/index.h"

#include <errno.h>

#include "base/memory.h"
#include "index/segment/fields.h"

enum { OPEN_ATTEMPTS = 100 };

bool pdx_index_has_moved_on(const pdx_manifest *manifest, const char *path)
{
    pdx_manifest now;
    pdx_error ignored = {0};
    bool moved = pdx_manifest_read(&now, path, &ignored) && now.checksum != manifest->checksum;
    pdx_manifest_free(&now);
    return moved;
}

static bool open_snapshot(pdx_index *index, unsigned how, pdx_share share, pdx_error *err)
{
    for (int attempt = 1; pdx_manifest_read(&index->manifest, index->path, err); attempt++) {
        pdx_error failure = {0};
        if (pdx_segments_open(&index->segments, &index->manifest, 0, index->manifest.segment_count,
                              how, share, &failure))
            return true;
        if (failure.system_errno != ENOENT || attempt == OPEN_ATTEMPTS ||
            !pdx_index_has_moved_on(&index->manifest, index->path)) {
            pdx_error_adopt(err, &failure);
            break;
        }
        pdx_segments_close(&index->segments);
        pdx_manifest_free(&index->manifest);
    }
    return false;
}

static uint64_t text_bytes(const pdx_segments *segments)
{
    uint64_t size_bytes = 0;
    for (size_t i = 0; i < segments->count; i++)
        size_bytes += pdx_segment_text_bytes(&segments->at[i].record);
    return size_bytes;
}

/* What is resident, and what reading text would add. That cannot be done without, so whatever can
 * must leave room for it. */
static uint64_t bytes_with_text(const pdx_segments *segments)
{
    return pdx_segments_resident_bytes(segments) - segments->text_bytes + text_bytes(segments);
}

/* What would be resident if the block-max entries and document lengths were loaded too. */
static uint64_t bytes_with_bounds(const pdx_segments *segments)
{
    uint64_t size_bytes = bytes_with_text(segments);
    for (size_t i = 0; i < segments->count; i++)
        if (segments->at[i].freq_store.lengths == NULL)
            size_bytes += pdx_freq_store_load_bytes(&segments->at[i].freq_store);
    return size_bytes;
}

/* Loads the term dictionaries if they fit. Room is left for the block-max entries and document
 * lengths, which save a query many more blocks. */
static bool load_termdicts(pdx_index *index, pdx_error *err)
{
    pdx_segments *segments = &index->segments;
    uint64_t size_bytes = bytes_with_bounds(segments);
    if (size_bytes > index->allowed_bytes)
        size_bytes = bytes_with_text(segments);
    for (size_t i = 0; i < segments->count; i++)
        size_bytes += pdx_termdict_load_bytes(&segments->at[i].termdict);
    index->termdict_resident = size_bytes <= index->allowed_bytes;
    for (size_t i = 0; index->termdict_resident && i < segments->count; i++)
        if (!pdx_termdict_load(&segments->at[i].termdict, err))
            return false;
    return true;
}

bool pdx_index_open(pdx_index *index, const char *path, unsigned how, pdx_share share,
                    pdx_error *err)
{
    *index = (pdx_index){pdx_strdup(path, err), .allowed_bytes = pdx_share_bytes(share),
                         .share = share, .direct = how & PDX_OPEN_DIRECT};
    if (index->path == NULL || !open_snapshot(index, how, share, err))
        return false;
    for (size_t i = 0; i < index->segments.count; i++)
        index->direct &= index->segments.at[i].file->direct;
    return (how & PDX_OPEN_SCAN) || load_termdicts(index, err);
}

bool pdx_index_load_bounds(pdx_index *index, pdx_error *err)
{
    pdx_segments *segments = &index->segments;
    uint64_t size_bytes = bytes_with_bounds(segments);
    for (size_t i = 0; size_bytes <= index->allowed_bytes && i < segments->count; i++)
        if (!pdx_freq_store_load(&segments->at[i].freq_store, err))
            return false;
    return pdx_segments_count_empty(segments, err);
}

bool pdx_index_use_text(pdx_index *index, const char *purpose, pdx_error *err)
{
    if (!index->manifest.settings.store)
        return pdx_fail(err, PDX_ERR_USAGE,
                        "%s has no stored text, which %s needs; build it with --store", index->path,
                        purpose);
    if (!pdx_resident_fits(index->path, bytes_with_text(&index->segments), index->share, err))
        return false;
    index->segments.text_bytes = text_bytes(&index->segments);
    return true;
}

uint64_t pdx_index_loaded_bytes(const pdx_index *index)
{
    const pdx_manifest *manifest = &index->manifest;
    uint64_t size_bytes = manifest->size_bytes;
    for (size_t i = 0; i < index->segments.count; i++)
        size_bytes += index->segments.at[i].file->loaded_bytes +
                      manifest->segments[i].deleted.file.blocks *
                          manifest->segments[i].deleted.file.block_bytes;
    return size_bytes;
}

void pdx_index_close(pdx_index *index)
{
    pdx_segments_close(&index->segments);
    pdx_manifest_free(&index->manifest);
    pdx_free(index->path);
    *index = (pdx_index){0};
}
