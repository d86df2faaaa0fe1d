/* Sorts the names of a directory: in memory, or through a temporary file if they are many. */
#ifndef PDX_INPUT_STREAM_LISTING_H
#define PDX_INPUT_STREAM_LISTING_H

#include <limits.h>

#include "input/stream/record_text.h"

/* With a slash and a NUL. */
enum { PDX_LISTED_NAME_BYTES = NAME_MAX + 2 };

/* Starts zeroed but for the first two members. */
typedef struct pdx_listing {
    pdx_spill *spill;
    size_t most_bytes; /* of names in memory */
    pdx_buffer names;  /* each ends in a NUL */
    size_t count, next;
    pdx_buffer runs; /* a heap of those in the temporary file */
} pdx_listing;

bool pdx_listing_add(pdx_listing *listing, const char *name, pdx_error *err);
bool pdx_listing_sort(pdx_listing *listing, pdx_error *err);
/* After sorting: the next name in byte order, or an empty one at the end. */
bool pdx_listing_next(pdx_listing *listing, char name[PDX_LISTED_NAME_BYTES], pdx_error *err);
void pdx_listing_free(pdx_listing *listing);

#endif
