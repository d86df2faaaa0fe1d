/* Moves a cursor by single documents. They are decoded into a small buffer, which serves the
 * calls that follow. A scan fills the buffer; a search decodes only a few documents, since the
 * next target may lie far ahead. */
#include "codec/cursor/cursor_state.h"

/* A search whose target is fewer than NEARBY_GAPS mean gaps ahead expects the next to be as
 * close, and decodes NEARBY_DOCS documents instead of one. */
enum { NEARBY_DOCS = 24, NEARBY_GAPS = 8 };

/* Replaces the buffer by about `wanted` documents of [from, until), all from one skip block.
 * Returns false if the range has none. `ahead` is as for pdx_cursor_open_page. */
static bool refill(pdx_cursor *cursor, uint32_t from, uint32_t until, size_t wanted, uint32_t ahead)
{
    pdx_sink sink = {PDX_SINK_DOCS, PDX_MAX(from, cursor->resume), .numbers = cursor->docs,
                     .limit = wanted};
    while (sink.count == 0 && sink.from < until && pdx_cursor_seek(cursor, sink.from, ahead)) {
        sink.until = PDX_MIN(until, cursor->skip_block.end_doc);
        if (!pdx_cursor_walk(cursor, &sink))
            sink.count = 0;
        sink.from = sink.until;
    }
    cursor->resume = sink.from;
    cursor->first_ordinal = sink.ordinal;
    cursor->at = 0;
    cursor->count = (uint32_t)sink.count;
    return sink.count > 0;
}

/* Moves to the first document of [target, until), which the buffer does not have. */
static uint32_t search_list(pdx_cursor *cursor, uint32_t target, uint32_t until)
{
    uint64_t distance = target - PDX_MIN(target, cursor->resume);
    bool nearby = distance * cursor->ref.length < (uint64_t)NEARBY_GAPS * cursor->lists->documents;
    return refill(cursor, target, until, nearby ? NEARBY_DOCS : 1, 0) ? cursor->docs[0]
                                                                      : PDX_DOC_END;
}

uint32_t pdx_cursor_next_geq(pdx_cursor *cursor, uint32_t target)
{
    return pdx_cursor_find_buffered(cursor, target) ? cursor->docs[cursor->at]
                                                    : search_list(cursor, target, PDX_DOC_END);
}

uint32_t pdx_cursor_ordinal(const pdx_cursor *cursor)
{
    return cursor->first_ordinal + cursor->at;
}

size_t pdx_cursor_decode(pdx_cursor *cursor, uint32_t from, uint32_t until, uint32_t *docs,
                         size_t capacity, uint32_t *ordinal)
{
    size_t count = 0;
    while (count < capacity && (pdx_cursor_find_buffered(cursor, from) ||
                                (PDX_MAX(from, cursor->resume) < until &&
                                 refill(cursor, from, until, PDX_CURSOR_BUFFER_DOCS, until)))) {
        const uint32_t *first = cursor->docs + cursor->at;
        size_t part = PDX_MIN(capacity - count, cursor->count - cursor->at);
        if (first[0] >= until)
            break;
        while (first[part - 1] >= until)
            part--;
        if (count == 0 && ordinal != NULL)
            *ordinal = pdx_cursor_ordinal(cursor);
        memcpy(docs + count, first, part * sizeof *docs);
        count += part;
        cursor->at += (uint32_t)part - 1;
        from = first[part - 1] + 1;
        if (cursor->at + 1 < cursor->count)
            break;
    }
    return count;
}

size_t pdx_cursor_scan(pdx_cursor *cursor, uint32_t *from, uint32_t until, uint32_t *docs,
                       size_t wanted, uint32_t *ordinal)
{
    PDX_ASSERT(cursor->count == 0);
    pdx_sink sink = {PDX_SINK_DOCS, *from, .limit = wanted};
    sink.numbers = docs;
    while (sink.count < wanted && sink.from < until && pdx_cursor_seek(cursor, sink.from, until)) {
        bool first = sink.count == 0;
        sink.until = PDX_MIN(until, cursor->skip_block.end_doc);
        if (!pdx_cursor_walk(cursor, &sink))
            return 0;
        if (first)
            *ordinal = sink.ordinal;
        sink.from = sink.until;
    }
    *from = cursor->resume = sink.from;
    return sink.count;
}
