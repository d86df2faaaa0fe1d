/* Reads one list's frequencies, positions and bounds, by the ordinals of its postings. Like a list
 * cursor it records a failure in the pdx_error given at opening, and then yields harmless values.
 */
#ifndef PDX_CODEC_POSITIONS_FREQ_CURSOR_H
#define PDX_CODEC_POSITIONS_FREQ_CURSOR_H

#include "base/find.h"
#include "codec/positions/freq_store.h"

typedef struct pdx_freq_cursor {
    const pdx_freq_store *details;
    pdx_error *err;
    pdx_packed_array rows;
    pdx_view freq_view, position_view;
    pdx_freq_ref ref;
    uint32_t length, groups;

    uint32_t group; /* that `freqs` holds */
    uint32_t freqs[PDX_FREQ_BLOCK_POSTINGS];

    /* Positions are numbered within their group. */
    uint32_t placed_group;
    uint64_t firsts[PDX_FREQ_BLOCK_POSTINGS + 1]; /* of each posting of that group, and its end */
    uint64_t value;                               /* the next to give */
    uint32_t left, position;                      /* of the posting sought */
    uint64_t pack_number, pack_offset;            /* of the first pack not yet passed */
    uint64_t group_end;
    uint64_t decoded_end; /* the end of the pack that `sums` holds */
    uint32_t sums[1 + PDX_GOLOMB_VALUES + PDX_FIND_SLACK];
} pdx_freq_cursor;

/* The most blocks that a cursor holds unless it scans. */
enum { PDX_FREQ_CURSOR_BLOCKS = 6 };

/* With `scanning`, the caller will read every list in order. */
void pdx_freq_cursor_open(pdx_freq_cursor *cursor, const pdx_freq_store *details, pdx_fetch *fetch,
                          bool scanning, pdx_error *err);
/* Moves to a list of `length` postings. */
void pdx_freq_cursor_start(pdx_freq_cursor *cursor, const pdx_freq_ref *ref, uint32_t length);
/* Releases the blocks it holds; the cursor stays usable. */
void pdx_freq_cursor_release(pdx_freq_cursor *cursor);

/* For a list of several groups. Row `groups` is that of the whole list. */
static inline uint64_t pdx_freq_cursor_field(pdx_freq_cursor *cursor, uint32_t row,
                                             uint64_t from_bit, uint64_t width)
{
    return pdx_packed_array_get(
        &cursor->rows, (cursor->ref.first_entry + row) * cursor->details->row_bits + from_bit,
        (unsigned)width);
}

static inline uint32_t pdx_freq_cursor_bound(pdx_freq_cursor *cursor, uint32_t row)
{
    return (uint32_t)pdx_freq_cursor_field(cursor, row, 0, PDX_BOUND_BITS);
}

static inline uint32_t pdx_freq_cursor_last_doc(pdx_freq_cursor *cursor, uint32_t row)
{
    return (uint32_t)pdx_freq_cursor_field(cursor, row, PDX_BOUND_BITS,
                                           cursor->details->summary.doc_bits);
}

void pdx_freq_cursor_load_block(pdx_freq_cursor *cursor, uint32_t group);

/* At least 1. */
static inline uint32_t pdx_freq_cursor_freq(pdx_freq_cursor *cursor, uint32_t ordinal)
{
    if (PDX_UNLIKELY(ordinal / PDX_FREQ_BLOCK_POSTINGS != cursor->group))
        pdx_freq_cursor_load_block(cursor, ordinal / PDX_FREQ_BLOCK_POSTINGS);
    return cursor->freqs[ordinal % PDX_FREQ_BLOCK_POSTINGS];
}

void pdx_freq_cursor_enter_block(pdx_freq_cursor *cursor, uint32_t group);

/* Moves to the positions of a posting after those sought before. It reads none of them. */
static inline void pdx_freq_cursor_seek(pdx_freq_cursor *cursor, uint32_t ordinal)
{
    uint32_t index = ordinal % PDX_FREQ_BLOCK_POSTINGS;
    if (PDX_UNLIKELY(ordinal / PDX_FREQ_BLOCK_POSTINGS != cursor->placed_group))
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
