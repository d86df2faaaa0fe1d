/* A fragment is a consecutive part of one term's postings, in the form they keep from a batch to
 * the last merge, so that the steps between only copy bytes. All numbers are varints.
 *
 * The list is the first document's frequency, then each further document's gap and frequency;
 * with PDX_INDEX_DOCS, only the gaps. A gap of 0 goes on with the same document, which was cut
 * between two batches. A position is 2 * itself + 1 where it starts a posting, and otherwise twice
 * its distance from the one before, so positions decode without the list.
 *
 * A term at positions 4 and 6 of document 7, and at 0 of document 9, has the list 2, 2, 1 and the
 * positions 9, 4, 1. */
#ifndef PDX_EXTSORT_FRAGMENT_H
#define PDX_EXTSORT_FRAGMENT_H

#include "base/buffer.h"
#include "base/bytes.h"
#include "base/compiler.h"
#include "postings/postings.h"

typedef struct pdx_fragment {
    pdx_bytes term;
    uint32_t first_doc, last_doc; /* the docids of its first and last postings */
    pdx_bytes list;               /* coded as above */
    /* The first position is kept apart, since it moves with the origin of the batch. */
    uint32_t first_position;
    pdx_bytes positions; /* those after the first, coded as above */
} pdx_fragment;

/* The code of a position that starts a posting. */
static inline uint64_t pdx_position_start(uint32_t position)
{
    return (uint64_t)position << 1 | 1;
}

/* For numbers that take one byte about as often as two: these do not branch between the two, and
 * touch up to 3 bytes past the varint. */
static inline uint8_t *pdx_short_varint_put(uint8_t *at, uint64_t value)
{
    if (PDX_UNLIKELY(value >= 1 << 14))
        return pdx_varint_put(at, value);
    uint32_t wide = value >= 0x80;
    pdx_store32(at, (uint32_t)((value & 0x7F) | wide << 7 | value >> 7 << 8));
    return at + 1 + wide;
}

static inline uint64_t pdx_short_varint_get(const uint8_t **at)
{
    uint32_t bytes = pdx_load32(*at);
    if (PDX_UNLIKELY((bytes & 0x8080) == 0x8080))
        return pdx_varint_get(at);
    uint32_t wide = bytes >> 7 & 1;
    *at += 1 + wide;
    return (bytes & 0x7F) | (bytes >> 1 & 0x3F80 & -wide);
}

/* The fragments of a batch, in the order of their documents for each term. It starts zeroed.
 * Documents count from the batch's first, and that document's positions from the batch's start. */
typedef struct pdx_packet {
    /* For each fragment: the term's size in a byte, the term, the first document, the distance to
     * the last and the list's size; with positions, the first one and the size of the rest. */
    pdx_buffer heads;
    pdx_buffer lists;     /* the fragments' lists, end to end */
    pdx_buffer positions; /* their positions, likewise */
} pdx_packet;

/* Where a packet's batch starts in the collection. That is known only once all earlier batches are
 * inverted, so it is added when the packet is read. */
typedef struct pdx_origin {
    uint32_t doc;      /* the docid of the batch's first document */
    uint32_t position; /* how many positions that document took in earlier batches */
} pdx_origin;

#endif
