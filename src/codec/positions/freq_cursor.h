/* Reads one list's frequencies, positions and block-max entries, by the ordinals of its postings.
 *
 * Like a list cursor, it records a failure in the pdx_error given at opening and then yields
 * harmless values, so callers test that error once, when they finish. */
#ifndef PDX_CODEC_POSITIONS_FREQ_CURSOR_H
#define PDX_CODEC_POSITIONS_FREQ_CURSOR_H

#include "base/find.h"
#include "codec/positions/freq_store.h"

typedef struct pdx_freq_cursor {
    const pdx_freq_store *store;
    pdx_error *err;
    pdx_packed_array entries; /* the block-max entries of all lists */
    pdx_view freq_view, position_view;

    pdx_freq_ref ref;        /* where the list's data lies */
    uint32_t length, blocks; /* its postings, and its frequency blocks */
    uint32_t block;          /* the frequency block that `freqs` holds */
    uint32_t freqs[PDX_FREQ_BLOCK_POSTINGS];

    /* Position gaps are numbered from 0 within the frequency block `placed_block`. */
    uint32_t placed_block;
    uint64_t firsts[PDX_FREQ_BLOCK_POSTINGS + 1]; /* each posting's first gap, and then their end */
    uint64_t value;                               /* the next gap to give */
    uint32_t left;                                /* the current posting's gaps from there on */
    uint32_t position;                            /* the position last given */
    uint64_t golomb_number, golomb_offset;        /* the first exp-Golomb block not yet passed */
    uint64_t block_end;                           /* the offset at which the last of them ends */
    uint64_t decoded_end; /* the gap after those whose running sums are in `sums` */
    uint32_t sums[1 + PDX_GOLOMB_VALUES + PDX_FIND_SLACK];
} pdx_freq_cursor;

/* The most blocks that a cursor holds unless it scans. */
enum { PDX_FREQ_CURSOR_BLOCKS = 6 };

/* With `scanning`, the caller will read every list in order. */
void pdx_freq_cursor_open(pdx_freq_cursor *cursor, const pdx_freq_store *store, pdx_fetch *fetch,
                          bool scanning, pdx_error *err);
/* Moves to a list of `length` postings. */
void pdx_freq_cursor_start(pdx_freq_cursor *cursor, const pdx_freq_ref *ref, uint32_t length);
/* Releases the blocks it holds; the cursor stays usable. */
void pdx_freq_cursor_release(pdx_freq_cursor *cursor);

/* For a list of several blocks. Entry `blocks` is that of the whole list. */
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

/* A penalty, under the store's reference parameters, that at least `postings` of the list's
 * postings do not exceed. 0 if none is known. */
float pdx_freq_cursor_kth_penalty(pdx_freq_cursor *cursor, uint64_t postings);

/* Gives the frequencies of the postings with these increasing ordinals. */
void pdx_freq_cursor_gather(pdx_freq_cursor *cursor, const uint32_t *ordinals, size_t count,
                            uint32_t *freqs);

void pdx_freq_cursor_load_block(pdx_freq_cursor *cursor, uint32_t block);

/* At least 1. */
static inline uint32_t pdx_freq_cursor_freq(pdx_freq_cursor *cursor, uint32_t ordinal)
{
    if (PDX_UNLIKELY(ordinal / PDX_FREQ_BLOCK_POSTINGS != cursor->block))
        pdx_freq_cursor_load_block(cursor, ordinal / PDX_FREQ_BLOCK_POSTINGS);
    return cursor->freqs[ordinal % PDX_FREQ_BLOCK_POSTINGS];
}

void pdx_freq_cursor_enter_block(pdx_freq_cursor *cursor, uint32_t block);

/* Moves to the positions of a posting after those sought before. It reads none of them. */
static inline void pdx_freq_cursor_seek(pdx_freq_cursor *cursor, uint32_t ordinal)
{
    uint32_t index = ordinal % PDX_FREQ_BLOCK_POSTINGS;
    if (PDX_UNLIKELY(ordinal / PDX_FREQ_BLOCK_POSTINGS != cursor->placed_block))
        pdx_freq_cursor_enter_block(cursor, ordinal / PDX_FREQ_BLOCK_POSTINGS);
    cursor->value = cursor->firsts[index];
    cursor->left = (uint32_t)(cursor->firsts[index + 1] - cursor->value);
    cursor->position = UINT32_MAX;
}

/* Position i is sums[i] - base. PDX_FIND_SLACK readable numbers follow the last. */
typedef struct pdx_position_span {
    const uint32_t *sums;
    uint32_t base, count;
} pdx_position_span;

bool pdx_freq_cursor_decode(pdx_freq_cursor *cursor);

/* Up to `most` further positions of that posting, valid until the next call; none only when there
 * are no more. Damage may leave them out of order. */
static inline pdx_position_span pdx_freq_cursor_span(pdx_freq_cursor *cursor, uint32_t most)
{
    uint32_t first = cursor->value % PDX_GOLOMB_VALUES;
    uint32_t count = PDX_MIN(PDX_MIN(cursor->left, most), PDX_GOLOMB_VALUES - first);
    if (count == 0 || (cursor->value >= cursor->decoded_end && !pdx_freq_cursor_decode(cursor)))
        return (pdx_position_span){cursor->sums, 0, 0};
    pdx_position_span span = {cursor->sums + first + 1, cursor->sums[first] - cursor->position,
                              count};
    cursor->position = span.sums[count - 1] - span.base;
    cursor->value += count;
    cursor->left -= count;
    return span;
}

/* The same as a copy, checked to increase. */
size_t pdx_freq_cursor_positions(pdx_freq_cursor *cursor, uint32_t *positions, size_t capacity);

#endif
