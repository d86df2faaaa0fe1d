/* The Common Index File Format: protocol-buffer messages, each after its size. A header comes
 * first, then the lists, then the documents. */
#ifndef PDX_EXCHANGE_CIFF_H
#define PDX_EXCHANGE_CIFF_H

#include "postings/postings.h"

/* Whether the bytes begin like a CIFF header. */
bool pdx_is_ciff(pdx_bytes head);

enum { PDX_WIRE_VARINT = 0, PDX_WIRE_FIXED64 = 1, PDX_WIRE_SIZED = 2, PDX_WIRE_FIXED32 = 5 };

/* A tag is a field's number and its wire type. */
enum {
    PDX_CIFF_VERSION = 1 << 3,
    PDX_CIFF_LISTS = 2 << 3,
    PDX_CIFF_DOCUMENTS = 3 << 3,
    PDX_CIFF_TOTAL_LISTS = 4 << 3,
    PDX_CIFF_TOTAL_DOCUMENTS = 5 << 3,
    PDX_CIFF_TOTAL_LENGTH = 6 << 3,
    PDX_CIFF_MEAN_LENGTH = 7 << 3 | PDX_WIRE_FIXED64,
    PDX_CIFF_DESCRIPTION = 8 << 3 | PDX_WIRE_SIZED,

    PDX_CIFF_TERM = 1 << 3 | PDX_WIRE_SIZED,
    PDX_CIFF_DF = 2 << 3,
    PDX_CIFF_CF = 3 << 3,
    PDX_CIFF_POSTING = 4 << 3 | PDX_WIRE_SIZED,

    PDX_CIFF_GAP = 1 << 3,
    PDX_CIFF_FREQ = 2 << 3,

    PDX_CIFF_NUMBER = 1 << 3,
    PDX_CIFF_ID = 2 << 3 | PDX_WIRE_SIZED,
    PDX_CIFF_LENGTH = 3 << 3,
};

#endif
