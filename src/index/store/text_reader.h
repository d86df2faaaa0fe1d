/* Streams stored documents of any size, in parts:
 *
 *     pdx_text_reader_seek(reader, store, place, err);
 *     for (pdx_text_part part; pdx_text_reader_next(reader, &part, err);)
 *         ...
 *     return !pdx_failed(err);
 *
 * Blocks come through the caller's fetch, as PDX_BLOCK_TEXT, and none stays pinned between calls.
 */
#ifndef PDX_INDEX_STORE_TEXT_READER_H
#define PDX_INDEX_STORE_TEXT_READER_H

#include "base/memory.h"
#include "index/store/text_store.h"
#include "io/fetch.h"

/* The most that a reader takes. Over half is zstd's context. */
#define PDX_TEXT_READER_BYTES (320 * PDX_KIB)

/* A stretch of one value. It is valid until the reader's next call. */
typedef struct pdx_text_part {
    pdx_text_field field;
    pdx_bytes text;    /* valid UTF-8, cut between characters but maybe inside a token; it may be
                          empty, and 64 readable bytes follow it */
    bool starts_value; /* it is the first part of its value */
    bool starts_field; /* and that value is the first of its field, which will not come again */
} pdx_text_part;

/* One task's reader, for any number of stores. They and the fetch outlive it. */
typedef struct pdx_text_reader pdx_text_reader;

/* With `scanning` it is for a caller that takes most documents in order: it leaves the directory on
 * disk, and keeps its last frames decoded from one document to the next. Otherwise every document
 * fetches all its blocks, so that their count does not depend on what was read before. */
pdx_text_reader *pdx_text_reader_create(pdx_fetch *fetch, bool scanning, pdx_error *err);
void pdx_text_reader_free(pdx_text_reader *reader);

/* Goes to the start of a document. The one before need not have been read to its end. */
bool pdx_text_reader_seek(pdx_text_reader *reader, const pdx_text_store *store, uint32_t place,
                          pdx_error *err);
/* False at the end of the document, and on failure. */
bool pdx_text_reader_next(pdx_text_reader *reader, pdx_text_part *part, pdx_error *err);
/* Hints that this document will be read soon: see pdx_fetch_ahead. */
void pdx_text_reader_ahead(pdx_text_reader *reader, const pdx_text_store *store, uint32_t place);

#endif
