/* Checks that what a segment's blocks say is consistent, once their checksums are known right. */
#ifndef PDX_INDEX_CHECK_VERIFY_SEGMENT_H
#define PDX_INDEX_CHECK_VERIFY_SEGMENT_H

#include "index/segment/segment.h"

/* The segment was opened with PDX_OPEN_ALL. The check stops at the first fault. */
bool pdx_segment_verify(const pdx_segment *segment, const pdx_field_names *fields,
                        const pdx_observer *observer, pdx_error *err);

#endif
