/* Reads and writes a segment's file of deleted documents. It is one extent of varints:
 *
 *     | first docid | live documents before the next deleted one | ... |
 *
 * So the docids 3, 4 and 9 are stored as 3, 0, 4. The manifest says how many there are. A change to
 * the set writes a whole new file. */
#include "index/segment/deletions.h"

#include "base/memory.h"

uint32_t *pdx_bitmap_counts(const uint64_t *bitmap, uint64_t documents, pdx_error *err)
{
    size_t words = pdx_bitmap_words(documents);
    uint32_t *counts = pdx_alloc_array(words, sizeof *counts, err);
    for (size_t i = 1; counts != NULL && i < words; i++)
        counts[i] = counts[i - 1] + pdx_count_ones(bitmap[i - 1]);
    return counts;
}

bool pdx_bitmap_set(uint64_t **bitmap, uint64_t documents, uint32_t doc, pdx_error *err)
{
    if (*bitmap == NULL)
        *bitmap = pdx_alloc_array(pdx_bitmap_words(documents), sizeof **bitmap, err);
    if (*bitmap != NULL)
        (*bitmap)[doc / 64] |= (uint64_t)1 << doc % 64;
    return *bitmap != NULL;
}

static bool read_gaps(const pdx_segment_record *record, pdx_view *view, uint64_t **bitmap,
                      pdx_error *err)
{
    uint8_t scratch[PDX_VARINT_MAX_BYTES + PDX_BITS_SLACK];
    uint64_t offset = 0;
    uint64_t least = 0;
    for (uint64_t i = 0; i < record->deleted.documents; i++) {
        size_t size_bytes = PDX_MIN(view->extent.size_bytes - offset, (size_t)PDX_VARINT_MAX_BYTES);
        const uint8_t *data = pdx_view_span(view, offset, size_bytes, scratch, err);
        if (data == NULL)
            return false;
        pdx_scan scan = pdx_scan_of(data, size_bytes);
        uint64_t doc = least + pdx_scan_bounded(&scan, UINT32_MAX);
        if (scan.bad || doc >= record->head.documents)
            return pdx_damaged(view->file, pdx_view_block(view, offset),
                               "a deletion names no document", err);
        if (!pdx_bitmap_set(bitmap, record->head.documents, (uint32_t)doc, err))
            return false;
        offset += (uint64_t)(scan.at - data);
        least = doc + 1;
    }
    return true;
}

uint64_t *pdx_deletions_read(const pdx_segment_record *record, pdx_error *err)
{
    pdx_fetch fetch = {0};
    uint64_t *bitmap = NULL;
    pdx_block_file *file = pdx_file_open(record->deletions_home, &record->deleted.file,
                                         PDX_DELETIONS_SUFFIX, false, err);
    if (file != NULL && pdx_fetch_open_alone(&fetch, file->block_bytes, 0, err)) {
        pdx_view view = {&fetch,
                         file,
                         {0, file->blocks * file->payload_bytes},
                         PDX_BLOCK_LIST,
                         .scanning = true};
        if (!read_gaps(record, &view, &bitmap, err)) {
            pdx_free(bitmap);
            bitmap = NULL;
        }
        pdx_view_release(&view);
    }
    pdx_fetch_close_alone(&fetch);
    pdx_block_file_close(file);
    return bitmap;
}

bool pdx_deletions_write(const uint64_t *bitmap, pdx_directory *dir, pdx_segment_record *record,
                         pdx_error *err)
{
    pdx_staged_file staged;
    pdx_extent extent;
    uint64_t least = 0;
    bool ok = pdx_staged_file_open(&staged, dir, record->head.file.block_bytes, err);
    record->deleted.documents = 0;
    record->deletions_home = pdx_directory_path(dir);
    for (size_t word = 0; word < pdx_bitmap_words(record->head.documents); word++)
        for (uint64_t bits = bitmap[word]; ok && bits != 0; bits &= bits - 1) {
            uint8_t gap[PDX_VARINT_MAX_BYTES];
            uint64_t doc = word * 64 + (uint64_t)__builtin_ctzll(bits);
            size_t size_bytes = (size_t)(pdx_varint_put(gap, doc - least) - gap);
            ok = pdx_block_writer_append(staged.out, gap, size_bytes, err);
            least = doc + 1;
            record->deleted.documents++;
        }
    ok = ok && pdx_block_writer_end(staged.out, &extent, err) &&
         pdx_staged_file_finish(&staged, PDX_DELETIONS_SUFFIX, &record->deleted.file, err);
    pdx_staged_file_close(&staged);
    return ok;
}
