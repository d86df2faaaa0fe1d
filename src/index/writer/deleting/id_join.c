/* A Grace hash join (Kitsuregawa, Tanaka and Moto-oka, 1983). The ids are sorted into buckets by
 * their hashes. One scan sorts the documents into as many, and then each bucket of ids becomes a
 * set in which the documents of the same bucket are looked up:
 *
 *     ids        -> buckets -> set of bucket i --+
 *                      |                         +-> pending deletes
 *     documents  -> filter -> buckets -> bucket i +
 *
 * The filter is a Bloom filter of the ids. It keeps most other documents off the disk, so the
 * temporary space follows the number of ids more than the size of the index.
 *
 * Invariant: an id and its documents meet in one bucket. Should a bucket have more distinct ids
 * than the set holds, it is taken in several passes, each for the keys with one remainder. */
#include "index/writer/deleting/id_join.h"

#include "base/memory.h"
#include "index/writer/deleting/id_set.h"

enum {
    LEAST_BUCKETS = 128, /* so that a set is likely to stay in the processor's cache */
    FILTER_BITS_PER_ID = 16,
    WAITING_DOCUMENTS = 64,
};

typedef struct document {
    XXH128_hash_t key;
    uint32_t segment, doc;
} document;

typedef struct joiner {
    pdx_id_join *join;
    pdx_id_buckets *documents; /* those that passed the filter */
    uint64_t *filter;          /* each id sets two bits of one word */
    size_t filter_words;
    document waiting[WAITING_DOCUMENTS]; /* they are tested once their words are prefetched */
    size_t waiting_count;
    pdx_id_set set;        /* the ids of one pass */
    uint64_t pass, passes; /* it has the keys that leave the first when divided by the second */
    bool overflowed;       /* they did not all fit */
} joiner;

/* Enough buckets that each would fit the set if all documents were deleted, memory permitting. */
bool pdx_id_join_open(pdx_id_join *join, pdx_pending_deletes *pending, size_t until,
                      size_t memory_bytes, pdx_error *err)
{
    pdx_transaction *txn = pending->txn;
    uint64_t documents = 0;
    for (size_t i = 0; i < txn->manifest.segment_count; i++)
        documents += pdx_live_documents(&txn->manifest.segments[i]);
    uint64_t wanted = documents * 2 * sizeof(XXH128_hash_t) / memory_bytes + LEAST_BUCKETS;
    *join = (pdx_id_join){pending, until, memory_bytes,
                          (size_t)PDX_MIN(wanted, memory_bytes / 2 / PDX_LEAST_BUCKET_BYTES), NULL};
    join->ids = pdx_id_buckets_create(join->bucket_count, sizeof(XXH128_hash_t), memory_bytes / 2,
                                      &txn->temp, err);
    return join->ids != NULL;
}

void pdx_id_join_close(pdx_id_join *join)
{
    pdx_id_buckets_free(join->ids);
    join->ids = NULL;
}

/* The word follows from the same bits as the bucket, so a bucket's words are neighbours. */
static uint64_t *filter_word(const joiner *run, XXH128_hash_t key)
{
    return &run->filter[(key.low64 >> 32) * run->filter_words >> 32];
}

static uint64_t filter_bits(XXH128_hash_t key)
{
    return (uint64_t)1 << (key.high64 & 63) | (uint64_t)1 << (key.high64 >> 6 & 63);
}

static bool add_to_filter(void *context, const void *records, size_t count, pdx_error *err)
{
    (void)err;
    const XXH128_hash_t *keys = records;
    for (size_t i = 0; i < count; i++)
        *filter_word(context, keys[i]) |= filter_bits(keys[i]);
    return true;
}

static bool fill_filter(joiner *run, pdx_error *err)
{
    pdx_id_join *join = run->join;
    uint64_t ids = 0;
    for (size_t bucket = 0; bucket < join->bucket_count; bucket++)
        ids += pdx_id_buckets_size(join->ids, bucket);
    size_t most_words = PDX_MIN(join->memory_bytes / 2 / sizeof(uint64_t), UINT32_MAX);
    run->filter_words = (size_t)PDX_MIN(ids * FILTER_BITS_PER_ID / 64 + 1, most_words);
    run->filter = pdx_alloc_array(run->filter_words, sizeof(uint64_t), err);
    bool ok = run->filter != NULL;
    for (size_t bucket = 0; ok && bucket < join->bucket_count; bucket++)
        ok = pdx_id_buckets_read(join->ids, bucket, add_to_filter, run, err);
    return ok;
}

