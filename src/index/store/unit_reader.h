/* Reads units by their keys, and gives them in the plain form. */
#ifndef PDX_INDEX_STORE_UNIT_READER_H
#define PDX_INDEX_STORE_UNIT_READER_H

#include "index/store/frame_reader.h"

enum { PDX_UNIT_SLACK_BYTES = 64 }; /* so many bytes after a unit may be read */

/* A place in a decoded frame. */
typedef struct pdx_unit_cursor {
    uint64_t key; /* that of the unit */
    size_t at;    /* that starts here */
} pdx_unit_cursor;

typedef struct pdx_decoded_frame {
    uint32_t file_id; /* of the store that it came from, or 0 if it holds nothing */
    uint64_t offset;  /* where it lies among that store's frames */
    size_t size_bytes;
    pdx_unit_cursor cursors[2]; /* at the last unit read for its own sake, and the last base */
    uint8_t bytes[PDX_FRAME_BYTES + PDX_UNIT_SLACK_BYTES];
} pdx_decoded_frame;

/* It starts zeroed but for the first three members. */
typedef struct pdx_unit_reader {
    pdx_fetch *fetch;
    ZSTD_DCtx *zstd;
    bool scanning;               /* see pdx_text_find_frame */
    pdx_decoded_frame *newest;   /* of the next two, the one that was used last */
    pdx_decoded_frame frames[2]; /* enough for a unit and its base */
    /* A frame before it is decoded, and then a unit that was a delta. */
    uint8_t scratch[PDX_PACKED_FRAME_BYTES + PDX_UNIT_SLACK_BYTES];
} pdx_unit_reader;

typedef struct pdx_read_unit {
    pdx_bytes bytes; /* valid until the next call */
    bool ends_document;
    uint64_t frame_offset; /* for pdx_text_damaged */
} pdx_read_unit;

bool pdx_unit_reader_get(pdx_unit_reader *reader, const pdx_text_store *store, uint64_t key,
                         pdx_read_unit *unit, pdx_error *err);
/* Makes the next call fetch and decode all that it needs. */
void pdx_unit_reader_forget(pdx_unit_reader *reader);

#endif
