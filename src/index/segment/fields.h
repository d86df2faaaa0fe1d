/* The statistics of an index's fields, which stay exact under deletions. An index without --fields
 * has the single field 0. Names and stored terms are in postings/field_names.h, and a segment's
 * lengths in codec/positions/freq_store.h. */
#ifndef PDX_INDEX_SEGMENT_FIELDS_H
#define PDX_INDEX_SEGMENT_FIELDS_H

#include "index/segment/segment.h"

/* Adds the lengths of the documents in the bitmap `doomed`, none of which is deleted yet, to what
 * `record` says of the deleted ones. */
bool pdx_count_deleted_lengths(const pdx_segment *segment, const uint64_t *doomed,
                               pdx_segment_record *record, pdx_error *err);

/* Works out the statistics of each field of a segment from its lengths: for all its documents, and
 * for the live ones. Its deletions must be open. */
bool pdx_measure_fields(const pdx_segment *segment, pdx_field_totals all[PDX_MAX_FIELDS],
                        pdx_field_totals live[PDX_MAX_FIELDS], pdx_error *err);

/* Format 1 does not record which documents are empty. This finds out, and corrects the `fields` of
 * the segments. It reads nothing if none is of that format. */
bool pdx_segments_count_empty(pdx_segments *segments, pdx_error *err);

#endif
