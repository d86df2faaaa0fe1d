/* A batch calls the caller's source and sink directly, so it speaks the types of the public header.
 * src/api, which lies above it, shares these conversions. */
#ifndef PDX_QUERY_BATCH_PUBLIC_H
#define PDX_QUERY_BATCH_PUBLIC_H

#include "base/observer.h"
#include "base/span.h"
#include "io/fetch.h"
#include "pairdex.h"

static inline pairdex_text pdx_api_text(pdx_bytes bytes)
{
    return (pairdex_text){(const char *)bytes.data, bytes.size};
}

static inline pdx_bytes pdx_api_bytes(pairdex_text text)
{
    return (pdx_bytes){(const uint8_t *)text.data, text.size};
}

/* The blocks and the time of some work that began at `start_nanos`. */
static inline pairdex_result pdx_api_result(const pdx_io_counts *counts, uint64_t start_nanos)
{
    pairdex_result result = {
        .list_blocks = counts->needed[PDX_BLOCK_LIST],
        .vocabulary_blocks = counts->needed[PDX_BLOCK_TERMDICT],
        .name_blocks = counts->needed[PDX_BLOCK_NAME],
        .freq_blocks = counts->needed[PDX_BLOCK_FREQ],
        .position_blocks = counts->needed[PDX_BLOCK_POSITION],
        .text_blocks = counts->needed[PDX_BLOCK_TEXT],
        .read_blocks = counts->read_blocks,
        .reads = counts->reads,
        .read_bytes = counts->read_bytes,
        .micros = (double)(pdx_now_nanos() - start_nanos) / 1e3,
    };
    for (size_t kind = 0; kind < PDX_BLOCK_KINDS; kind++)
        result.blocks += counts->needed[kind];
    return result;
}

#endif
