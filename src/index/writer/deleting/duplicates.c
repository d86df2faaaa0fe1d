/* Most collections repeat no id, which one scan shows if a set of all ids fits in memory. Otherwise
 * the ids' hashes go through the external sort, as terms whose postings are their documents. */
#include "index/writer/deleting/duplicates.h"

#include <inttypes.h>

#include "base/memory.h"
#include "extsort/sorter.h"
#include "index/writer/deleting/id_set.h"
#include "index/writer/deleting/pending_deletes.h"

enum {
    HASH_BYTES = sizeof(XXH128_hash_t),
    READ_POSTINGS = 256,
    WAITING_KEYS = 64,
    SHOWN_ID_BYTES = 200
};

typedef struct place {
    uint32_t segment, doc;
} place;

typedef struct finder {
    pdx_pending_deletes pending; /* the documents that a later one with their id replaces */
    pdx_duplicates policy;
    /* The quick scan. */
    pdx_id_set set;                      /* the ids seen so far */
    XXH128_hash_t waiting[WAITING_KEYS]; /* keys that join it once their slots are prefetched */
    size_t waiting_count;
    bool suspect; /* an id came twice, or the set is too small to tell */
    /* The sort. */
    pdx_sorter *sorter;
    uint64_t visited;                /* the documents that it has been given */
    uint8_t hash[HASH_BYTES];        /* the hash of the id last seen */
    place last;                      /* the document that had it */
    bool any;                        /* whether those two are set */
    uint64_t repeats;                /* the documents whose id an earlier one has */
    place example;                   /* the first of them in index order */
    char example_id[SHOWN_ID_BYTES]; /* the start of its id, for the message */
    int example_bytes;
} finder;

static void add_waiting(finder *run)
{
    for (size_t i = 0; i < run->waiting_count; i++)
        run->suspect |= !pdx_id_set_add(&run->set, run->waiting[i]);
    run->waiting_count = 0;
}

static bool add_to_set(void *context, uint32_t doc, pdx_bytes id, uint32_t length, pdx_error *err)
{
    (void)doc;
    (void)length;
    (void)err;
    finder *run = context;
    run->waiting[run->waiting_count++] = pdx_id_set_key(&run->set, id);
    if (run->waiting_count == WAITING_KEYS)
        add_waiting(run);
    return true;
}

/* Clears `suspect` if it can prove that no id is repeated. */
static bool screen(finder *run, size_t from, pdx_error *err)
{
    const pdx_transaction *txn = run->pending.txn;
    uint64_t documents = 0;
    for (size_t i = from; i < txn->manifest.segment_count; i++)
        documents += pdx_live_documents(&txn->manifest.segments[i]);
    bool ok = pdx_id_set_open(&run->set, documents,
                              pdx_budget_update(txn->resources.memory_bytes).duplicates_bytes, err);
    run->suspect = documents > run->set.capacity;
    ok = ok &&
         (run->suspect || pdx_pending_deletes_scan(&run->pending, from, txn->manifest.segment_count,
                                                   add_to_set, run, err));
    add_waiting(run);
    pdx_id_set_close(&run->set);
    return ok;
}

/* The hash is followed by the segment's number and, where docids are not in input order, by a
 * count of the documents. Both are high byte first, so that equal ids come in input order. */
static bool add_to_sorter(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                          pdx_error *err)
{
    (void)length;
    finder *run = context;
    const pdx_segment_record *record = &run->pending.txn->manifest.segments[run->pending.scanned];
    XXH128_hash_t hash = XXH3_128bits(id.data, id.size);
    uint8_t key[HASH_BYTES + 2 + sizeof run->visited + PDX_BITS_SLACK] = {0};
    memcpy(key, &hash, HASH_BYTES);
    key[HASH_BYTES] = (uint8_t)(run->pending.scanned >> 8);
    key[HASH_BYTES + 1] = (uint8_t)run->pending.scanned;
    pdx_store64(key + HASH_BYTES + 2, __builtin_bswap64(run->visited++));
    size_t size = HASH_BYTES + 2 + (record->names.order.size_bytes != 0 ? sizeof run->visited : 0);
    return pdx_sorter_add(run->sorter, (pdx_bytes){key, size}, &doc, NULL, 1, err);
}

