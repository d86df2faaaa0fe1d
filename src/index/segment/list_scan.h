/* Reads a segment's lists whole, one frequency block of postings at a time, and checks them as it
 * goes. */
#ifndef PDX_INDEX_SEGMENT_LIST_SCAN_H
#define PDX_INDEX_SEGMENT_LIST_SCAN_H

#include "codec/cursor/cursor.h"
#include "codec/positions/position_cursor.h"
#include "index/segment/segment.h"

/* Failures go to the pdx_error given at opening. Closing a zeroed one is harmless. */
typedef struct pdx_list_scan {
    /* The postings last read. In an index without frequencies, `freqs` is all 0. */
    uint32_t docs[PDX_FREQ_BLOCK_POSTINGS], freqs[PDX_FREQ_BLOCK_POSTINGS];
    uint32_t count;         /* how many they are */
    uint32_t first_ordinal; /* how many postings of the list come before them */

    const pdx_segment *segment;
    pdx_fetch *fetch;              /* reads the blocks */
    pdx_error *err;                /* receives every failure */
    pdx_cursor *cursor;            /* decodes the docids */
    pdx_freq_cursor freq_cursor;   /* decodes the frequencies */
    pdx_position_cursor positions; /* for callers to read the positions from */
    uint32_t *room;                /* the working space of `positions`, once it needs any */
    const pdx_term_info *info;     /* the entry of the current list */
    uint64_t occurrences;          /* the sum of its frequencies so far */
} pdx_list_scan;

/* What a scan holds and pins. */
#define PDX_LIST_SCAN_BYTES (512 * (size_t)1024)

bool pdx_list_scan_open(pdx_list_scan *scan, const pdx_segment *segment, pdx_fetch *fetch,
                        pdx_error *err);
void pdx_list_scan_close(pdx_list_scan *scan);
/* `info` stays valid while its list is read. */
void pdx_list_scan_start(pdx_list_scan *scan, const pdx_term_info *info);
/* False at the list's end, and on failure. */
bool pdx_list_scan_next(pdx_list_scan *scan);
/* Reports damage in the current list, and yields false. */
bool pdx_list_scan_damaged(const pdx_list_scan *scan, const char *cause);

#endif