static bool filter_waiting(joiner *run, pdx_error *err)
{
    const document *end = run->waiting + run->waiting_count;
    run->waiting_count = 0;
    for (const document *at = run->waiting; at < end; at++) {
        uint64_t bits = filter_bits(at->key);
        if ((*filter_word(run, at->key) & bits) == bits &&
            !pdx_id_buckets_add(run->documents, &at->key, err))
            return false;
    }
    return true;
}

static bool offer_document(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                           pdx_error *err)
{
    (void)length;
    joiner *run = context;
    XXH128_hash_t key = pdx_id_key(id);
    __builtin_prefetch(filter_word(run, key));
    run->waiting[run->waiting_count++] =
        (document){key, (uint32_t)run->join->pending->scanned, doc};
    return run->waiting_count < WAITING_DOCUMENTS || filter_waiting(run, err);
}

static bool sort_documents(joiner *run, pdx_error *err)
{
    pdx_id_join *join = run->join;
    if (fill_filter(run, err))
        run->documents =
            pdx_id_buckets_create(join->bucket_count, sizeof(document), join->memory_bytes / 2,
                                  &join->pending->txn->temp, err);
    bool ok = run->documents != NULL &&
              pdx_pending_deletes_scan(join->pending, 0, join->until, offer_document, run, err) &&
              filter_waiting(run, err) && pdx_id_buckets_seal(run->documents, err);
    pdx_free(run->filter);
    return ok;
}

static bool add_to_set(void *context, const void *records, size_t count, pdx_error *err)
{
    (void)err;
    joiner *run = context;
    const XXH128_hash_t *keys = records;
    for (size_t i = 0; i < count && !run->overflowed; i++) {
        if (run->passes > 1 && (keys[i].low64 >> 1) % run->passes != run->pass)
            continue;
        run->overflowed = run->set.count == run->set.capacity;
        if (!run->overflowed)
            (void)pdx_id_set_add(&run->set, keys[i]);
    }
    return true;
}

static bool delete_if_listed(void *context, const void *records, size_t count, pdx_error *err)
{
    joiner *run = context;
    const document *documents = records;
    for (const document *at = documents; at < documents + count; at++)
        if (pdx_id_set_find(&run->set, at->key) &&
            !pdx_pending_deletes_add(run->join->pending, at->segment, at->doc, err))
            return false;
    return true;
}

/* If a pass overflows, all start again with twice as many. Deleting a document twice is harmless.
 */
static bool join_bucket(joiner *run, size_t bucket, uint64_t *unknown_ids, pdx_error *err)
{
    pdx_id_join *join = run->join;
    uint64_t ids = pdx_id_buckets_size(join->ids, bucket);
    uint64_t unknown = 0;
    bool ok = true;
    run->passes = 1;
    for (run->pass = 0; ok && run->pass < run->passes;) {
        run->overflowed = false;
        ok = pdx_id_set_open(&run->set, 2 * ids + 1, join->memory_bytes, err) &&
             pdx_id_buckets_read(join->ids, bucket, add_to_set, run, err) &&
             (run->overflowed ||
              pdx_id_buckets_read(run->documents, bucket, delete_if_listed, run, err));
        unknown = run->overflowed ? 0 : unknown + run->set.count - run->set.found;
        run->pass = run->overflowed ? 0 : run->pass + 1;
        run->passes *= run->overflowed ? 2 : 1;
        pdx_id_set_close(&run->set);
    }
    *unknown_ids += unknown;
    return ok;
}

bool pdx_id_join_run(pdx_id_join *join, uint64_t *unknown_ids, pdx_error *err)
{
    joiner run = {.join = join};
    const pdx_observer *observer = &join->pending->txn->resources.observer;
    bool ok = pdx_id_buckets_seal(join->ids, err) && sort_documents(&run, err);
    for (size_t bucket = 0; ok && bucket < join->bucket_count; bucket++)
        ok =
            pdx_progress(observer, "ids", 0, 0, err) && join_bucket(&run, bucket, unknown_ids, err);
    pdx_id_buckets_free(run.documents);
    return ok;
}
