/* A batch calls the caller's source and sink directly, so it speaks the types of the public header.
 * src/api, which lies above it, shares this conversion. */
#ifndef PDX_QUERY_BATCH_PUBLIC_H
#define PDX_QUERY_BATCH_PUBLIC_H

#include "base/span.h"
#include "pairdex.h"

static inline pairdex_text pdx_api_text(pdx_bytes bytes)
{
    return (pairdex_text){(const char *)bytes.data, bytes.size};
}

#endif
