/* Reads a stream of postings ahead on a thread of its own, so that producing and consuming the
 * lists each have a core. */
#ifndef PDX_POSTINGS_READ_AHEAD_H
#define PDX_POSTINGS_READ_AHEAD_H

#include "postings/postings.h"

/* What `read` of a read_ahead must have room for. */
enum { PDX_READ_AHEAD_POSTINGS = 2048 };

/* It holds under 1 MiB. NULL without an error if no thread can be started. */
pdx_postings *pdx_read_ahead_open(pdx_postings *source, pdx_index_options index_options,
                                  pdx_error *err);
/* Stops the thread, wherever it is. */
void pdx_read_ahead_close(pdx_postings *postings);

#endif
