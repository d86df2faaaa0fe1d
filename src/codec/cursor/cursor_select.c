/* Finds the docids of a few postings from their ordinals. Symbols and bitmap words are passed by
 * their numbers of postings, and none is expanded. */
#include "codec/cursor/cursor_state.h"

PDX_INLINE size_t select_in_bitmap(pdx_skip_block *skip_block, const uint32_t *ordinals,
                                   size_t count, uint32_t end_ordinal, uint32_t *docs, bool fast)
{
    uint64_t end = pdx_bitmap_end(skip_block);
    size_t i = 0;
    if (skip_block->doc >= end)
        return 0;
    pdx_bitmap_place place = pdx_bitmap_place_of(skip_block);
    for (; i < count && ordinals[i] < end_ordinal; i++) {
        while (ordinals[i] - place.before >= (uint32_t)__builtin_popcountll(place.word)) {
            if (((uint64_t)place.index + 1) * 64 >= end)
                return 0;
            pdx_bitmap_step(&place);
        }
        docs[i] = place.index * 64 + pdx_select_one(place.word, ordinals[i] - place.before, fast);
    }
    pdx_bitmap_move_to(skip_block, place);
    return i;
}

/* The list's postings before the end of the open skip block. */
static uint32_t end_ordinal(const pdx_cursor *cursor)
{
    if (cursor->ref.inline_bits != 0 || cursor->skip_block_number == cursor->page.skip_blocks)
        return pdx_cursor_page_ordinal(cursor, cursor->page_number + 1);
    return cursor->next_sample.ordinal;
}

/* The general way, which also serves rules without a mask. */
static bool select_by_decoding(pdx_cursor *cursor, uint32_t from, uint32_t until,
                               const uint32_t *ordinals, size_t count, uint32_t *docs)
{
    uint32_t all[PDX_SELECT_RANGE], first = 0;
    size_t decoded = pdx_cursor_decode(cursor, from, until, all, PDX_SELECT_RANGE, &first);
    for (size_t i = 0; i < count; i++) {
        if (ordinals[i] - first >= decoded)
            return pdx_cursor_damaged(cursor, "a list does not agree with its frequencies");
        docs[i] = all[ordinals[i] - first];
    }
    return true;
}

PDX_INLINE bool select_docs(pdx_cursor *cursor, uint32_t from, uint32_t until,
                            const uint32_t *ordinals, size_t count, uint32_t *docs, bool fast)
{
    pdx_skip_block *skip_block = &cursor->skip_block;
    size_t done = 0;
    while (done < count && from >= cursor->resume && from < until &&
           pdx_cursor_seek(cursor, from, 0)) {
        uint32_t end = end_ordinal(cursor);
        if (ordinals[done] >= end) {
            from = skip_block->end_doc;
            continue;
        }
        size_t part = skip_block->bitmap ? select_in_bitmap(skip_block, ordinals + done,
                                                            count - done, end, docs + done, fast)
                                         : cursor->walks->select(skip_block, ordinals + done,
                                                                 count - done, docs + done);
        if (part == 0) {
            from = (uint32_t)PDX_CLAMP(skip_block->doc, from, until);
            break;
        }
        if (docs[done] < from || docs[done + part - 1] >= PDX_MIN(until, skip_block->end_doc))
            return pdx_cursor_damaged(cursor, "a list does not agree with its frequencies");
        done += part;
        cursor->resume = from = docs[done - 1] + 1;
        cursor->at = cursor->count = 0;
    }
    return done == count ||
           select_by_decoding(cursor, from, until, ordinals + done, count - done, docs + done);
}

PDX_TARGET_AVX2 static bool select_fast(pdx_cursor *cursor, uint32_t from, uint32_t until,
                                        const uint32_t *ordinals, size_t count, uint32_t *docs)
{
    return select_docs(cursor, from, until, ordinals, count, docs, true);
}

bool pdx_cursor_select(pdx_cursor *cursor, uint32_t from, uint32_t until, const uint32_t *ordinals,
                       size_t count, uint32_t *docs)
{
    PDX_ASSERT(cursor->lists->settings.ordinals && count <= PDX_SELECT_RANGE);
    return pdx_cpu_is_fast() ? select_fast(cursor, from, until, ordinals, count, docs)
                             : select_docs(cursor, from, until, ordinals, count, docs, false);
}
