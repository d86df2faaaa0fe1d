/* Finds the edits (edits.h) that make a posting's gaps from those of the posting before it. */
#ifndef PDX_CODEC_POSITIONS_EDIT_FINDER_H
#define PDX_CODEC_POSITIONS_EDIT_FINDER_H

#include "codec/positions/edits.h"

/* Consecutive gaps in memory. */
typedef struct pdx_gaps {
    const uint32_t *at;
    uint32_t count;
} pdx_gaps;

typedef struct pdx_edit {
    uint32_t keep, action;
    pdx_gaps literals; /* those that the action takes */
} pdx_edit;

enum { PDX_EDIT_HASH_BITS = 13 };

typedef struct pdx_edit_finder {
    void (*emit)(void *context, pdx_edit edit); /* receives the edits in order */
    void *context;
    uint32_t keep; /* the gaps that have been copied since the last edit */
    /* For the hash of four gaps, where the earlier posting has them. */
    uint16_t places[1 << PDX_EDIT_HASH_BITS];
} pdx_edit_finder;

/* Neither posting has more than PDX_MOST_COPIED gaps, and `before` may have none. */
void pdx_find_edits(pdx_edit_finder *finder, pdx_gaps before, pdx_gaps now);

/* About how many bits these gaps take as literals, and an edit with its literals. */
uint32_t pdx_gaps_bits(pdx_gaps gaps);
uint32_t pdx_edit_bits(pdx_edit edit);

#endif
