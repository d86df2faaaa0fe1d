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

/* Picks the postings with these ordinals from consecutive docids, the first of which has the
 * ordinal `first`. Returns how many of the first ones are among them. */
static size_t pick(const uint32_t *all, size_t size, uint32_t first, const uint32_t *ordinals,
                   size_t count, uint32_t *docs)
{
    size_t i = 0;
    for (; i < count && ordinals[i] - first < size; i++)
        docs[i] = all[ordinals[i] - first];
    return i;
}

/* For ordinals of which the first falls in a scanned symbol without a mask. None has a document
 * before `from`. */
static size_t select_in_rule(const pdx_cursor *cursor, const pdx_scanned *symbols, size_t at,
                             uint32_t from, const uint32_t *ordinals, size_t count, uint32_t *docs)
{
    uint32_t all[PDX_SELECT_RANGE + PDX_SINK_SLACK];
    pdx_sink sink = {PDX_SINK_DOCS,         from, cursor->skip_block.end_doc,
                     symbols->ordinals[at], all,  .limit = PDX_SELECT_RANGE};
    return cursor->walks->expand(&cursor->skip_block.code, symbols->rules[at], symbols->docs[at],
                                 &sink)
               ? pick(all, sink.count, sink.ordinal, ordinals, count, docs)
               : 0;
}

/* Takes some of the first ordinals that are below `end`. Returns 0 if the skip block is malformed.
 */
PDX_INLINE size_t select_in_coded(pdx_cursor *cursor, uint32_t from, const uint32_t *ordinals,
                                  size_t count, uint32_t end, uint32_t *docs, bool fast)
{
    pdx_skip_block *skip_block = &cursor->skip_block;
    pdx_scanned symbols;
    size_t scanned = 0, i = 0;
    while (ordinals[count - 1] >= end)
        count--;
    do {
        if (skip_block->bit >= skip_block->end_bit || skip_block->ordinal > ordinals[0])
            return 0;
        scanned = cursor->walks->scan_to_ordinal(skip_block, ordinals[count - 1], &symbols);
    } while (symbols.ordinals[scanned] <= ordinals[0]);
    for (size_t at = 0; i < count && ordinals[i] < symbols.ordinals[scanned];) {
        at += pdx_find(symbols.ordinals + at + 1, ordinals[i] + 1, fast);
        size_t part = 1;
        if (PDX_LIKELY(symbols.masks[at] != 0))
            docs[i] = symbols.docs[at + 1] - 64 +
                      pdx_select_one(symbols.masks[at], ordinals[i] - symbols.ordinals[at], fast);
        else if ((part = select_in_rule(cursor, &symbols, at, from, ordinals + i, count - i,
                                        docs + i)) == 0)
            return 0;
        i += part;
    }
    return i;
}

/* Takes some of the first ordinals, which lie in the open skip block. Returns 0 on damage. */
PDX_INLINE size_t select_in_skip_block(pdx_cursor *cursor, uint32_t from, const uint32_t *ordinals,
                                       size_t count, uint32_t *docs, bool fast)
{
    pdx_skip_block *skip_block = &cursor->skip_block;
    if (skip_block->bitmap)
        return select_in_bitmap(skip_block, ordinals, count, end_ordinal(cursor), docs, fast);
    if (pdx_cursor_in_rice_block(cursor))
        return pick(skip_block->docs, PDX_RICE_POSTINGS, skip_block->ordinal, ordinals, count,
                    docs);
    return select_in_coded(cursor, from, ordinals, count, end_ordinal(cursor), docs, fast);
}

PDX_INLINE bool select_docs(pdx_cursor *cursor, uint32_t from, uint32_t until,
                            const uint32_t *ordinals, size_t count, uint32_t *docs, bool fast)
{
    /* Earlier calls may have decoded some of them. */
    size_t done = pick(cursor->docs, cursor->count, cursor->first_ordinal, ordinals, count, docs);
    for (uint32_t at = PDX_MAX(from, cursor->resume); done < count;) {
        if (at >= until || !pdx_cursor_seek(cursor, at, 0))
            return pdx_cursor_damaged(cursor, "a list does not agree with its frequencies");
        if (ordinals[done] >= end_ordinal(cursor)) {
            at = cursor->skip_block.end_doc;
            continue;
        }
        size_t part =
            select_in_skip_block(cursor, at, ordinals + done, count - done, docs + done, fast);
        if (part == 0)
            return pdx_cursor_damaged(cursor, "a list has an invalid symbol");
        done += part;
        cursor->resume = at = PDX_MAX(at, docs[done - 1] + 1);
        cursor->at = cursor->count = 0;
    }
    bool sound = count == 0 ||
                 (docs[0] >= from && docs[count - 1] < PDX_MIN(until, cursor->lists->documents));
    for (size_t i = 1; i < count; i++)
        sound &= docs[i - 1] < docs[i];
    return sound || pdx_cursor_damaged(cursor, "a list does not agree with its frequencies");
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
