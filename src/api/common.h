/* What the public functions share: errors, growing structures and the runtime's defaults. */
#ifndef PDX_API_COMMON_H
#define PDX_API_COMMON_H

#include "index/segment/index.h"
#include "index/writer/transaction.h"
#include "query/batch/public.h"

bool pdx_api_resources(const pairdex_runtime *given, pdx_resources *resources, pdx_error *err);
/* Copies a caller's structure, or NULL, into one of this release's size, the rest zero. It refuses
 * a struct_size of 0, and members of a later release that are set. */
bool pdx_api_take(void *to, size_t size_bytes, const void *given, pdx_error *err);
/* Copies as much of a report as the caller's structure, unless NULL, has room for. */
void pdx_api_give(void *to, const void *report, size_t size_bytes);
/* Hands over the outcome, and returns whether it was success. */
bool pdx_api_return(const pdx_error *err, pairdex_error *error);

#endif
