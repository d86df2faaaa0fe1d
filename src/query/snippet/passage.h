/* Chooses the passage of a window that best covers a query. */
#ifndef PDX_QUERY_SNIPPET_PASSAGE_H
#define PDX_QUERY_SNIPPET_PASSAGE_H

#include "query/snippet/spots.h"

enum { PDX_SNIPPET_CHARACTERS = 200 }; /* no passage has more */

typedef struct pdx_passage {
    uint32_t from, until; /* its characters, of those that the window shows */
    double coverage;      /* the weights of the aspects in it, each counted once */
    uint32_t aspects;     /* how many those are */
    uint32_t spots;       /* how often they match in it */
} pdx_passage;

/* Without a spot that the window owns, it gives the window's opening. The offsets of the spots
 * become those of shown characters. */
pdx_passage pdx_passage_choose(pdx_spots *spots, pdx_wanted *wanted, const pdx_shown_text *shown,
                               const pdx_text_window *window);
/* For passages of any two windows. Of equals, neither is better. */
bool pdx_passage_is_better(const pdx_passage *a, const pdx_passage *b);
/* Whether it has much the length of a snippet, as a title has not. */
bool pdx_passage_is_full(const pdx_passage *passage);

#endif
