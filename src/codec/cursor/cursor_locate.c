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

PDX_INLINE size_t locate_in_rice_block(pdx_skip_block *skip_block, const uint32_t *docs,
                                       size_t count, uint32_t *ordinals, bool fast)
{
    uint32_t at = skip_block->at, first = skip_block->ordinal, end_doc = skip_block->end_doc;
    size_t i = 0;
    for (; i < count && docs[i] < end_doc; i++) {
        at += pdx_find(skip_block->docs + at, docs[i], fast);
        ordinals[i] = (first + at) | (0 - (uint32_t)(skip_block->docs[at] != docs[i]));
    }
    skip_block->at = at;
    return i;
}

/* For documents of which the first falls in a scanned symbol without a mask. The rule is expanded
 * from there on. Returns how many it has located, or 0 if there is no such rule. */
static size_t locate_in_rule(const pdx_cursor *cursor, const pdx_scanned *symbols, size_t at,
                             const uint32_t *docs, size_t count, uint32_t *ordinals)
{
    enum { WANTED = 64 };
    uint32_t found[WANTED + PDX_SINK_SLACK];
    size_t inside = 1;
    while (inside < count && docs[inside] < symbols->docs[at + 1])
        inside++;
    pdx_sink sink = {PDX_SINK_DOCS,         docs[0], docs[inside - 1] + 1,
                     symbols->ordinals[at], found,   .limit = WANTED};
    if (!cursor->walks->expand(&cursor->skip_block.code, symbols->rules[at], symbols->docs[at],
                               &sink))
        return 0;
    found[sink.count] = PDX_DOC_END;
    size_t i = 0;
    for (uint32_t next = 0; i < inside && docs[i] < sink.until; i++) {
        while (found[next] < docs[i])
            next++;
        ordinals[i] = found[next] == docs[i] ? sink.ordinal + next : PDX_DOC_END;
    }
    return i;
}

/* For documents that the scanned symbols cover. A document's ordinal is that of its symbol's end,
 * less the mask's ones from the document on. */
PDX_INLINE bool locate_in_symbols(const pdx_cursor *cursor, const pdx_scanned *symbols,
                                  const uint32_t *docs, size_t count, uint32_t *ordinals, bool fast)
{
    for (size_t i = 0, at = 0; i < count;) {
        at += pdx_find(symbols->docs + at + 1, docs[i] + 1, fast);
        uint64_t mask = symbols->masks[at];
        if (PDX_UNLIKELY(mask == 0)) {
            size_t part = locate_in_rule(cursor, symbols, at, docs + i, count - i, ordinals + i);
            if (part == 0)
                return false;
            i += part;
            continue;
        }
        uint32_t ahead = symbols->docs[at + 1] - docs[i];
        uint64_t from_doc = mask >> (0 - ahead) % 64;
        uint32_t lacking = (uint32_t)(from_doc & (ahead <= 64)) - 1;
        ordinals[i++] =
            (symbols->ordinals[at + 1] - (uint32_t)__builtin_popcountll(from_doc)) | lacking;
    }
    return true;
}

/* Takes all the first documents that lie in the skip block. Returns 0 if it is malformed. */
PDX_INLINE size_t locate_in_coded(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                                  uint32_t *ordinals, bool fast)
{
    pdx_skip_block *skip_block = &cursor->skip_block;
    pdx_scanned symbols;
    size_t inside = 1, done = 0;
    for (size_t size = count - 1; size > 0; size /= 2)
        inside += docs[inside + (size - 1) / 2] < skip_block->end_doc ? (size + 1) / 2 : 0;
    while (done < inside && skip_block->bit < skip_block->end_bit) {
        size_t scanned = cursor->walks->scan_to_doc(skip_block, docs[inside - 1], &symbols);
        size_t covered = inside;
        while (covered > done && docs[covered - 1] >= symbols.docs[scanned])
            covered--;
        if (!locate_in_symbols(cursor, &symbols, docs + done, covered - done, ordinals + done,
                               fast))
            return 0;
        done = covered;
    }
    while (done < inside)
        ordinals[done++] = PDX_DOC_END;
    return skip_block->bit <= skip_block->end_bit ? inside : 0;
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
                           uint32_t *ordinals, bool fast)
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
        size_t part = 0;
        if (skip_block->bitmap)
            part = locate_in_bitmap(skip_block, docs + done, count - done, ordinals + done);
        else if (pdx_cursor_in_rice_block(cursor))
            part =
                locate_in_rice_block(skip_block, docs + done, count - done, ordinals + done, fast);
        else
            part = locate_in_coded(cursor, docs + done, count - done, ordinals + done, fast);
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
    locate_all(cursor, docs, count, ordinals, true);
}

void pdx_cursor_locate_all(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                           uint32_t *ordinals)
{
    PDX_ASSERT(cursor->lists->settings.ordinals);
    if (pdx_cpu_is_fast())
        locate_all_fast(cursor, docs, count, ordinals);
    else
        locate_all(cursor, docs, count, ordinals, false);
}
