/* One value of a document: a JSON string or number, a cell, a paragraph of markup, or a vector. */
#ifndef PDX_INPUT_FIELD_SPAN_H
#define PDX_INPUT_FIELD_SPAN_H

#include "base/span.h"

enum {
    PDX_MAX_SPAN_NAME_BYTES = 255,
    /* These stand in place of a field's number. */
    PDX_SPAN_STORED = 0xFFFE, /* the text is kept and not indexed */
    PDX_SPAN_VECTOR = 0xFFFF, /* the bytes are no text, but whole entries (input/vector_entry.h) */
};

typedef struct pdx_field_span {
    /* Of its field: 1 to PDX_MAX_SPAN_NAME_BYTES bytes of UTF-8, and "text" if it has none. It
     * lasts until the reader is closed. Spans with the same name have the same `field`. */
    pdx_bytes name;
    pdx_bytes text; /* lies in the piece's text, and may be empty */
    uint32_t field; /* its place in --fields from 0, or 0 without that option, or see above */
    bool continues; /* it is cut, perhaps inside a token, and goes on in the next piece */
    bool resumes;   /* it is the rest of the span that was cut at the end of the piece before */
    /* It is stored as a further part of the value before it: it resumes that, or it is the next
     * cell of a TSV line without a header, and then begins with its tab. */
    bool joined;
} pdx_field_span;

#endif
