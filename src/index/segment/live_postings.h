/* The postings of several segments as those of one: deleted documents are left out, and the others
 * are numbered from 0. A term may be left with no posting. */
#ifndef PDX_INDEX_SEGMENT_LIVE_POSTINGS_H
#define PDX_INDEX_SEGMENT_LIVE_POSTINGS_H

#include "index/segment/segment.h"

/* What the stream takes for a segment, beyond the open segment itself. */
uint64_t pdx_live_postings_bytes(const pdx_segment_record *record);
/* The segments hold at most PDX_MAX_SEGMENT_DOCUMENTS live documents. The observer
 * hears of `phase`. */
pdx_postings *pdx_live_postings_open(const pdx_segments *segments, const pdx_observer *observer,
                                     const char *phase, pdx_error *err);
void pdx_live_postings_close(pdx_postings *postings);

#endif
