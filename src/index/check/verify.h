/* Checks an index: every block's checksum, and then whether what the blocks say is consistent. */
#ifndef PDX_INDEX_CHECK_VERIFY_H
#define PDX_INDEX_CHECK_VERIFY_H

#include "index/segment/segment.h"
#include "index/writer/transaction.h"

/* Each piece of damage goes to `damage`, which may be NULL. If there was any, the call fails with
 * PDX_ERR_CORRUPT. */
bool pdx_index_verify(const char *path, const pdx_resources *resources,
                      void (*damage)(void *context, const char *message), void *context,
                      pdx_error *err);

/* The second part, for a segment that is open whole. It stops at the first fault. */
bool pdx_segment_verify(const pdx_segment *segment, const pdx_observer *observer, pdx_error *err);

#endif
