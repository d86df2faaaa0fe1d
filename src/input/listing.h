/* Sorts the names of a directory: in memory, or through a temporary file if they are many. */
#ifndef PDX_INPUT_LISTING_H
#define PDX_INPUT_LISTING_H

#include <limits.h>

#include "input/stream/record_text.h"

/* Room for a name, the slash that marks a directory, and a NUL. */
enum { PDX_LISTED_NAME_BYTES = NAME_MAX + 2 };

/* Starts zeroed but for the first two members. Add all names, sort, and then take them. */
typedef struct pdx_listing {
    pdx_spill *spill;  /* the temporary file, which the listings of a walk share */
    size_t most_bytes; /* the memory for names, beyond which they go to that file */
    pdx_buffer names;  /* the names in memory, each ended by a NUL */
    size_t count;      /* how many names that buffer holds */
    size_t next;       /* after sorting, the offset in `names` of the next one to hand out */
    pdx_buffer runs;   /* the sorted runs in the file; after sorting, a heap */
} pdx_listing;

bool pdx_listing_add(pdx_listing *listing, const char *name, pdx_error *err);
bool pdx_listing_sort(pdx_listing *listing, pdx_error *err);
/* After sorting: the next name in byte order, or an empty one at the end. */
bool pdx_listing_next(pdx_listing *listing, char name[PDX_LISTED_NAME_BYTES], pdx_error *err);
void pdx_listing_free(pdx_listing *listing);

#endif
