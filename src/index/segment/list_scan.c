/* Decodes each list from start to end for merging, exporting and verifying. Its length and the sum
 * of its frequencies must be those that the term dictionary states. */
#include "index/segment/list_scan.h"

#include "base/memory.h"

enum { AHEAD_BYTES = 64 * 1024 };

static uint32_t *get_room(void *context, size_t numbers)
{
    pdx_list_scan *scan = context;
    uint32_t *room = pdx_resize(scan->room, numbers * sizeof *room, scan->err);
    scan->room = room != NULL ? room : scan->room;
    return room;
}

bool pdx_list_scan_open(pdx_list_scan *scan, const pdx_segment *segment, pdx_fetch *fetch,
                        pdx_error *err)
{
    *scan = (pdx_list_scan){.segment = segment, fetch, err, pdx_alloc(pdx_cursor_bytes(), err)};
    pdx_freq_cursor_open(&scan->freq_cursor, &segment->freq_store, fetch, true, err);
    pdx_position_cursor_open(&scan->positions, &scan->freq_cursor, get_room, scan);
    return scan->cursor != NULL;
}

void pdx_list_scan_close(pdx_list_scan *scan)
{
    if (scan->cursor != NULL)
        pdx_cursor_close(scan->cursor);
    pdx_freq_cursor_release(&scan->freq_cursor);
    pdx_position_cursor_release(&scan->positions);
    pdx_free(scan->cursor);
    pdx_free(scan->room);
    scan->cursor = NULL;
    scan->room = NULL;
}

void pdx_list_scan_start(pdx_list_scan *scan, const pdx_term_info *info)
{
    const pdx_segment *segment = scan->segment;
    unsigned ahead = AHEAD_BYTES / segment->file->block_bytes;
    pdx_cursor_options options = {PDX_MIN(ahead, (unsigned)PDX_CURSOR_MAX_BLOCKS), .whole = true};
    pdx_cursor_close(scan->cursor);
    pdx_cursor_open(scan->cursor, segment->lists, &info->list, scan->fetch, &options, scan->err);
    if (segment->index_options != PDX_INDEX_DOCS)
        pdx_freq_cursor_start(&scan->freq_cursor, &info->freqs, info->list.length);
    pdx_position_cursor_start(&scan->positions);
    scan->info = info;
    scan->count = scan->first_ordinal = 0;
    scan->occurrences = 0;
}

bool pdx_list_scan_damaged(const pdx_list_scan *scan, const char *cause)
{
    const pdx_segment_record *record = &scan->segment->record;
    const pdx_list_ref *list = &scan->info->list;
    return pdx_damaged(scan->segment->file,
                       list->inline_bits != 0 ? record->termdict.blocks.first_block
                                              : record->lists.first_block + list->block,
                       cause, scan->err);
}

bool pdx_list_scan_next(pdx_list_scan *scan)
{
    const pdx_term_info *info = scan->info;
    bool has_freqs = scan->segment->index_options != PDX_INDEX_DOCS;
    uint32_t from = scan->count == 0 ? 0 : scan->docs[scan->count - 1] + 1;
    uint32_t ordinal = 0;
    scan->first_ordinal += scan->count;
    uint32_t expected =
        PDX_MIN(info->list.length - scan->first_ordinal, (uint32_t)PDX_FREQ_BLOCK_POSTINGS);
    /* If the last frequency block was not full, the cursor has already reached the end. */
    bool ended = scan->count % PDX_FREQ_BLOCK_POSTINGS != 0;
    scan->count = ended ? 0
                        : (uint32_t)pdx_cursor_decode(scan->cursor, from, PDX_DOC_END, scan->docs,
                                                      PDX_FREQ_BLOCK_POSTINGS, &ordinal);
    if (scan->count != expected || (has_freqs && expected > 0 && ordinal != scan->first_ordinal))
        return pdx_list_scan_damaged(scan, "a list does not have its stated length");
    for (uint32_t i = 0; has_freqs && i < scan->count; i++) {
        scan->freqs[i] = pdx_freq_cursor_freq(&scan->freq_cursor, ordinal + i);
        scan->occurrences += scan->freqs[i];
    }
    if (scan->count == 0 && scan->occurrences != info->freqs.occurrences)
        return pdx_list_scan_damaged(scan, "a list's frequencies do not have their stated sum");
    return scan->count > 0 && !pdx_failed(scan->err);
}
