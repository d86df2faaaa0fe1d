/* A batch calls the caller's source and sink directly, so it speaks the types of the public header.
 * src/api, which lies above it, shares these conversions. */
#ifndef PDX_QUERY_BATCH_PUBLIC_H
#define PDX_QUERY_BATCH_PUBLIC_H

#include "base/span.h"
#include "pairdex.h"

static inline pairdex_text pdx_api_text(pdx_bytes bytes)
{
    return (pairdex_text){(const char *)bytes.data, bytes.size};
}

static inline pdx_bytes pdx_api_bytes(pairdex_text text)
{
    return (pdx_bytes){(const uint8_t *)text.data, text.size};
}

#endif
