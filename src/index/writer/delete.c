/* An index has no map from document names to docids, so deleting is a hash join: the ids to delete
 * go into a set, and one scan of the segments' names looks each up in it. If there are more ids
 * than the set holds, it is filled and scanned for several times. */
#include "index/writer/delete.h"

#include "base/memory.h"
#include "base/threads.h"
#include "index/segment/totals.h"
#include "index/writer/id_set.h"
#include "index/writer/pending_deletes.h"
#include "input/queries/query_file.h"

/* The number of ids in a file is unknown, so the set starts with room for so many. Once they have
 * filled it, it is replaced by one of full size. */
enum { FIRST_IDS = 1 << 16 };

typedef struct deleter {
    pdx_pending_deletes pending; /* the documents found so far */
    pdx_id_set set;              /* the ids that the next scan looks for */
    size_t until;                /* only the segments before this one are deleted from */
    size_t set_bytes;            /* the most memory for the set */
    uint64_t unknown_ids;        /* the ids that no document had */
} deleter;

static bool delete_if_listed(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                             pdx_error *err)
{
    (void)length;
    deleter *run = context;
    return !pdx_id_set_find(&run->set, pdx_id_set_key(&run->set, id)) ||
           pdx_pending_deletes_add(&run->pending, run->pending.scanned, doc, err);
}

/* Scans for the ids in the set, and empties it. */
static bool delete_listed(deleter *run, pdx_error *err)
{
    bool ok = run->set.count == 0 ||
              pdx_pending_deletes_scan(&run->pending, 0, run->until, delete_if_listed, run, err);
    run->unknown_ids += run->set.count - run->set.found;
    pdx_id_set_close(&run->set);
    return ok;
}

/* Adds an id to the set, after a scan if that is full. */
static bool list_id(void *context, uint32_t doc, pdx_bytes id, uint32_t length, pdx_error *err)
{
    (void)doc;
    (void)length;
    deleter *run = context;
    if (run->set.count == run->set.capacity &&
        !(delete_listed(run, err) && pdx_id_set_open(&run->set, UINT64_MAX, run->set_bytes, err)))
        return false;
    (void)pdx_id_set_add(&run->set, pdx_id_set_key(&run->set, id));
    return true;
}

static bool begin(deleter *run, pdx_transaction *txn, size_t until, uint64_t ids, pdx_error *err)
{
    *run = (deleter){.until = until,
                     .set_bytes = pdx_budget_update(txn->resources.memory_bytes).id_set_bytes};
    return pdx_pending_deletes_open(&run->pending, txn, err) &&
           pdx_id_set_open(&run->set, ids, run->set_bytes, err);
}

static bool end(deleter *run, bool ok, pdx_error *err)
{
    ok = ok && delete_listed(run, err) && pdx_pending_deletes_apply(&run->pending, err);
    pdx_id_set_close(&run->set);
    pdx_pending_deletes_close(&run->pending);
    return ok;
}

static bool list_file(deleter *run, const char *path, const pdx_resources *resources,
                      pdx_error *err)
{
    pdx_bytes id = {0};
    pdx_id_file *file =
        pdx_id_file_open(path, NULL, pdx_budget_update(resources->memory_bytes).id_file_bytes,
                         &resources->observer, err);
    if (file == NULL)
        return false;
    while (pdx_id_file_next(file, &id, err) && id.data != NULL && list_id(run, 0, id, 0, err))
        continue;
    pdx_id_file_close(file);
    return !pdx_failed(err);
}

bool pdx_delete_ids(pdx_transaction *txn, const char *const *ids, size_t id_count,
                    const char *id_path, pdx_error *err)
{
    deleter run;
    bool ok = begin(&run, txn, txn->manifest.segment_count,
                    id_count + (id_path != NULL ? FIRST_IDS : 0), err);
    for (size_t i = 0; ok && i < id_count; i++)
        ok = list_id(&run, 0, (pdx_bytes){(const uint8_t *)ids[i], strlen(ids[i])}, 0, err);
    ok = end(&run, ok && (id_path == NULL || list_file(&run, id_path, &txn->resources, err)), err);
    txn->counts.deleted = run.pending.count;
    txn->counts.unknown_ids = run.unknown_ids;
    return ok;
}

/* The commit must count the new terms, which takes as long as scanning the ids. So a second thread
 * does it meanwhile, in a copy of the manifest. */
typedef struct replacer {
    deleter ids;       /* the work of the first thread */
    pdx_manifest copy; /* where the second counts */
    bool counted;      /* whether it succeeded; if not, the commit counts with more memory */
} replacer;

static bool find_or_count(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)thread;
    replacer *run = context;
    const pdx_transaction *txn = run->ids.pending.txn;
    pdx_error failure = {0};
    if (item == 0)
        return pdx_pending_deletes_scan(&run->ids.pending, run->ids.until,
                                        txn->manifest.segment_count, list_id, &run->ids, err) &&
               delete_listed(&run->ids, err);
    run->counted = pdx_count_new_terms(&run->copy, txn->counted_segments,
                                       pdx_budget_update(txn->resources.memory_bytes).early_terms,
                                       NULL, &failure);
    return true;
}

bool pdx_delete_replaced(pdx_transaction *txn, size_t from, pdx_error *err)
{
    pdx_manifest *manifest = &txn->manifest;
    size_t size_bytes = manifest->segment_count * sizeof *manifest->segments;
    unsigned threads = PDX_MIN(txn->resources.threads, 2U);
    replacer run = {.copy = *manifest};
    run.copy.segments = pdx_alloc(size_bytes, err);
    if (run.copy.segments == NULL)
        return false;
    memcpy(run.copy.segments, manifest->segments, size_bytes);
    bool ok = begin(&run.ids, txn, from, txn->counts.added, err) &&
              pdx_parallel_for(threads, threads, find_or_count, &run, err);
    if (run.counted) {
        memcpy(manifest->segments, run.copy.segments, size_bytes);
        txn->counted_segments = manifest->segment_count;
    }
    pdx_free(run.copy.segments);
    ok = end(&run.ids, ok, err);
    txn->counts.replaced = run.ids.pending.count;
    return ok;
}
