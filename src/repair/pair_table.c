/* A hash table of pairs with linear probing, in stripes that are at most half full.
 *
 * A thread first sorts its chunk's pairs by stripe, without a lock. Then it inserts them stripe
 * by stripe, and enters a stripe only when the chunk before has left it. Invariant: each stripe
 * sees the pairs in the order in which one thread would bring them, so the same pairs get in. */
#include "repair/pair_table.h"

#include <pthread.h>

#include "base/bytes.h"
#include "base/compiler.h"
#include "base/memory.h"

enum { STRIPE_BITS = 4, STRIPES = 1 << STRIPE_BITS, LOOKAHEAD = 16 };

typedef struct entry {
    uint64_t key; /* the pair as it lies in memory; 0 marks a free entry */
    uint64_t count;
} entry;

struct pdx_pair_table {
    entry *entries;          /* the stripes, one after another */
    uint32_t least_ignored;  /* pairs whose right symbol is a gap >= this are not counted */
    size_t stripe_entries;   /* the size of a stripe */
    size_t stripe_capacity;  /* the most pairs that it admits */
    pthread_mutex_t lock;    /* guards `turns` */
    pthread_cond_t advanced; /* signals that one of them has grown */
    uint64_t turns[STRIPES]; /* the chunk whose turn it is in each stripe */
    size_t used[STRIPES];    /* the pairs that each stripe holds */
};

pdx_pair_table *pdx_pair_table_create(size_t capacity, bool narrow, pdx_error *err)
{
    pdx_pair_table *table = pdx_alloc(sizeof *table, err);
    if (table == NULL)
        return NULL;
    pthread_mutex_init(&table->lock, NULL);
    pthread_cond_init(&table->advanced, NULL);
    table->least_ignored = narrow ? 64 : PDX_RULE;
    table->stripe_capacity = capacity / STRIPES + 1;
    table->stripe_entries = 2 * table->stripe_capacity;
    table->entries = pdx_alloc_table(STRIPES * table->stripe_entries * sizeof(entry), err);
    if (table->entries != NULL)
        return table;
    pdx_pair_table_free(table);
    return NULL;
}

void pdx_pair_table_free(pdx_pair_table *table)
{
    if (table == NULL)
        return;
    pthread_mutex_destroy(&table->lock);
    pthread_cond_destroy(&table->advanced);
    pdx_free(table->entries);
    pdx_free(table);
}

/* Lists the places where a pair to be counted begins. In a run such as a a a a, `overlaps`
 * leaves out every second pair. */
static size_t select_pairs(const uint32_t *symbols, size_t count, uint32_t least_ignored,
                           uint32_t *places)
{
    size_t selected = 0;
    unsigned overlaps = 0;
    for (uint32_t i = 0; i + 1 < count; i++) {
        uint32_t right = symbols[i + 1];
        unsigned twins = symbols[i] == right;
        places[selected] = i;
        selected += (symbols[i] != 0) & (right != 0) & ~(twins & overlaps) &
                    (right - least_ignored >= PDX_RULE - least_ignored);
        overlaps = twins & ~overlaps;
    }
    return selected;
}

static unsigned stripe_of(uint64_t key)
{
    return (unsigned)(pdx_pair_hash(key) >> (64 - STRIPE_BITS));
}

/* A counting sort of the pairs into `keys`. ends[s] becomes the end of those of stripe s. */
static void sort_by_stripe(const uint32_t *symbols, const uint32_t *places, size_t count,
                           uint64_t *keys, uint32_t *ends)
{
    uint32_t sizes[STRIPES] = {0};
    for (size_t i = 0; i < count; i++)
        sizes[stripe_of(pdx_load64(symbols + places[i]))]++;
    for (uint32_t stripe = 0, start = 0; stripe < STRIPES; start += sizes[stripe++])
        ends[stripe] = start;
    for (size_t i = 0; i < count; i++) {
        uint64_t key = pdx_load64(symbols + places[i]);
        keys[ends[stripe_of(key)]++] = key;
    }
}

/* Where probing begins, from the bits of the hash that did not choose the stripe. */
static size_t home(uint64_t key, size_t entries)
{
    return (size_t)((pdx_pair_hash(key) << STRIPE_BITS >> 32) * entries >> 32);
}

/* The table is far larger than the cache, so the entry of a later key is prefetched meanwhile. */
static bool insert(pdx_pair_table *table, unsigned stripe, const uint64_t *keys, size_t count)
{
    size_t size = table->stripe_entries;
    entry *entries = table->entries + stripe * size;
    size_t room = table->stripe_capacity - table->used[stripe];
    bool fitted = true;
    for (size_t i = 0; i < count; i++) {
        const entry *ahead = &entries[home(keys[i + LOOKAHEAD], size)];
        __builtin_prefetch(ahead, 1);
        __builtin_prefetch((const char *)ahead + 2 * sizeof *ahead, 1);
        size_t at = home(keys[i], size);
        while (PDX_MIN(entries[at].key ^ keys[i], entries[at].key) != 0)
            at = at + 1 == size ? 0 : at + 1;
        size_t fresh = entries[at].key == 0;
        if (PDX_UNLIKELY(room < fresh)) {
            fitted = false;
            continue;
        }
        room -= fresh;
        entries[at] = (entry){keys[i], entries[at].count + 1};
    }
    table->used[stripe] = table->stripe_capacity - room;
    return fitted;
}

bool pdx_pair_table_count(pdx_pair_table *table, uint64_t turn, const uint32_t *symbols,
                          size_t count, uint64_t *scratch, uint32_t *places)
{
    uint32_t ends[STRIPES];
    bool fitted = true;
    count = select_pairs(symbols, count, table->least_ignored, places);
    sort_by_stripe(symbols, places, count, scratch, ends);
    pthread_mutex_lock(&table->lock);
    for (uint32_t stripe = 0, start = 0; stripe < STRIPES; start = ends[stripe++]) {
        while (table->turns[stripe] != turn)
            pthread_cond_wait(&table->advanced, &table->lock);
        pthread_mutex_unlock(&table->lock);
        fitted &= insert(table, stripe, scratch + start, ends[stripe] - start);
        pthread_mutex_lock(&table->lock);
        table->turns[stripe]++;
        pthread_cond_broadcast(&table->advanced);
    }
    pthread_mutex_unlock(&table->lock);
    return fitted;
}

void pdx_pair_table_drain(pdx_pair_table *table, uint64_t least_count, pdx_pair_fn *each,
                          void *context)
{
    entry *end = table->entries + STRIPES * table->stripe_entries;
    for (entry *at = table->entries; at < end; at++) {
        if (at->count >= least_count) {
            pdx_pair pair = {(uint32_t)at->key, (uint32_t)(at->key >> 32)};
            least_count = each(context, (pdx_counted_pair){pair, at->count});
        }
        *at = (entry){0};
    }
    memset(table->turns, 0, sizeof table->turns);
    memset(table->used, 0, sizeof table->used);
}
