/* Applies the edits of a frequency block in the edited form (edits.h), posting after posting. */
#ifndef PDX_CODEC_POSITIONS_EDIT_READER_H
#define PDX_CODEC_POSITIONS_EDIT_READER_H

#include "codec/positions/edits.h"
#include "codec/positions/gap_stream.h"

/* The numbers of working space that a block needs whose postings, those too long to be copied
 * excepted, have at most this many positions. */
#define PDX_EDIT_ROOM(positions) (2 * ((size_t)(positions) + 2 + PDX_COPY_SLACK))

typedef struct pdx_edit_reader {
    pdx_gap_stream *literals; /* those of the current section; it reads the section's edits too */
    uint64_t next_literal;    /* the number of the first that no edit has taken */
    const uint32_t *firsts;   /* the running sums of the block's frequencies */
    uint32_t passed;          /* how many postings have been made or passed */
    /* The running sums of the keeps and of the actions of the section's `count` edits. */
    uint32_t keeps[1 + PDX_SECTION_EDITS + PDX_GOLOMB_SLACK];
    uint32_t actions[1 + PDX_SECTION_EDITS + PDX_GOLOMB_SLACK];
    uint32_t count;
    uint32_t at;   /* the next edit */
    uint32_t keep; /* how many gaps are still to be copied before its action */
    /* The posting that was last edited: a 0, and then its `length` positions, counting from 1. Each
     * posting after it, up to the next edit, is its first so many. */
    uint32_t *posting, length;
    uint32_t *spare; /* where the next is made */
} pdx_edit_reader;

/* `literals` has just been started on the block's sections, with no gaps. `room` holds
 * PDX_EDIT_ROOM(positions) numbers. */
void pdx_edit_reader_start(pdx_edit_reader *reader, pdx_gap_stream *literals,
                           const uint32_t *firsts, uint32_t *room, uint32_t positions);

/* If no edit comes before the end of the posting at this place in the block, passes to that end.
 * The posting is then the beginning of `posting`. */
static inline bool pdx_edit_reader_keep(pdx_edit_reader *reader, uint32_t place)
{
    const uint32_t *end = reader->firsts + place + 1;
    uint32_t gaps = *end - reader->firsts[reader->passed];
    if (gaps > reader->keep || end[0] - end[-1] > reader->length || place < reader->passed)
        return false;
    reader->keep -= gaps;
    reader->passed = place + 1;
    return true;
}

/* Moves to a posting after those passed. The frequencies between them must add up to less than
 * 2^32. The posting is then the beginning of `posting` or, if it is too long to be copied, the
 * literals that end at `next_literal`. False on failure. */
bool pdx_edit_reader_reach(pdx_edit_reader *reader, uint32_t place);

#endif
