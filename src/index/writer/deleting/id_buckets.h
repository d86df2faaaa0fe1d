/* Sorts records into buckets on disk, by the hash of an id. It is one pass of a distribution sort,
 * after which each bucket is small enough for memory. Its own memory does not grow with the
 * records.
 */
#ifndef PDX_INDEX_WRITER_DELETING_ID_BUCKETS_H
#define PDX_INDEX_WRITER_DELETING_ID_BUCKETS_H

#include <xxhash.h>

#include "io/temp.h"

enum { PDX_LEAST_BUCKET_BYTES = 1024 }; /* the memory that each bucket needs while it is filled */

typedef struct pdx_id_buckets pdx_id_buckets;

/* A record has `record_bytes`, a multiple of 8, and begins with a key of pdx_id_key. */
pdx_id_buckets *pdx_id_buckets_create(size_t count, size_t record_bytes, size_t memory_bytes,
                                      pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_id_buckets_free(pdx_id_buckets *buckets);
/* Keys that are equal go to buckets of the same number, if two sets have equally many. */
bool pdx_id_buckets_add(pdx_id_buckets *buckets, const XXH128_hash_t *record, pdx_error *err);
/* Ends the input, and frees all memory but one block. */
bool pdx_id_buckets_seal(pdx_id_buckets *buckets, pdx_error *err);

/* How many records a bucket holds. */
uint64_t pdx_id_buckets_size(const pdx_id_buckets *buckets, size_t bucket);

typedef bool pdx_id_records_fn(void *context, const void *records, size_t count, pdx_error *err);
/* After sealing: visits the records of a bucket, a block at a time and in no particular order. */
bool pdx_id_buckets_read(pdx_id_buckets *buckets, size_t bucket, pdx_id_records_fn *visit,
                         void *context, pdx_error *err);

#endif
