/* Reads one list's positions, by the ordinals of its postings: those of many short postings at
 * once, or those of one posting of any length piece by piece. The two ways can be mixed, but the
 * ordinals must increase. Failures go to the error of the frequency cursor that it reads through.
 */
#ifndef PDX_CODEC_POSITIONS_POSITION_CURSOR_H
#define PDX_CODEC_POSITIONS_POSITION_CURSOR_H

#include "codec/positions/edit_reader.h"
#include "codec/positions/freq_cursor.h"

enum {
    PDX_POSITION_CURSOR_BLOCKS = 2, /* the most that a cursor holds unless it scans */
    PDX_BATCH_POSTINGS = 256,
    PDX_BATCH_SUMS = 3072,
};

/* Gives working space for so many numbers, at most PDX_EDIT_ROOM(PDX_MOST_COPIED). What it gave
 * before is no longer needed. On failure it sets the cursor's error, and gives NULL. */
typedef uint32_t *pdx_room_fn(void *context, size_t numbers);

typedef struct pdx_position_cursor {
    pdx_freq_cursor *freqs; /* tells how many positions each posting has */
    pdx_gap_stream gaps;    /* those of the frequency block `block` */
    uint32_t block;
    /* The number of each posting's first gap in the block, and then their total, modulo 2^32. */
    uint32_t firsts[PDX_FREQ_BLOCK_POSTINGS + 1];
    bool huge; /* the total may not fit 32 bits */

    bool edited; /* the block has the edited form, and `gaps` serves `edits` */
    pdx_edit_reader edits;
    /* Working space for that form, which is asked for only as blocks need it. */
    pdx_room_fn *get_room;
    void *context;
    uint32_t *room, room_positions;

    /* The posting that is being read piece by piece. */
    bool made;        /* it lies in `edits`, not in `gaps` */
    uint64_t next;    /* the number of its next gap there */
    uint32_t left;    /* how many positions it has from there on */
    uint32_t reached; /* the position last given, counting from 1 */
} pdx_position_cursor;

/* A posting's positions in a batch. Counting from 1, they are sums[at + 1] - sums[at] and so on, up
 * to sums[at + count] - sums[at]. Damage may leave them out of order. */
typedef struct pdx_position_span {
    uint16_t at, count;
} pdx_position_span;

/* The positions of several postings. There is room for each to have a base of its own. */
typedef struct pdx_position_batch {
    pdx_position_span spans[PDX_BATCH_POSTINGS];
    uint32_t sums[PDX_BATCH_POSTINGS + PDX_BATCH_SUMS + 1 + PDX_COPY_SLACK];
} pdx_position_batch;

void pdx_position_cursor_open(pdx_position_cursor *cursor, pdx_freq_cursor *freqs,
                              pdx_room_fn *get_room, void *context);
/* To be called when the frequency cursor has moved to another list. */
void pdx_position_cursor_start(pdx_position_cursor *cursor);
/* Releases the blocks it holds; the cursor stays usable. */
void pdx_position_cursor_release(pdx_position_cursor *cursor);

/* Says that these postings will be read. If the query is cold, their reads start together. */
void pdx_position_cursor_ahead(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count);

/* Fills the batch with as many of these postings as suit it, and returns their number. With 0, the
 * first must be read piece by piece: it is long, and the caller may not need all of it.
 *
 * A posting that is known to repeat the one before it gets the same span. Counting each posting by
 * itself, they have at most `most_positions`, which is at least PDX_BATCH_SUMS. */
size_t pdx_position_cursor_read(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                                uint32_t most_positions, pdx_position_batch *batch);

/* Moves to the start of a posting. */
void pdx_position_cursor_seek(pdx_position_cursor *cursor, uint32_t ordinal);
/* Up to `most` further positions of that posting, and at most PDX_GOLOMB_VALUES. They stay valid
 * until the next call. There are none only at its end, and on failure. */
pdx_position_piece pdx_position_cursor_piece(pdx_position_cursor *cursor, uint32_t most);
/* The same as a copy that counts from 0, and is checked to increase. */
size_t pdx_position_cursor_copy(pdx_position_cursor *cursor, uint32_t *positions, size_t capacity);

#endif
