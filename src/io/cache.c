/* A hash table of frames, with the CLOCK policy (second chance) for replacement.
 *
 * Every frame is in one of these states:
 *
 *     pinned, unlisted   being filled, or a second copy of a listed block; only its user knows it
 *     listed             found through the hash table, and pinned by any number of users
 *     spare              unlisted and unpinned; it holds nothing
 *
 * A hit takes no lock. It walks a chain, pins the frame by a compare-and-swap that succeeds only
 * while the frame is listed, and checks the key again. That is safe because frames are freed only
 * with the cache, and because of this invariant: a listed frame is unlisted, and so can get another
 * key, only while it has no pins. A walk that races with a change may miss, which costs a read.
 * Everything that changes a chain holds the mutex.
 *
 * When the cache is full, a hand goes round the frames. It spares those that were found since it
 * last came by, and reuses the first other one that has no pins.
 *
 * Nobody waits for another's read: two queries that miss the same block both read it, and the first
 * to finish lists its frame. Frames are cut from slabs as they are needed, so a cache that is
 * hardly used takes hardly any memory. */
#include "io/cache.h"

#include <pthread.h>

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "io/block.h"

#define FIRST_SLAB_BYTES (128 * PDX_KIB)
#define LARGEST_SLAB_BYTES (16 * PDX_MIB)
/* The bit of a frame's state that says that the hash table leads to it. */
#define LISTED 0x80000000U

/* A walk without the lock may stray into the spare frames, so it gives up after this many. */
enum { LONGEST_WALK = 32 };

typedef struct slab {
    struct slab *previous; /* the slab that was allocated before this one, or NULL */
    uint8_t *data;         /* room for `size` blocks */
    size_t used, size;     /* the frames handed out so far, and the frames that it has */
    pdx_frame frames[];    /* the bookkeeping of those blocks */
} slab;

typedef pdx_frame *_Atomic frame_link;

struct pdx_cache {
    frame_link *buckets;  /* the hash table: the heads of chains of listed frames */
    unsigned bucket_bits; /* log2 of the number of buckets */
    uint32_t block_bytes; /* the size of a frame's data */
    size_t capacity;      /* the number of frames from which listed ones are reused */
    char apart[64];       /* keeps what misses write off the cache line that hits read */
    pthread_mutex_t lock; /* guards the members below, and every change of a chain */
    size_t frames;        /* the number of frames that exist */
    size_t listed;        /* how many of them are listed: at most `capacity` */
    slab *slabs;          /* the latest slab */
    pdx_frame *spare;     /* the spare frames, linked by `chain` */
    slab *hand_slab;      /* the slab that the clock's hand is in, or NULL before it has moved */
    size_t hand;          /* the frame of that slab that it looks at next */
};

static size_t frames_in(size_t capacity_bytes, uint32_t block_bytes)
{
    return capacity_bytes / (block_bytes + sizeof(pdx_frame) + 2 * sizeof(frame_link));
}

pdx_cache *pdx_cache_create(uint32_t block_bytes, size_t capacity_bytes, pdx_error *err)
{
    pdx_cache *cache = pdx_alloc(sizeof *cache, err);
    if (cache == NULL)
        return NULL;
    /* It is held so briefly that spinning costs less than sleeping. */
    cache->lock = (pthread_mutex_t)PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
    cache->block_bytes = block_bytes;
    cache->capacity = frames_in(capacity_bytes, block_bytes);
    cache->bucket_bits = pdx_bit_width(cache->capacity | 1);
    cache->buckets = pdx_alloc_array((size_t)1 << cache->bucket_bits, sizeof(frame_link), err);
    if (cache->buckets != NULL)
        return cache;
    pdx_cache_free(cache);
    return NULL;
}

void pdx_cache_free(pdx_cache *cache)
{
    if (cache == NULL)
        return;
    while (cache->slabs != NULL) {
        slab *last = cache->slabs;
        cache->slabs = last->previous;
        pdx_free(last->data);
        pdx_free(last);
    }
    pthread_mutex_destroy(&cache->lock);
    pdx_free((void *)cache->buckets);
    pdx_free(cache);
}

bool pdx_cache_limit(pdx_cache *cache, size_t capacity_bytes)
{
    size_t capacity = frames_in(capacity_bytes, cache->block_bytes);
    if (capacity >= cache->capacity)
        return true;
    cache->capacity = capacity;
    return cache->frames <= capacity;
}

bool pdx_cache_keeps(const pdx_cache *cache)
{
    return cache->capacity > 0;
}

/* Only the high bits are hashed. Neighbouring blocks get neighbouring buckets, so that a reader who
 * goes through a list touches few lines and pages of the table. */
static frame_link *bucket_of(const pdx_cache *cache, uint64_t key)
{
    uint64_t start = (key >> 9) * 0x9E3779B97F4A7C15U >> (64 - cache->bucket_bits);
    return &cache->buckets[(start + key) & (((uint64_t)1 << cache->bucket_bits) - 1)];
}

/* Without the lock, the frame may hold another block by the time that it is returned. */
PDX_INLINE pdx_frame *look_up(const pdx_cache *cache, uint64_t key)
{
    pdx_frame *frame = *bucket_of(cache, key);
    for (unsigned walked = 0; frame != NULL && walked < LONGEST_WALK; walked++) {
        if (frame->key == key)
            return frame;
        frame = frame->chain;
    }
    return NULL;
}

bool pdx_cache_holds(const pdx_cache *cache, uint64_t key)
{
    return look_up(cache, key) != NULL;
}

