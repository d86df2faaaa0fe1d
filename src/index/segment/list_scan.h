/* Reads a segment's lists whole, a group of postings at a time, and checks them as it goes. */
#ifndef PDX_INDEX_SEGMENT_LIST_SCAN_H
#define PDX_INDEX_SEGMENT_LIST_SCAN_H

#include "codec/cursor/cursor.h"
#include "codec/positions/freq_cursor.h"
#include "index/segment/segment.h"

/* Failures go to the pdx_error given at opening. Closing a zeroed one is harmless. */
typedef struct pdx_list_scan {
    /* The group last read. Without frequencies they are all 0. */
    uint32_t docs[PDX_FREQ_BLOCK_POSTINGS], freqs[PDX_FREQ_BLOCK_POSTINGS];
    uint32_t count, first_ordinal;

    const pdx_segment *segment;
    pdx_fetch *fetch;
    pdx_error *err;
    pdx_cursor *cursor;
    pdx_freq_cursor details;
    const pdx_term_info *info;
    uint64_t occurrences;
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
