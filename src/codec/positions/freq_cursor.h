/* Reads one list's frequencies and block-max entries, by the ordinals of its postings.
 *
 * Like a list cursor, it records a failure in the pdx_error given at opening and then yields
 * harmless values, so callers test that error once, when they finish. */
#ifndef PDX_CODEC_POSITIONS_FREQ_CURSOR_H
#define PDX_CODEC_POSITIONS_FREQ_CURSOR_H

#include "codec/positions/extent_reader.h"
#include "codec/positions/freq_store.h"

typedef struct pdx_freq_cursor {
    const pdx_freq_store *store;
    pdx_error *err;
    pdx_packed_array entries; /* the block-max entries of all lists */
    pdx_extent_reader bytes;  /* the extent of frequencies */

    pdx_freq_ref ref;        /* where the list's data lies */
    uint32_t length, blocks; /* its postings, and its frequency blocks */
    uint32_t block;          /* the frequency block that `freqs` holds */
    uint32_t freqs[PDX_FREQ_BLOCK_POSTINGS];
} pdx_freq_cursor;

/* The most disk blocks that a cursor holds unless it scans. */
enum { PDX_FREQ_CURSOR_BLOCKS = 4 };

/* With `scanning`, the caller will read every list in order. */
void pdx_freq_cursor_open(pdx_freq_cursor *cursor, const pdx_freq_store *store, pdx_fetch *fetch,
                          bool scanning, pdx_error *err);
/* Moves to a list of `length` postings. */
void pdx_freq_cursor_start(pdx_freq_cursor *cursor, const pdx_freq_ref *ref, uint32_t length);
/* Releases the blocks it holds; the cursor stays usable. */
void pdx_freq_cursor_release(pdx_freq_cursor *cursor);

/* Reads a field of a block-max entry. Only a list of several frequency blocks has entries: one for
 * each block, and then entry `blocks` for the whole list. */
static inline uint64_t pdx_freq_cursor_field(pdx_freq_cursor *cursor, uint32_t entry,
                                             uint64_t from_bit, uint64_t width)
{
    return pdx_packed_array_get(
        &cursor->entries, (cursor->ref.first_entry + entry) * cursor->store->entry_bits + from_bit,
        (unsigned)width);
}

static inline uint32_t pdx_freq_cursor_bound(pdx_freq_cursor *cursor, uint32_t entry)
{
    return (uint32_t)pdx_freq_cursor_field(cursor, entry, 0, PDX_BOUND_BITS);
}

static inline uint32_t pdx_freq_cursor_last_doc(pdx_freq_cursor *cursor, uint32_t entry)
{
    return (uint32_t)pdx_freq_cursor_field(cursor, entry, PDX_BOUND_BITS,
                                           cursor->store->summary.doc_bits);
}

/* For the initial threshold: at least `postings` of the list's postings have at most this penalty
 * (see bound.h; lower scores higher), under the reference parameters. 0 if none is known. */
float pdx_freq_cursor_kth_penalty(pdx_freq_cursor *cursor, uint64_t postings);

/* Hints the disk blocks that hold the frequencies of the postings with these increasing ordinals,
 * or, given a view of that extent, their positions. See pdx_fetch_ahead. */
void pdx_freq_cursor_ahead(pdx_freq_cursor *cursor, const uint32_t *ordinals, size_t count,
                           const pdx_view *positions);

/* Gives the frequencies of the postings with these increasing ordinals. */
void pdx_freq_cursor_gather(pdx_freq_cursor *cursor, const uint32_t *ordinals, size_t count,
                            uint32_t *freqs);

void pdx_freq_cursor_load_block(pdx_freq_cursor *cursor, uint32_t block);

/* The posting's frequency. It is at least 1, even after a failure. */
static inline uint32_t pdx_freq_cursor_freq(pdx_freq_cursor *cursor, uint32_t ordinal)
{
    if (PDX_UNLIKELY(ordinal / PDX_FREQ_BLOCK_POSTINGS != cursor->block))
        pdx_freq_cursor_load_block(cursor, ordinal / PDX_FREQ_BLOCK_POSTINGS);
    return cursor->freqs[ordinal % PDX_FREQ_BLOCK_POSTINGS];
}

/* How many postings one of the list's blocks has. */
static inline uint32_t pdx_freq_cursor_postings(const pdx_freq_cursor *cursor, uint32_t block)
{
    return PDX_MIN(cursor->length - block * PDX_FREQ_BLOCK_POSTINGS,
                   (uint32_t)PDX_FREQ_BLOCK_POSTINGS);
}

/* Where the positions of one of the list's blocks lie in their extent. */
pdx_byte_range pdx_freq_cursor_position_range(pdx_freq_cursor *cursor, uint32_t block);

#endif