pdx_frame *pdx_cache_find(pdx_cache *cache, uint64_t key)
{
    pdx_frame *frame = look_up(cache, key);
    if (frame == NULL)
        return NULL;
    __builtin_prefetch(frame->data);
    uint32_t state = frame->state;
    do {
        if (!(state & LISTED))
            return NULL;
    } while (!atomic_compare_exchange_weak(&frame->state, &state, state + 1));
    if (PDX_UNLIKELY(frame->key != key)) {
        pdx_cache_unpin(cache, frame);
        return NULL;
    }
    atomic_store_explicit(&frame->recent, true, memory_order_relaxed);
    return frame;
}

static void add_spare(pdx_cache *cache, pdx_frame *frame)
{
    frame->chain = cache->spare;
    cache->spare = frame;
}

void pdx_cache_unpin(pdx_cache *cache, pdx_frame *frame)
{
    uint32_t before = atomic_fetch_sub(&frame->state, 1);
    PDX_ASSERT((before & ~LISTED) > 0);
    if (before != 1)
        return;
    pthread_mutex_lock(&cache->lock);
    add_spare(cache, frame);
    pthread_mutex_unlock(&cache->lock);
}

/* The first slab is small. Later ones are whole huge pages and quadruple the cache, up to a limit.
 * Beyond the capacity, where only pinned frames are added, slabs are small again. */
static bool add_slab(pdx_cache *cache, pdx_error *err)
{
    size_t room = cache->capacity - PDX_MIN(cache->frames, cache->capacity);
    size_t pages = pdx_blocks_for(3 * cache->frames * cache->block_bytes, PDX_HUGE_PAGE_BYTES);
    size_t wanted_bytes = PDX_MIN(room * cache->block_bytes, pages * PDX_HUGE_PAGE_BYTES);
    size_t size =
        PDX_CLAMP(wanted_bytes, FIRST_SLAB_BYTES, LARGEST_SLAB_BYTES) / cache->block_bytes;
    slab *fresh = pdx_alloc(sizeof *fresh + size * sizeof(pdx_frame), err);
    uint8_t *data = pdx_alloc_table(size * cache->block_bytes + PDX_BITS_SLACK, err);
    if (fresh == NULL || data == NULL) {
        pdx_free(fresh);
        pdx_free(data);
        return false;
    }
    *fresh = (slab){cache->slabs, data, 0, size};
    cache->slabs = fresh;
    return true;
}

static pdx_frame *add_frame(pdx_cache *cache, pdx_error *err)
{
    if ((cache->slabs == NULL || cache->slabs->used == cache->slabs->size) && !add_slab(cache, err))
        return NULL;
    slab *last = cache->slabs;
    pdx_frame *frame = &last->frames[last->used];
    frame->data = last->data + last->used++ * cache->block_bytes;
    cache->frames++;
    return frame;
}

static pdx_frame *advance_hand(pdx_cache *cache)
{
    if (cache->hand_slab == NULL || cache->hand == cache->hand_slab->used) {
        slab *next = cache->hand_slab != NULL ? cache->hand_slab->previous : NULL;
        cache->hand_slab = next != NULL ? next : cache->slabs;
        cache->hand = 0;
    }
    return &cache->hand_slab->frames[cache->hand++];
}

/* Unlists a frame for reuse. Two rounds of the hand find one, unless all are pinned. */
static pdx_frame *evict(pdx_cache *cache)
{
    for (size_t steps = 2 * cache->frames; steps > 0; steps--) {
        pdx_frame *frame = advance_hand(cache);
        uint32_t idle = LISTED;
        if (frame->state != LISTED)
            continue;
        if (frame->recent) {
            atomic_store_explicit(&frame->recent, false, memory_order_relaxed);
        } else if (atomic_compare_exchange_strong(&frame->state, &idle, 0)) {
            frame_link *link = bucket_of(cache, frame->key);
            while (*link != frame)
                link = &(*link)->chain;
            *link = frame->chain;
            cache->listed--;
            return frame;
        }
    }
    return NULL;
}

pdx_frame *pdx_cache_take(pdx_cache *cache, pdx_error *err)
{
    pthread_mutex_lock(&cache->lock);
    pdx_frame *frame = cache->spare;
    if (frame != NULL)
        cache->spare = frame->chain;
    else if (pdx_cache_keeps(cache) && cache->frames >= cache->capacity)
        frame = evict(cache);
    if (frame == NULL)
        frame = add_frame(cache, err);
    if (frame != NULL)
        atomic_store_explicit(&frame->state, 1, memory_order_relaxed);
    pthread_mutex_unlock(&cache->lock);
    return frame;
}

/* Pins may have forced more frames into being than the capacity. Those do not enlarge the cache. */
static bool make_room(pdx_cache *cache)
{
    pdx_frame *frame = cache->listed >= cache->capacity ? evict(cache) : NULL;
    if (frame != NULL)
        add_spare(cache, frame);
    return cache->listed < cache->capacity;
}

void pdx_cache_offer(pdx_cache *cache, pdx_frame *frame, uint64_t key)
{
    PDX_ASSERT(frame->state == 1);
    if (!pdx_cache_keeps(cache))
        return;
    pthread_mutex_lock(&cache->lock);
    /* Another query may have read the same block meanwhile. */
    if (look_up(cache, key) == NULL && make_room(cache)) {
        cache->listed++;
        frame_link *bucket = bucket_of(cache, key);
        atomic_store_explicit(&frame->key, key, memory_order_relaxed);
        atomic_store_explicit(&frame->chain, *bucket, memory_order_release);
        atomic_store_explicit(&frame->state, LISTED | 1, memory_order_release);
        atomic_store_explicit(bucket, frame, memory_order_release);
    }
    pthread_mutex_unlock(&cache->lock);
}
