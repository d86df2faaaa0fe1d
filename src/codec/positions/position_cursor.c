/* Finds positions through frequencies.
 *
 * The positions of a frequency block's postings are one sequence of gaps, and the running sums of
 * the frequencies tell where each posting's gaps begin in it. With frequencies 100, 50 and 3, the
 * third posting has gaps 150 to 152.
 *
 * For a batch, wanted postings that lie close together are joined into one stretch of gaps, which
 * is decoded with all that lies between them. So dense candidates cost one pass over whole
 * exp-Golomb blocks, and sparse ones only their own gaps. */
#include "codec/positions/position_cursor.h"

#define NO_BLOCK UINT32_MAX

enum {
    /* A posting with more positions is not read in a batch. */
    SHORT_POSITIONS = 160,
    /* Decoding this many unwanted gaps costs about as much as starting another stretch. */
    JOINED_GAPS = 64,
    /* The sum of a block's frequencies fits 32 bits if each fits this many. */
    MODEST_BITS = 24,
};

void pdx_position_cursor_open(pdx_position_cursor *cursor, pdx_freq_cursor *freqs)
{
    const pdx_view *like = &freqs->bytes.view;
    pdx_view view = {like->fetch, like->file, freqs->store->summary.positions, PDX_BLOCK_POSITION,
                     .scanning = like->scanning};
    cursor->freqs = freqs;
    cursor->gaps.bytes = (pdx_extent_reader){view, freqs->err};
    memset(cursor->gaps.held, 0, sizeof cursor->gaps.held);
    pdx_position_cursor_start(cursor);
}

void pdx_position_cursor_start(pdx_position_cursor *cursor)
{
    cursor->block = NO_BLOCK;
    cursor->left = 0;
}

void pdx_position_cursor_release(pdx_position_cursor *cursor)
{
    pdx_view_release(&cursor->gaps.bytes.view);
}

void pdx_position_cursor_ahead(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count)
{
    if (!pdx_fetch_is_cold(cursor->gaps.bytes.view.fetch))
        return;
    pdx_freq_cursor_ahead(cursor->freqs, ordinals, count, NULL);
    pdx_freq_cursor_ahead(cursor->freqs, ordinals, count, &cursor->gaps.bytes.view);
}

/* The number of gaps that come before a posting in the current block. */
static uint64_t gaps_before(const pdx_position_cursor *cursor, uint32_t place)
{
    if (!cursor->huge)
        return cursor->firsts[place];
    uint64_t sum = 0;
    for (uint32_t i = 0; i < place; i++)
        sum += cursor->firsts[i + 1] - cursor->firsts[i];
    return sum;
}

static bool enter(pdx_position_cursor *cursor, uint32_t block)
{
    pdx_freq_cursor *freqs = cursor->freqs;
    if (block >= freqs->blocks)
        return pdx_extent_reader_malformed(&cursor->gaps.bytes, freqs->ref.position_offset);
    pdx_byte_range range = pdx_freq_cursor_position_range(freqs, block);
    if (block != freqs->block)
        pdx_freq_cursor_load_block(freqs, block);
    cursor->block = block;
    cursor->huge = pdx_running_sums(freqs->freqs, cursor->firsts) >> MODEST_BITS != 0;
    pdx_gap_stream_start(&cursor->gaps, range,
                         gaps_before(cursor, pdx_freq_cursor_postings(freqs, block)));
    return true;
}

/* How far a batch has been filled. */
typedef struct filling {
    pdx_position_batch *batch;
    size_t postings;
    uint32_t sums; /* the index of the last */
} filling;

/* Adds the postings of the current block from ordinals[to->postings] on, as far as they suit. */
static bool read_gaps(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                      filling *to)
{
    /* Entry 0 is not a stretch. */
    uint32_t froms[PDX_BATCH_POSTINGS + 1], untils[PDX_BATCH_POSTINGS + 1];
    uint32_t stretches = 0, used = to->sums, until = 1U << 31;
    uint32_t origin = cursor->block * PDX_FREQ_BLOCK_POSTINGS;
    size_t i = to->postings;
    for (; i < count && ordinals[i] - origin < PDX_FREQ_BLOCK_POSTINGS; i++) {
        const uint32_t *first = &cursor->firsts[ordinals[i] - origin];
        uint32_t freq = first[1] - first[0], between = first[0] - until;
        if (freq > SHORT_POSITIONS || used > PDX_BATCH_SUMS - SHORT_POSITIONS - JOINED_GAPS)
            break;
        uint32_t apart = between > JOINED_GAPS;
        froms[stretches + 1] = first[0];
        stretches += apart;
        untils[stretches] = until = first[1];
        used += between & (apart - 1);
        to->batch->spans[i] = (pdx_position_span){(uint16_t)used, (uint16_t)freq};
        used += freq;
    }
    for (uint32_t at = 1; at <= stretches; at++) {
        uint32_t gaps = untils[at] - froms[at];
        if (!pdx_gap_stream_sums(&cursor->gaps, froms[at], gaps, to->batch->sums + to->sums))
            return false;
        to->sums += gaps;
    }
    to->postings = i;
    return true;
}

size_t pdx_position_cursor_read(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                                pdx_position_batch *batch)
{
    filling to = {batch, 0, 0};
    count = PDX_MIN(count, (size_t)PDX_BATCH_POSTINGS);
    batch->sums[0] = 0;
    do {
        uint32_t block = ordinals[to.postings] / PDX_FREQ_BLOCK_POSTINGS;
        if ((block != cursor->block && !enter(cursor, block)) || cursor->huge ||
            !read_gaps(cursor, ordinals, count, &to))
            break;
    } while (to.postings < count &&
             ordinals[to.postings] / PDX_FREQ_BLOCK_POSTINGS != cursor->block);
    return to.postings;
}

void pdx_position_cursor_seek(pdx_position_cursor *cursor, uint32_t ordinal)
{
    uint32_t block = ordinal / PDX_FREQ_BLOCK_POSTINGS, place = ordinal % PDX_FREQ_BLOCK_POSTINGS;
    cursor->left = cursor->reached = 0;
    if (block != cursor->block && !enter(cursor, block))
        return;
    cursor->next = gaps_before(cursor, place);
    cursor->left = cursor->firsts[place + 1] - cursor->firsts[place];
}

pdx_position_piece pdx_position_cursor_piece(pdx_position_cursor *cursor, uint32_t most)
{
    if (cursor->left == 0)
        return (pdx_position_piece){cursor->gaps.held, 0, 0};
    pdx_position_piece piece = pdx_gap_stream_piece(&cursor->gaps, cursor->next,
                                                    PDX_MIN(cursor->left, most), cursor->reached);
    if (piece.count > 0)
        cursor->reached = piece.sums[piece.count - 1] - piece.base;
    cursor->next += piece.count;
    cursor->left -= piece.count;
    return piece;
}

size_t pdx_position_cursor_copy(pdx_position_cursor *cursor, uint32_t *positions, size_t capacity)
{
    uint32_t before = cursor->reached;
    pdx_position_piece piece =
        pdx_position_cursor_piece(cursor, (uint32_t)PDX_MIN(capacity, UINT32_MAX));
    bool sound = true;
    for (uint32_t i = 0; i < piece.count; i++) {
        uint32_t reached = piece.sums[i] - piece.base;
        positions[i] = reached - 1;
        sound &= reached > before;
        before = reached;
    }
    return sound ? piece.count
                 : pdx_extent_reader_malformed(&cursor->gaps.bytes, cursor->gaps.offset);
}
