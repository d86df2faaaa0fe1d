/* Checks an index: every block's checksum, and then whether what the blocks say is consistent. */
#ifndef PDX_INDEX_CHECK_VERIFY_H
#define PDX_INDEX_CHECK_VERIFY_H

#include "base/resources.h"

/* Each piece of damage goes to `damage`, which may be NULL. If there was any, the call fails with
 * PDX_ERR_CORRUPT. */
bool pdx_index_verify(const char *path, const pdx_resources *resources,
                      void (*damage)(void *context, const char *message), void *context,
                      pdx_error *err);

#endif
