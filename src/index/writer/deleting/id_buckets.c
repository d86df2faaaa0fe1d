/* Each bucket fills a block in memory, and all append their full blocks to one temporary file. A
 * block points to the one before it in its bucket, so only the last must be remembered:
 *
 *     | offset of the block before: 8 bytes | record | record | ... |
 *
 * Invariant: every block of a bucket but its last is full. */
#include "index/writer/deleting/id_buckets.h"

#include <string.h>

#include "base/compiler.h"
#include "base/memory.h"

enum { LINK_BYTES = sizeof(uint64_t), MOST_BLOCK_BYTES = 64 * 1024 };

typedef struct chain {
    uint64_t records;    /* how many the bucket has been given */
    uint64_t last_block; /* the offset of the last one written */
    size_t held;         /* how many records are in its block in memory */
} chain;

struct pdx_id_buckets {
    pdx_temp *file;
    size_t count;         /* of buckets */
    size_t record_bytes;  /* the size of a record */
    size_t block_records; /* how many records a full block has */
    chain *chains;        /* one for each bucket */
    uint8_t *blocks;      /* one for each bucket; after sealing, a single one to read into */
};

static size_t block_bytes(const pdx_id_buckets *buckets, size_t records)
{
    return LINK_BYTES + records * buckets->record_bytes;
}

static uint8_t *block_of(const pdx_id_buckets *buckets, size_t bucket)
{
    return buckets->blocks + bucket * block_bytes(buckets, buckets->block_records);
}

pdx_id_buckets *pdx_id_buckets_create(size_t count, size_t record_bytes, size_t memory_bytes,
                                      pdx_temp_dir *temp_dir, pdx_error *err)
{
    PDX_ASSERT(count > 0 && memory_bytes / count >= PDX_LEAST_BUCKET_BYTES);
    pdx_id_buckets *buckets = pdx_alloc(sizeof *buckets, err);
    if (buckets == NULL)
        return NULL;
    size_t room = PDX_MIN(memory_bytes / count - sizeof(chain), (size_t)MOST_BLOCK_BYTES);
    *buckets = (pdx_id_buckets){.count = count,
                                .record_bytes = record_bytes,
                                .block_records = (room - LINK_BYTES) / record_bytes};
    buckets->chains = pdx_alloc_array(count, sizeof(chain), err);
    buckets->blocks = pdx_alloc_array(count, block_bytes(buckets, buckets->block_records), err);
    if (!pdx_failed(err))
        buckets->file = pdx_temp_create(temp_dir, err);
    if (buckets->file != NULL)
        return buckets;
    pdx_id_buckets_free(buckets);
    return NULL;
}

void pdx_id_buckets_free(pdx_id_buckets *buckets)
{
    if (buckets == NULL)
        return;
    if (buckets->file != NULL)
        pdx_temp_close(buckets->file);
    pdx_free(buckets->chains);
    pdx_free(buckets->blocks);
    pdx_free(buckets);
}

static bool write_block(pdx_id_buckets *buckets, size_t bucket, pdx_error *err)
{
    chain *own = &buckets->chains[bucket];
    uint8_t *block = memcpy(block_of(buckets, bucket), &own->last_block, LINK_BYTES);
    size_t size = block_bytes(buckets, own->held);
    own->held = 0;
    return pdx_temp_append(buckets->file, block, size, &own->last_block, err);
}

/* A set of ids finds a slot by the key's other half, so a bucket's keys spread over all of it. */
bool pdx_id_buckets_add(pdx_id_buckets *buckets, const XXH128_hash_t *record, pdx_error *err)
{
    size_t bucket = (record->low64 >> 32) * buckets->count >> 32;
    chain *own = &buckets->chains[bucket];
    memcpy(block_of(buckets, bucket) + block_bytes(buckets, own->held), record,
           buckets->record_bytes);
    own->records++;
    return ++own->held < buckets->block_records || write_block(buckets, bucket, err);
}

bool pdx_id_buckets_seal(pdx_id_buckets *buckets, pdx_error *err)
{
    for (size_t bucket = 0; bucket < buckets->count; bucket++)
        if (buckets->chains[bucket].held > 0 && !write_block(buckets, bucket, err))
            return false;
    pdx_free(buckets->blocks);
    buckets->blocks = pdx_alloc(block_bytes(buckets, buckets->block_records), err);
    return buckets->blocks != NULL;
}

uint64_t pdx_id_buckets_size(const pdx_id_buckets *buckets, size_t bucket)
{
    return buckets->chains[bucket].records;
}

bool pdx_id_buckets_read(pdx_id_buckets *buckets, size_t bucket, pdx_id_records_fn *visit,
                         void *context, pdx_error *err)
{
    uint64_t offset = buckets->chains[bucket].last_block;
    for (uint64_t left = buckets->chains[bucket].records; left > 0;) {
        size_t count = (size_t)((left - 1) % buckets->block_records) + 1;
        if (!pdx_temp_read(buckets->file, offset, buckets->blocks, block_bytes(buckets, count),
                           err) ||
            !visit(context, buckets->blocks + LINK_BYTES, count, err))
            return false;
        memcpy(&offset, buckets->blocks, LINK_BYTES);
        left -= count;
    }
    return true;
}
