/* Finds the ordinals of many documents in a list at once. The documents are split by the skip
 * blocks that they fall in. A coded skip block is decoded once, and only as far as its last such
 * document; in a bitmap an ordinal is a count of ones. */
#include "codec/cursor/cursor_state.h"

/* Takes the first documents, as far as they lie in the skip block, and returns their number. */
PDX_INLINE size_t locate_in_bitmap(pdx_skip_block *skip_block, const uint32_t *docs, size_t count,
                                   uint32_t *ordinals)
{
    uint32_t until = (uint32_t)PDX_MIN(skip_block->end_doc, pdx_bitmap_end(skip_block));
    size_t i = 0;
    if (docs[0] < until) {
        pdx_bitmap_place place = pdx_bitmap_place_of(skip_block);
        for (; i < count && docs[i] < until; i++) {
            while (place.index < docs[i] / 64)
                pdx_bitmap_step(&place);
            uint64_t up_to = place.word << (~docs[i] % 64);
            ordinals[i] = (place.before + (uint32_t)__builtin_popcountll(up_to) - 1) |
                          ((uint32_t)(up_to >> 63) - 1);
        }
        pdx_bitmap_move_to(skip_block, place);
    }
    for (; i < count && docs[i] < skip_block->end_doc; i++)
        ordinals[i] = PDX_DOC_END;
    return i;
}

/* Takes the first documents, as far as earlier calls have decoded the list. */
static size_t locate_in_buffer(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                               uint32_t *ordinals)
{
    size_t i = 0;
    for (; i < count && docs[i] < cursor->resume; i++)
        ordinals[i] =
            pdx_cursor_find_buffered(cursor, docs[i]) && cursor->docs[cursor->at] == docs[i]
                ? pdx_cursor_ordinal(cursor)
                : PDX_DOC_END;
    return i;
}

PDX_INLINE void locate_all(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                           uint32_t *ordinals)
{
    pdx_skip_block *skip_block = &cursor->skip_block;
    size_t done = locate_in_buffer(cursor, docs, count, ordinals);
    if (done < count) {
        cursor->at = cursor->count = 0;
        cursor->resume = docs[count - 1];
    }
    for (size_t fetched = done; done < count;) {
        if (done >= fetched && docs[done] >= PDX_MAX(cursor->page.end_doc, skip_block->end_doc))
            fetched = done + pdx_cursor_prefetch(cursor, docs + done, count - done);
        if (!pdx_cursor_seek(cursor, docs[done], 0))
            break;
        size_t part =
            skip_block->bitmap
                ? locate_in_bitmap(skip_block, docs + done, count - done, ordinals + done)
                : cursor->walks->locate(skip_block, docs + done, count - done, ordinals + done);
        if (part == 0 && !pdx_cursor_damaged(cursor, "a list has an invalid symbol"))
            break;
        done += part;
    }
    while (done < count)
        ordinals[done++] = PDX_DOC_END;
}

/* The same code, compiled with the processor's instruction for counting ones. */
PDX_TARGET_AVX2 static void locate_all_fast(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                                            uint32_t *ordinals)
{
    locate_all(cursor, docs, count, ordinals);
}

void pdx_cursor_locate_all(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                           uint32_t *ordinals)
{
    PDX_ASSERT(cursor->lists->settings.ordinals);
    if (pdx_cpu_is_fast())
        locate_all_fast(cursor, docs, count, ordinals);
    else
        locate_all(cursor, docs, count, ordinals);
}
