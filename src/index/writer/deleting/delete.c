/* Finds the documents to delete in one of three ways, by the number of ids:
 *
 *     few, and the segment has an id table   each id is looked up there
 *     as many as a set in memory holds       one scan of the names looks each up in the set
 *     more                                   they are sorted on disk, and there is one scan
 * (id_join.h)
 *
 * The number is not known until the list ends. So ids start in a set and, while they are few, also
 * in a buffer with their bytes. */
#include "index/writer/deleting/delete.h"

#include "base/memory.h"
#include "base/threads.h"
#include "index/segment/lookup.h"
#include "index/segment/totals.h"
#include "index/writer/deleting/id_join.h"
#include "index/writer/deleting/id_set.h"
#include "input/queries/query_file.h"

enum {
    FIRST_IDS = 1 << 14,    /* the room for the ids of a file, before the set takes its full size */
    NAMES_PER_LOOKUP = 256, /* scanning so many names takes about as long as one look-up */
};

typedef struct deleter {
    pdx_pending_deletes pending; /* the documents found so far */
    size_t until;                /* only the segments before this one are deleted from */
    size_t memory_bytes;         /* half for the set, and the rest for `spelled` or the join */
    pdx_id_set set;              /* the ids, until the join takes over */
    bool set_is_largest;         /* it has all the memory that it may have */
    size_t most_spelled;         /* with more ids than this, no segment would look them up */
    pdx_buffer spelled;          /* until then each of them, after its size as a varint */
    pdx_id_join join;            /* it is open once the set has overflowed */
    uint64_t unknown_ids;        /* the ids that no document had */
} deleter;

static bool delete_if_listed(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                             pdx_error *err)
{
    (void)length;
    deleter *run = context;
    return !pdx_id_set_find(&run->set, pdx_id_key(id)) ||
           pdx_pending_deletes_add(&run->pending, run->pending.scanned, doc, err);
}

/* How many ids it pays to look up in a segment's id table. */
static size_t most_lookups(const deleter *run, size_t segment)
{
    const pdx_manifest *manifest = &run->pending.txn->manifest;
    return manifest->settings.store ? manifest->segments[segment].head.documents / NAMES_PER_LOOKUP
                                    : 0;
}

/* The id that is being looked up. */
typedef struct lookup {
    deleter *run;
    pdx_bytes id;
} lookup;

static bool delete_hit(void *context, pdx_id_hit hit, pdx_error *err)
{
    const lookup *wanted = context;
    return delete_if_listed(wanted->run, hit.doc, wanted->id, 0, err);
}

static bool look_up_ids(void *context, const pdx_segment *segment, pdx_error *err)
{
    lookup wanted = {.run = context};
    pdx_scan ids = pdx_scan_of(wanted.run->spelled.data, wanted.run->spelled.size);
    pdx_fetch fetch;
    bool ok = pdx_fetch_open_alone(&fetch, segment->file->block_bytes, 0, err);
    for (size_t i = 0; ok && i < wanted.run->set.count; i++) {
        wanted.id.size = pdx_scan_varint(&ids);
        wanted.id.data = pdx_scan_bytes(&ids, wanted.id.size);
        ok = pdx_segment_find_id(segment, &fetch, wanted.id, delete_hit, &wanted, err) &&
             pdx_progress(i % 1024 == 0 ? &wanted.run->pending.txn->resources.observer : NULL,
                          "ids", 0, 0, err);
    }
    pdx_fetch_close_alone(&fetch);
    return ok;
}

/* Finds the documents of all the ids that were listed. */
static bool delete_listed(deleter *run, pdx_error *err)
{
    if (run->join.ids != NULL)
        return pdx_id_join_run(&run->join, &run->unknown_ids, err);
    bool ok = true;
    for (size_t i = 0; ok && run->set.count > 0 && i < run->until; i++)
        ok = run->set.count <= PDX_MIN(run->most_spelled, most_lookups(run, i))
                 ? pdx_pending_deletes_visit(&run->pending, i, look_up_ids, run, err)
                 : pdx_pending_deletes_scan(&run->pending, i, i + 1, delete_if_listed, run, err);
    run->unknown_ids = run->set.count - run->set.found;
    return ok;
}

static void stop_spelling(deleter *run)
{
    run->most_spelled = 0;
    pdx_buffer_free(&run->spelled);
}

/* A buffer that grows may for a moment need three times its size. */
static bool spell(deleter *run, pdx_bytes id, pdx_error *err)
{
    if (run->set.count <= run->most_spelled && run->spelled.size + id.size < run->memory_bytes / 8)
        return pdx_buffer_append_varint(&run->spelled, id.size, err) &&
               pdx_buffer_append(&run->spelled, id.data, id.size, err);
    stop_spelling(run);
    return true;
}

/* Moves the ids of a full set to one of the largest size, or else to the join. */
static bool outgrow_set(deleter *run, pdx_error *err)
{
    pdx_id_set full = run->set;
    run->set = (pdx_id_set){0};
    bool to_disk = run->set_is_largest;
    if (to_disk)
        stop_spelling(run);
    bool ok = to_disk
                  ? pdx_id_join_open(&run->join, &run->pending, run->until, run->memory_bytes, err)
                  : pdx_id_set_open(&run->set, UINT64_MAX, run->memory_bytes / 2, err);
    run->set_is_largest = true;
    XXH128_hash_t key;
    for (size_t at = 0; ok && pdx_id_set_next(&full, &at, &key);)
        ok =
            to_disk ? pdx_id_buckets_add(run->join.ids, &key, err) : pdx_id_set_add(&run->set, key);
    pdx_id_set_close(&full);
    return ok;
}

static bool list_id(void *context, uint32_t doc, pdx_bytes id, uint32_t length, pdx_error *err)
{
    (void)doc;
    (void)length;
    deleter *run = context;
    XXH128_hash_t key = pdx_id_key(id);
    if (run->join.ids == NULL && run->set.count == run->set.capacity && !outgrow_set(run, err))
        return false;
    if (run->join.ids != NULL)
        return pdx_id_buckets_add(run->join.ids, &key, err);
    return !pdx_id_set_add(&run->set, key) || run->most_spelled == 0 || spell(run, id, err);
}

/* `ids` is how many are expected. */
static bool begin(deleter *run, pdx_transaction *txn, size_t until, uint64_t ids, pdx_error *err)
{
    *run = (deleter){.until = until,
                     .memory_bytes = pdx_budget_update(txn->resources.memory_bytes).id_set_bytes};
    if (!pdx_pending_deletes_open(&run->pending, txn, err) ||
        !pdx_id_set_open(&run->set, ids, run->memory_bytes / 2, err))
        return false;
    run->set_is_largest = run->set.slot_count * sizeof(XXH128_hash_t) > run->memory_bytes / 4;
    for (size_t i = 0; i < until; i++)
        run->most_spelled = PDX_MAX(run->most_spelled, most_lookups(run, i));
    return true;
}

static bool end(deleter *run, bool ok, pdx_error *err)
{
    pdx_id_set_close(&run->set);
    pdx_buffer_free(&run->spelled);
    pdx_id_join_close(&run->join);
    ok = ok && pdx_pending_deletes_apply(&run->pending, err);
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
    ok = ok && (id_path == NULL || list_file(&run, id_path, &txn->resources, err));
    ok = end(&run, ok && delete_listed(&run, err), err);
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
