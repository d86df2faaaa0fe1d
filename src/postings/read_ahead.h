/* Reads a stream of postings ahead on a thread of its own, so that producing and consuming the
 * lists each have a core. */
#ifndef PDX_POSTINGS_READ_AHEAD_H
#define PDX_POSTINGS_READ_AHEAD_H

#include "postings/postings.h"

/* The least `capacity` that `read` of a read-ahead stream may be called with. */
enum { PDX_READ_AHEAD_POSTINGS = 2048 };

/* Returns a stream with the contents of `source`, which nothing else may use until that is closed.
 * It holds under 1 MiB. NULL without an error if no thread can be started. */
pdx_postings *pdx_read_ahead_open(pdx_postings *source, pdx_index_options index_options,
                                  pdx_error *err);
/* Stops the thread, wherever it is. */
void pdx_read_ahead_close(pdx_postings *postings);

#endif
