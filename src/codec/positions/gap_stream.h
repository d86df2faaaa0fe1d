/* Reads a sequence of position gaps that is cut into exp-Golomb blocks of 128, each of which starts
 * a byte. It only goes forward. A block that no wanted gap lies in is passed by its head alone, and
 * of the others only the wanted part is decoded. */
#ifndef PDX_CODEC_POSITIONS_GAP_STREAM_H
#define PDX_CODEC_POSITIONS_GAP_STREAM_H

#include "codec/positions/extent_reader.h"
#include "codec/positions/golomb_block.h"

/* Consecutive positions of one posting. Counting from 1, position i is sums[i] - base.
 * PDX_GOLOMB_SLACK readable numbers follow the last. Damage may leave them out of order. */
typedef struct pdx_position_piece {
    const uint32_t *sums;
    uint32_t base, count;
} pdx_position_piece;

enum { PDX_COPY_SLACK = 15 };

/* Sets to[i] to from[i] + shift for `count` numbers, at least one, and for up to PDX_COPY_SLACK
 * more. So most copies take one step, and no branch that could be mispredicted. */
PDX_INLINE void pdx_copy_shifted(uint32_t *to, const uint32_t *from, uint32_t count, uint32_t shift)
{
    typedef uint32_t four __attribute__((vector_size(4 * sizeof(uint32_t))));
    size_t done = 0;
    do {
#pragma GCC unroll 4
        for (size_t i = 0; i <= PDX_COPY_SLACK; i += 4) {
            four part;
            memcpy(&part, from + done + i, sizeof part);
            part += shift;
            memcpy(to + done + i, &part, sizeof part);
        }
        done += PDX_COPY_SLACK + 1;
    } while (done < count);
}

typedef struct pdx_gap_stream {
    pdx_extent_reader bytes; /* the extent of positions */
    uint64_t end;            /* the offset that no block may reach beyond */
    uint64_t total;          /* the number of gaps */
    pdx_golomb_block block;  /* the head of the current block; all 0 before the first */
    uint64_t offset, first;  /* where that block lies, and the number of its first gap */
    /* For pdx_gap_stream_piece: the running sums of the gaps [held_from, held_until). */
    uint64_t held_from, held_until;
    uint32_t held[1 + PDX_GOLOMB_VALUES + PDX_COPY_SLACK];
} pdx_gap_stream;

/* Asks for the memory after the head of a block. Each head tells where the next is, so without this
 * every one would wait for its turn. */
PDX_INLINE void pdx_gap_stream_prefetch(const uint8_t *head)
{
    enum { LINE_BYTES = 64, LINES = 6 };
#pragma GCC unroll 8
    for (size_t line = 1; line <= LINES; line++)
        __builtin_prefetch(head + line * LINE_BYTES);
}

/* Moves to a sequence of `total` gaps that begins this range. It reads nothing. */
static inline void pdx_gap_stream_start(pdx_gap_stream *stream, pdx_byte_range range,
                                        uint64_t total)
{
    stream->offset = range.from;
    stream->end = range.until;
    stream->total = total;
    stream->block = (pdx_golomb_block){0};
    stream->first = stream->held_from = stream->held_until = 0;
}

/* Decodes `count` gaps from the gap `from` on, as pdx_golomb_block_sums does. False on failure. */
bool pdx_gap_stream_sums(pdx_gap_stream *stream, uint64_t from, uint32_t count, uint32_t *sums);

/* The offset after the sequence, whose last gap has been decoded if it has any. */
static inline uint64_t pdx_gap_stream_end(const pdx_gap_stream *stream)
{
    return stream->offset + pdx_bits_to_bytes(stream->block.end);
}

/* Passes all that is left, so that pdx_gap_stream_end holds. False on failure. */
bool pdx_gap_stream_finish(pdx_gap_stream *stream);

bool pdx_gap_stream_hold(pdx_gap_stream *stream, uint64_t from);

/* The positions that up to `most` gaps from the gap `from` on lead to, after the position
 * `reached`. They stay valid until the next call. There are none only on failure. */
static inline pdx_position_piece pdx_gap_stream_piece(pdx_gap_stream *stream, uint64_t from,
                                                      uint32_t most, uint32_t reached)
{
    if ((from < stream->held_from || from >= stream->held_until) &&
        !pdx_gap_stream_hold(stream, from))
        return (pdx_position_piece){stream->held, 0, 0};
    const uint32_t *sums = stream->held + (from - stream->held_from);
    return (pdx_position_piece){sums + 1, sums[0] - reached,
                                (uint32_t)PDX_MIN(stream->held_until - from, most)};
}

#endif