/* Takes the next document in the order of the hashes, where equal ids are neighbours. */
static bool see(finder *run, const uint8_t *key, uint32_t doc, pdx_error *err)
{
    place before = run->last;
    place here = run->last = (place){(uint32_t)key[HASH_BYTES] << 8 | key[HASH_BYTES + 1], doc};
    bool repeated = run->any && memcmp(run->hash, key, HASH_BYTES) == 0;
    run->any = true;
    memcpy(run->hash, key, HASH_BYTES);
    if (!repeated)
        return true;
    if (run->repeats++ == 0 || here.segment < run->example.segment ||
        (here.segment == run->example.segment && doc < run->example.doc))
        run->example = here;
    return run->policy != PDX_DUPLICATES_LAST ||
           pdx_pending_deletes_add(&run->pending, before.segment, before.doc, err);
}

static bool compare_neighbours(finder *run, pdx_postings *sorted, pdx_error *err)
{
    uint32_t docs[READ_POSTINGS];
    pdx_bytes key = {0};
    for (size_t count = 0;;) {
        if (count == 0 && !sorted->next_term(sorted, &key, err))
            return false;
        if (key.data == NULL)
            return true;
        if (!sorted->read(sorted, docs, NULL, READ_POSTINGS, &count, err))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!see(run, key.data, docs[i], err))
                return false;
    }
}

static bool sort_ids(finder *run, size_t from, pdx_error *err)
{
    pdx_transaction *txn = run->pending.txn;
    const pdx_resources *resources = &txn->resources;
    pdx_sorter_options options = {PDX_INDEX_DOCS,
                                  pdx_budget_update(txn->resources.memory_bytes).duplicates_bytes,
                                  resources->threads, &txn->temp, .observer = &resources->observer};
    pdx_postings *sorted = NULL;
    run->sorter = pdx_sorter_create(&options, err);
    if (run->sorter != NULL &&
        pdx_pending_deletes_scan(&run->pending, from, txn->manifest.segment_count, add_to_sorter,
                                 run, err) &&
        pdx_sorter_seal(run->sorter, err))
        sorted = pdx_sorter_merge(run->sorter, options.memory_bytes, err);
    bool ok = sorted != NULL && compare_neighbours(run, sorted, err);
    pdx_sorter_free(run->sorter);
    return ok;
}

static bool copy_example(void *context, uint32_t doc, pdx_bytes id, uint32_t length, pdx_error *err)
{
    (void)length;
    (void)err;
    finder *run = context;
    if (doc == run->example.doc) {
        run->example_bytes = (int)PDX_MIN(id.size, sizeof run->example_id);
        memcpy(run->example_id, id.data, (size_t)run->example_bytes);
    }
    return true;
}

static bool report(finder *run, pdx_error *err)
{
    pdx_transaction *txn = run->pending.txn;
    if (!pdx_pending_deletes_scan(&run->pending, run->example.segment, run->example.segment + 1,
                                  copy_example, run, err))
        return false;
    pdx_error found = {0};
    pdx_error_set(&found, PDX_ERR_INPUT, 0,
                  "%" PRIu64 " duplicate id%s, such as '%.*s' (document %" PRIu32 ")", run->repeats,
                  run->repeats == 1 ? "" : "s", run->example_bytes, run->example_id,
                  run->example.doc + 1);
    if (run->policy == PDX_DUPLICATES_ERROR)
        return pdx_fail(err, PDX_ERR_INPUT, "%s: the input has %s", txn->path, found.message);
    pdx_notice(&txn->resources.observer, "%s: %s", found.message,
               run->policy == PDX_DUPLICATES_LAST ? "the last document with each is kept"
                                                  : "all are kept; see --duplicates last|error");
    txn->counts.duplicate_ids = run->repeats;
    return pdx_pending_deletes_apply(&run->pending, err);
}

bool pdx_settle_duplicates(pdx_transaction *txn, size_t from, pdx_duplicates policy, bool *distinct,
                           pdx_error *err)
{
    finder run = {.policy = policy};
    bool ok = pdx_pending_deletes_open(&run.pending, txn, err) && screen(&run, from, err) &&
              (!run.suspect || sort_ids(&run, from, err)) &&
              (run.repeats == 0 || policy == PDX_DUPLICATES_KNOWN || report(&run, err));
    *distinct = run.repeats == 0 || policy == PDX_DUPLICATES_LAST;
    pdx_pending_deletes_close(&run.pending);
    return ok;
}
