/* A segment's deleted documents: a bitmap in memory, and a file of gaps on disk. */
#ifndef PDX_INDEX_SEGMENT_DELETIONS_H
#define PDX_INDEX_SEGMENT_DELETIONS_H

#include "base/bits.h"
#include "index/segment/files.h"

/* Document d is bit d % 64 of word d / 64. */
static inline size_t pdx_bitmap_words(uint64_t documents)
{
    return documents / 64 + 1;
}

static inline bool pdx_bitmap_has(const uint64_t *bitmap, uint32_t doc)
{
    return bitmap != NULL && (bitmap[doc / 64] >> doc % 64 & 1);
}

/* Allocates *bitmap if it is NULL. */
bool pdx_bitmap_set(uint64_t **bitmap, uint64_t documents, uint32_t doc, pdx_error *err);

/* For each word of a bitmap, the bits that are set in the words before it. The caller frees it. */
uint32_t *pdx_bitmap_counts(const uint64_t *bitmap, uint64_t documents, pdx_error *err);

/* The bits that are set before that of `doc`. */
static inline uint32_t pdx_bitmap_before(const uint64_t *bitmap, const uint32_t *counts,
                                         uint32_t doc)
{
    return counts[doc / 64] + pdx_count_ones(pdx_low_bits(bitmap[doc / 64], doc % 64));
}

/* For a segment that has deletions. The caller frees the bitmap. */
uint64_t *pdx_deletions_read(const pdx_segment_record *record, pdx_error *err);
/* Sets the record's file and count of deletions. */
bool pdx_deletions_write(const uint64_t *bitmap, pdx_directory *dir, pdx_segment_record *record,
                         pdx_error *err);

#endif
