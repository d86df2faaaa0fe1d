/* A batch is a block of consecutive documents, as ids and valid UTF-8 text. The reader fills it,
 * and another thread analyzes it. */
#ifndef PDX_INPUT_BATCH_H
#define PDX_INPUT_BATCH_H

#include "input/field_span.h"
#include "input/formats/values.h"

enum { PDX_TEXT_SLACK_BYTES = 64 }; /* so many bytes after every text may be read */

/* A document, or a part of one that did not fit in the rest of a batch. */
typedef struct pdx_piece {
    pdx_bytes id;   /* 1 to PDX_MAX_ID_BYTES bytes, the same in every piece of a document */
    pdx_bytes text; /* valid UTF-8 but for a vector; possibly empty */
    /* The document goes on in the first piece of the next batch. The cut may lie inside a token. */
    bool continues;
    /* If the reader's options ask for them, the values that `text` holds, in order; there may be
     * none. Between two stands at most a space or a PDX_VALUE_SEPARATOR, so that without --fields
     * and without spans that are not indexed, `text` has the tokens that it has without spans. If
     * the piece continues, its last span may or may not. */
    uint32_t span_count;
    const pdx_field_span *spans;
} pdx_piece;

typedef struct pdx_batch pdx_batch;

/* A batch holds about `text_bytes` of text, which is raised to 128 KiB if less. */
pdx_batch *pdx_batch_create(size_t text_bytes, pdx_error *err);
void pdx_batch_free(pdx_batch *batch);
/* The most memory that a batch of this size makes resident. */
size_t pdx_batch_memory_bytes(size_t text_bytes);
/* The pieces in input order. They are valid until the batch is filled again. */
const pdx_piece *pdx_batch_pieces(const pdx_batch *batch, size_t *count);

/* For the reader. */

void pdx_batch_clear(pdx_batch *batch);
/* Adds as much of a document as fits, and returns whether that was all. If not, the batch is full,
 * and the next one takes what is left in `text`. Sets *repaired if a byte was not UTF-8. */
bool pdx_batch_add(pdx_batch *batch, pdx_bytes id, pdx_window *text, bool *repaired,
                   pdx_error *err);
/* Likewise for a document whose values were recorded. It takes only those from the text. */
bool pdx_batch_add_values(pdx_batch *batch, pdx_bytes id, pdx_window *text, pdx_values *values,
                          bool *repaired, pdx_error *err);

#endif
