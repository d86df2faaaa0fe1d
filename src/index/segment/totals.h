/* What an index holds in all, from its manifest. */
#ifndef PDX_INDEX_SEGMENT_TOTALS_H
#define PDX_INDEX_SEGMENT_TOTALS_H

#include "base/budget.h"
#include "index/segment/manifest.h"

/* Terms and postings of deleted documents count until they are merged away. */
typedef struct pdx_totals {
    uint64_t documents, deleted_documents; /* the live documents, and the others */
    uint64_t terms;                        /* the distinct terms */
    uint64_t tokens;                       /* the sum of the live documents' lengths */
    pdx_list_summary lists;                /* sums, but the greatest heights and rounds */
    /* In whole blocks. `list_bytes` has the rule dictionary, the directory and the inline lists,
     * which `termdict_bytes` lacks. */
    uint64_t list_bytes, termdict_bytes, name_bytes, freq_bytes, position_bytes, deletion_bytes;
    uint64_t text_bytes, id_table_bytes;
    uint64_t total_bytes;
    pdx_field_totals fields[PDX_MAX_FIELDS]; /* of the manifest's named fields, by their numbers */
    double bits_per_posting;
} pdx_totals;

/* The size of the blocks that a segment's document names take. */
uint64_t pdx_stored_name_bytes(const pdx_docnames_summary *names, uint64_t block_bytes);
pdx_totals pdx_totals_of(const pdx_manifest *manifest);
/* Sets `new_terms` of the segments from `from` on. */
bool pdx_count_new_terms(pdx_manifest *manifest, size_t from, pdx_share share,
                         const pdx_observer *observer, pdx_error *err);

#endif
