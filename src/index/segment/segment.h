/* An open segment: an immutable file of lists, terms and ids, and its deletions. Threads share it;
 * whatever is not resident comes through the caller's pdx_fetch, and is counted there. */
#ifndef PDX_INDEX_SEGMENT_SEGMENT_H
#define PDX_INDEX_SEGMENT_SEGMENT_H

#include "base/budget.h"
#include "codec/cursor/lists.h"
#include "index/docnames/docnames.h"
#include "index/docnames/name_order.h"
#include "index/ids/id_table.h"
#include "index/segment/deletions.h"
#include "index/store/text_store.h"
#include "index/termdict/termdict.h"

/* What to open, and how. */
enum {
    PDX_OPEN_NAMES = 1, /* the document names, the deletions, and any stored text and id table */
    PDX_OPEN_TERMS = 2, /* the term dictionary */
    PDX_OPEN_LISTS = 4, /* the rule dictionary and codes that lists are decoded with */
    PDX_OPEN_ALL = 7,
    PDX_OPEN_DIRECT = 8, /* bypass the page cache, if the file system allows */
    PDX_OPEN_SCAN = 16,  /* it will be read from start to end, so the kernel may read ahead */
};

/* Closing a zeroed one is harmless. */
typedef struct pdx_segment {
    pdx_segment_record record; /* what the manifest says of it */
    uint32_t documents;        /* how many it has, deleted ones included */
    pdx_index_options index_options;
    uint64_t first_document; /* set by pdx_segments_open: the documents of the segments before it */
    pdx_block_file *file;
    pdx_freq_store freq_store; /* frequencies, positions and lengths; zero if there are none */
    pdx_docnames names;        /* maps docids to document names */
    uint64_t *deleted;         /* a bit for each docid, set if it is deleted; NULL if none is */
    pdx_termdict termdict;     /* maps terms to their lists */
    pdx_lists *lists;          /* what a cursor needs to decode those */
    pdx_text_store *text;      /* maps places to stored text; NULL without --store */
    pdx_id_table *ids;         /* maps document names to docids; likewise */
} pdx_segment;

bool pdx_segment_open(pdx_segment *segment, const pdx_index_settings *settings,
                      const pdx_segment_record *record, unsigned how, pdx_error *err);
void pdx_segment_close(pdx_segment *segment);
size_t pdx_segment_resident_bytes(const pdx_segment *segment);
/* What its text and id table keep resident once they are used, which the above leaves out. */
uint64_t pdx_segment_text_bytes(const pdx_segment_record *record);
/* About the most that opening makes resident. */
uint64_t pdx_segment_estimate_bytes(const pdx_segment_record *record, unsigned how);

/* Consecutive segments of a manifest. Closing a zeroed one is harmless. */
typedef struct pdx_segments {
    pdx_segment *at;
    size_t count;
    uint64_t live_documents, live_length; /* those not deleted, and the sum of their lengths */
    /* Each field's totals among the live documents. See pdx_segments_count_empty for format 1. */
    pdx_field_totals fields[PDX_MAX_FIELDS];
    size_t text_bytes; /* what their text and id tables keep resident, if they are to be used */
} pdx_segments;

/* What they keep resident must fit `share`; an error names the cap that would do. */
bool pdx_segments_open(pdx_segments *segments, const pdx_manifest *manifest, size_t from,
                       size_t until, unsigned how, pdx_share share, pdx_error *err);
void pdx_segments_close(pdx_segments *segments);
size_t pdx_segments_resident_bytes(const pdx_segments *segments);
/* Fails, naming the cap that would do, unless the share holds so much of the index at `path`. */
bool pdx_resident_fits(const char *path, uint64_t size_bytes, pdx_share share, pdx_error *err);

static inline pdx_name_order pdx_segment_name_order(const pdx_segment *segment, pdx_fetch *fetch)
{
    return (pdx_name_order){
        {fetch, segment->file, segment->record.names.order, .kind = PDX_BLOCK_NAME},
        segment->documents};
}

/* What a scan of the documents takes because of a name order, and so 0 without one. */
size_t pdx_name_scan_bytes(const pdx_segment_record *record);

#endif
