/* Merges segments by streaming their live documents and postings into a segment writer, just as a
 * build would. Only neighbours are merged, so documents keep their order.
 *
 * After an addition, segments are merged by size, in the manner of a log-structured merge tree. The
 * invariant is that each segment that may be merged weighs more than a third of all those after it.
 * With additions of weight 1, the segments go 1, then 1 1, then 1 1 1, and with the fourth
 * become 4. */
#include "index/writer/merge.h"

#include <sys/resource.h>

#include "index/segment/live_postings.h"
#include "index/writer/copy_documents.h"

/* The standard streams, the lock, the output, temporary files and a few of the caller's. */
enum { OTHER_DESCRIPTORS = 20, MOST_FAN_IN = 256 };

static bool copy_lists(pdx_transaction *txn, size_t from, size_t until, pdx_segment_writer *writer,
                       pdx_error *err)
{
    const pdx_observer *observer = &txn->resources.observer;
    pdx_segments sources;
    pdx_postings *postings = NULL;
    bool ok = pdx_segments_open(&sources, &txn->manifest, from, until, PDX_OPEN_ALL | PDX_OPEN_SCAN,
                                pdx_budget_segment(txn->resources.memory_bytes).merge_sources, err);
    if (ok)
        postings = pdx_live_postings_open(&sources, observer, "merge", err);
    ok = postings != NULL && pdx_segment_writer_lists(writer, postings, txn->path, err);
    pdx_live_postings_close(postings);
    pdx_segments_close(&sources);
    return ok;
}

static bool merge_group(pdx_transaction *txn, size_t from, size_t until, pdx_error *err)
{
    pdx_segment_record record;
    pdx_segment_writer *writer = pdx_segment_writer_create(txn, false, err);
    bool ok = writer != NULL && pdx_copy_documents(txn, from, until, writer, err) &&
              copy_lists(txn, from, until, writer, err) &&
              pdx_segment_writer_finish(writer, &record, err);
    pdx_segment_writer_free(writer);
    return ok && pdx_transaction_splice(txn, from, until, &record, err);
}

/* The most segments that the limit on open files lets one merge read. */
static size_t descriptor_fan_in(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur < OTHER_DESCRIPTORS + 2)
        return 2;
    return PDX_MIN(limit.rlim_cur - OTHER_DESCRIPTORS, (rlim_t)MOST_FAN_IN);
}

/* The end of the largest group from `from` on that can be open at once. */
static size_t group_end(const pdx_transaction *txn, size_t from)
{
    const pdx_manifest *manifest = &txn->manifest;
    size_t most = PDX_MIN(manifest->segment_count, from + descriptor_fan_in());
    double left_bytes =
        (double)pdx_share_bytes(pdx_budget_segment(txn->resources.memory_bytes).merge_sources);
    for (size_t i = from; i < most; i++) {
        const pdx_segment_record *record = &manifest->segments[i];
        left_bytes -= (double)(pdx_segment_estimate_bytes(record, PDX_OPEN_ALL) +
                               pdx_live_postings_bytes(record));
        if (left_bytes < 0 && i >= from + 2)
            return i;
    }
    return most;
}

static uint64_t live_documents(const pdx_manifest *manifest, size_t from)
{
    uint64_t documents = 0;
    for (size_t i = from; i < manifest->segment_count; i++)
        documents += pdx_live_documents(&manifest->segments[i]);
    return documents;
}

bool pdx_merge_segments(pdx_transaction *txn, size_t from, pdx_error *err)
{
    const pdx_manifest *manifest = &txn->manifest;
    if (live_documents(manifest, from) > PDX_MAX_SEGMENT_DOCUMENTS)
        return pdx_fail(err, PDX_ERR_LIMIT, "%s: too many documents to merge (the limit is %u)",
                        txn->path, PDX_MAX_SEGMENT_DOCUMENTS);
    if (!pdx_transaction_admits(txn, live_documents(manifest, from), err))
        return false;
    for (bool last = from == manifest->segment_count; !last; txn->counts.merge_passes++) {
        last = group_end(txn, from) == manifest->segment_count;
        for (size_t at = from; at + !last < manifest->segment_count; at++)
            if (!merge_group(txn, at, group_end(txn, at), err))
                return false;
    }
    return true;
}

/* About the work of rewriting a segment: its postings and documents, less the share that is
 * deleted. */
static double weight(const pdx_segment_record *record)
{
    return (double)(record->lists.postings + record->head.documents) *
           (double)pdx_live_documents(record) / (double)record->head.documents;
}

bool pdx_merge_tiers(pdx_transaction *txn, pdx_error *err)
{
    const pdx_manifest *manifest = &txn->manifest;
    size_t from = manifest->segment_count;
    double after = 0;
    for (size_t i = from; i-- > 0 && !manifest->segments[i].head.pinned &&
                          live_documents(manifest, i) <= PDX_MAX_SEGMENT_DOCUMENTS;) {
        if (3 * weight(&manifest->segments[i]) <= after)
            from = i;
        after += weight(&manifest->segments[i]);
    }
    return pdx_merge_segments(txn, from, err);
}
