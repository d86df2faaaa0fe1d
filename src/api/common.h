/* What the public functions share: errors, growing structures and the runtime's defaults. */
#ifndef PDX_API_COMMON_H
#define PDX_API_COMMON_H

#include "index/segment/index.h"
#include "index/writer/transaction.h"
#include "query/batch/equipment.h"
#include "query/batch/public.h"

struct pairdex_index {
    pdx_index index;                  /* the snapshot that was opened */
    pdx_resources resources;          /* what its searches may use */
    bool wants_direct;                /* direct I/O was asked for, so a refusal deserves a notice */
    bool has_bounds;                  /* the score bounds are resident, or are known not to fit */
    bool has_text;                    /* what reading stored text makes resident is counted */
    pdx_equipment *_Atomic equipment; /* what the last search left for the next, or NULL */
};

bool pdx_api_resources(const pairdex_runtime *given, pdx_resources *resources, pdx_error *err);
/* Copies a caller's structure, or NULL, into one of this release's size, the rest zero. It refuses
 * a struct_size of 0, and members of a later release that are set. */
bool pdx_api_take(void *to, size_t size_bytes, const void *given, pdx_error *err);
/* Copies as much of a report as the caller's structure, unless NULL, has room for. */
void pdx_api_give(void *to, const void *report, size_t size_bytes);
/* Before the first use of stored text, which `purpose` names in an error. */
bool pdx_api_use_text(pairdex_index *open, const char *purpose, pdx_error *err);
/* Hands over the outcome, and returns whether it was success. */
bool pdx_api_return(const pdx_error *err, pairdex_error *error);

#endif
