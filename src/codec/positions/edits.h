/* The edited form of a frequency block's positions, for collections in which neighbouring documents
 * are versions of one another.
 *
 * Changing a few words of a text moves all later positions, but leaves nearly all gaps as they
 * were. So a posting is made from the gaps of the one before it, much as in LZ77 (Ziv and Lempel,
 * 1977). Gaps are copied from a *source* index in that posting, which is 0 at the start of each
 * posting and moves on with every gap made. An *edit* says how many gaps to copy, its *keep*, and
 * then what to do instead. A keep runs on through whole postings, so those that do not change cost
 * nothing. Gaps that cannot be copied are *literals*.
 *
 * The postings (7 2 30) (7 2 30) (7 5 30) take two edits: keep 0, then replace the rest of the
 * posting by the literals 7 2 30; keep 4, then raise a gap by 3. All that is left is copied.
 *
 *     block     | 0 | section | section | ...
 *     section   | edits less 1 | literals | their keeps | their actions | the literals |
 *
 * A section has up to 128 edits. Its two counts are a byte and a varint, and the rest is exp-Golomb
 * blocks that each start a byte. No exp-Golomb block begins with a byte of 0, which is how a reader
 * tells this form from the plain one. */
#ifndef PDX_CODEC_POSITIONS_EDITS_H
#define PDX_CODEC_POSITIONS_EDITS_H

#include "codec/positions/golomb_block.h"

enum {
    PDX_EDITED_MARK = 0,
    PDX_SECTION_EDITS = PDX_GOLOMB_VALUES,
    /* A posting with more positions is all literals, ends a section and is not copied from. So
     * neither the writer nor a reader has to hold it. */
    PDX_MOST_COPIED = 1 << 14,
};

/* An action is a kind in its low two bits, and an amount above them. */
typedef enum pdx_action_kind {
    PDX_ACTION_REPLACE, /* takes that many literals, or with 0 the rest of the posting */
    PDX_ACTION_MOVE,    /* moves the source by a signed amount, in the zigzag code */
    PDX_ACTION_RAISE,   /* copies a gap, plus the amount plus 1 */
    PDX_ACTION_LOWER,   /* copies a gap, less the amount less 1 */
} pdx_action_kind;

enum { PDX_ACTION_KIND_BITS = 2 };

static inline uint32_t pdx_action(pdx_action_kind kind, uint32_t amount)
{
    return amount << PDX_ACTION_KIND_BITS | kind;
}

#endif
