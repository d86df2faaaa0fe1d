/* Finds a document by its id, and its stored text, in an index that was built with --store. Every
 * block comes through the caller's fetch, and none stays pinned. */
#ifndef PDX_INDEX_SEGMENT_LOOKUP_H
#define PDX_INDEX_SEGMENT_LOOKUP_H

#include "index/segment/segment.h"
#include "index/store/text_reader.h"

/* Visits the live documents of one segment that have the id, the last in input order first. The
 * segment was opened with PDX_OPEN_NAMES. */
bool pdx_segment_find_id(const pdx_segment *segment, pdx_fetch *fetch, pdx_bytes id,
                         pdx_id_hit_fn *visit, void *context, pdx_error *err);

/* Where a document is. Its text comes from pdx_text_reader_seek(reader, segment->text, place). */
typedef struct pdx_found_document {
    const pdx_segment *segment; /* NULL if there is no such document */
    uint32_t doc;               /* its docid in that segment */
    uint32_t place;             /* that of its name and its text */
} pdx_found_document;

/* Finds the last live document that has the id. Returns false only on failure. */
bool pdx_find_document(const pdx_segments *segments, pdx_fetch *fetch, pdx_bytes id,
                       pdx_found_document *found, pdx_error *err);

/* Sets the reader at the start of the text of a docid. In a reordered segment that takes a block
 * of the name order too. `fetch` is the reader's. */
bool pdx_segment_seek_text(const pdx_segment *segment, pdx_fetch *fetch, pdx_text_reader *reader,
                           uint32_t doc, pdx_error *err);

#endif
