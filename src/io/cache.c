/* A hash table of frames with least-recently-used replacement, under one mutex.
 *
 * Every frame is in exactly one of these states:
 *
 *     pinned, unlisted   being filled, or a second copy of a listed block; only its user knows it
 *     pinned, listed     in use, and found through the hash table
 *     idle               listed and unpinned; on the idle ring, whose oldest frame is reused first
 *     spare              unlisted and unpinned; it holds nothing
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

typedef struct slab {
    struct slab *previous; /* the slab that was allocated before this one, or NULL */
    uint8_t *data;         /* room for `size` blocks */
    size_t used, size;     /* the frames handed out so far, and the frames that it has */
    pdx_frame frames[];    /* the bookkeeping of those blocks */
} slab;

typedef struct bucket {
    pdx_frame *first; /* the head of a chain of listed frames with one hash */
} bucket;

struct pdx_cache {
    pthread_mutex_t lock; /* guards the members below, and the bookkeeping of every frame */
    uint32_t block_bytes; /* the size of a frame's data */
    size_t capacity;      /* the number of frames from which idle ones are reused */
    size_t frames;        /* the number of frames that exist */
    slab *slabs;          /* the latest slab */
    pdx_frame *spare;     /* the spare frames, linked by `chain` */
    pdx_frame idle;       /* the head of the idle ring; idle.newer is its oldest frame */
    bucket *buckets;      /* the hash table */
    unsigned bucket_bits; /* log2 of the number of buckets */
};

pdx_cache *pdx_cache_create(uint32_t block_bytes, size_t capacity_bytes, pdx_error *err)
{
    pdx_cache *cache = pdx_alloc(sizeof *cache, err);
    if (cache == NULL)
        return NULL;
    /* It is held so briefly that spinning costs less than sleeping. */
    cache->lock = (pthread_mutex_t)PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
    cache->block_bytes = block_bytes;
    cache->capacity = capacity_bytes / (block_bytes + sizeof(pdx_frame) + 2 * sizeof(bucket));
    cache->idle.older = cache->idle.newer = &cache->idle;
    cache->bucket_bits = pdx_bit_width(cache->capacity | 1);
    cache->buckets = pdx_alloc_array((size_t)1 << cache->bucket_bits, sizeof(bucket), err);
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
    pdx_free(cache->buckets);
    pdx_free(cache);
}

/* The link that points to the block's frame, or the empty one at the end of its chain. */
static pdx_frame **find(pdx_cache *cache, uint32_t file, uint64_t block)
{
    uint64_t hash = (block + ((uint64_t)file << 40)) * 0x9E3779B97F4A7C15U;
    pdx_frame **link = &cache->buckets[hash >> (64 - cache->bucket_bits)].first;
    while (*link != NULL && ((*link)->block != block || (*link)->file != file))
        link = &(*link)->chain;
    return link;
}

static void leave_idle(pdx_frame *frame)
{
    frame->older->newer = frame->newer;
    frame->newer->older = frame->older;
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

/* An unlisted frame: a spare one, or the oldest idle one if the cache is full, or a further one. */
static pdx_frame *take_frame(pdx_cache *cache, pdx_error *err)
{
    pdx_frame *frame = cache->spare;
    if (frame != NULL) {
        cache->spare = frame->chain;
        return frame;
    }
    frame = cache->idle.newer;
    if (cache->frames >= cache->capacity && frame != &cache->idle) {
        leave_idle(frame);
        *find(cache, frame->file, frame->block) = frame->chain;
        return frame;
    }
    if ((cache->slabs == NULL || cache->slabs->used == cache->slabs->size) && !add_slab(cache, err))
        return NULL;
    slab *last = cache->slabs;
    frame = &last->frames[last->used];
    frame->data = last->data + last->used++ * cache->block_bytes;
    cache->frames++;
    return frame;
}

bool pdx_cache_pin(pdx_cache *cache, uint32_t file, const uint64_t *blocks, size_t count,
                   pdx_frame **frames, uint64_t *missing, pdx_error *err)
{
    PDX_ASSERT(count <= 64);
    size_t pinned = 0;
    *missing = 0;
    pthread_mutex_lock(&cache->lock);
    for (; pinned < count; pinned++) {
        pdx_frame *frame = *find(cache, file, blocks[pinned]);
        if (frame == NULL) {
            frame = take_frame(cache, err);
            if (frame == NULL)
                break;
            *frame = (pdx_frame){.data = frame->data, .block = blocks[pinned], .file = file};
            *missing |= (uint64_t)1 << pinned;
        } else if (frame->pins == 0) {
            leave_idle(frame);
        }
        frame->pins++;
        frames[pinned] = frame;
    }
    pthread_mutex_unlock(&cache->lock);
    if (pinned < count)
        pdx_cache_unpin(cache, frames, pinned);
    return pinned == count;
}

void pdx_cache_offer(pdx_cache *cache, pdx_frame **frames, uint64_t filled)
{
    if (cache->capacity == 0)
        return;
    pthread_mutex_lock(&cache->lock);
    for (; filled != 0; filled &= filled - 1) {
        pdx_frame *frame = frames[__builtin_ctzll(filled)];
        pdx_frame **link = find(cache, frame->file, frame->block);
        /* Another query may have read the same block meanwhile. */
        frame->listed = *link == NULL;
        if (frame->listed)
            *link = frame;
    }
    pthread_mutex_unlock(&cache->lock);
}

void pdx_cache_unpin(pdx_cache *cache, pdx_frame **frames, size_t count)
{
    if (count == 0)
        return;
    pthread_mutex_lock(&cache->lock);
    for (size_t i = 0; i < count; i++) {
        pdx_frame *frame = frames[i];
        PDX_ASSERT(frame->pins > 0);
        if (--frame->pins > 0)
            continue;
        if (frame->listed) {
            frame->older = cache->idle.older;
            frame->newer = &cache->idle;
            frame->older->newer = cache->idle.older = frame;
        } else {
            frame->chain = cache->spare;
            cache->spare = frame;
        }
    }
    pthread_mutex_unlock(&cache->lock);
}
