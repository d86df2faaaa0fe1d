/* Parquet's codes for integers (parquet-format, Encodings.md), decoded one value at a time from a
 * window. Each function returns false if the bytes end or break the code; the error is set only if
 * reading them failed. */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_INTEGERS_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_INTEGERS_H

#include "base/bytes.h"
#include "input/stream/window.h"

enum {
    PDX_PACKED_VALUES = 8,     /* bit-packed values come in eights, which fill whole bytes */
    PDX_MOST_MINIBLOCKS = 256, /* in a block of deltas; writers use 4 or 8 */
};

bool pdx_take_varint(pdx_window *in, uint64_t *value, pdx_error *err);
/* A varint of 0, -1, 1, -2 ... as 0, 1, 2, 3 ...; the result is in two's complement. */
bool pdx_take_zigzag(pdx_window *in, uint64_t *value, pdx_error *err);

/* Four bytes, the lowest first. */
static inline bool pdx_take_length(pdx_window *in, uint32_t *value, pdx_error *err)
{
    if (!pdx_window_need(in, sizeof *value, err))
        return false;
    *value = pdx_load32(in->at);
    in->at += sizeof *value;
    return true;
}

/* The hybrid of run-length coding and bit packing, for levels and dictionary indices. Starts zeroed
 * but for the first two members. */
typedef struct pdx_hybrid {
    pdx_window *in;
    unsigned width;                     /* of a value, in bits; from 0 to 32 */
    bool packed;                        /* the current run is bit-packed, and not one value */
    uint64_t left;                      /* the values that it still has */
    uint64_t values[PDX_PACKED_VALUES]; /* its current eight, or first its one value */
} pdx_hybrid;

/* The slow path of pdx_hybrid_next. */
bool pdx_hybrid_decode(pdx_hybrid *code, uint32_t *value, pdx_error *err);

static inline bool pdx_hybrid_next(pdx_hybrid *code, uint32_t *value, pdx_error *err)
{
    if (code->packed || code->left == 0)
        return pdx_hybrid_decode(code, value, err);
    code->left--;
    *value = (uint32_t)code->values[0];
    return true;
}

/* DELTA_BINARY_PACKED. Sums wrap around, so the low half of a result is right for 32-bit values. */
typedef struct pdx_deltas {
    pdx_window *in;
    uint64_t count, taken;               /* all values, and those that have been decoded */
    uint64_t miniblocks;                 /* in a block */
    uint64_t miniblock_values;           /* in each of those */
    uint64_t value;                      /* the last one decoded; at first, the first */
    uint64_t least_delta;                /* of the current block; the others are relative to it */
    uint64_t miniblock;                  /* the current one's place in its block */
    uint64_t left;                       /* the deltas that it still has, padding included */
    uint64_t deltas[PDX_PACKED_VALUES];  /* its current eight */
    uint8_t widths[PDX_MOST_MINIBLOCKS]; /* the bits of a delta in each miniblock of the block */
} pdx_deltas;

/* Reads the header. */
bool pdx_deltas_begin(pdx_deltas *code, pdx_window *in, pdx_error *err);
bool pdx_deltas_next(pdx_deltas *code, uint64_t *value, pdx_error *err);
/* After the last value, moves the window past the padding. */
bool pdx_deltas_end(pdx_deltas *code, pdx_error *err);

#endif
