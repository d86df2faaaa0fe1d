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
    DENSE_POSTINGS = 8, /* fewer wanted postings of a block never count as dense */
    LEAST_ROOM_POSITIONS = 256,
};

void pdx_position_cursor_open(pdx_position_cursor *cursor, pdx_freq_cursor *freqs,
                              pdx_room_fn *get_room, void *context)
{
    const pdx_view *like = &freqs->bytes.view;
    pdx_view view = {like->fetch, like->file, freqs->store->summary.positions, PDX_BLOCK_POSITION,
                     .scanning = like->scanning};
    cursor->freqs = freqs;
    cursor->get_room = get_room;
    cursor->context = context;
    cursor->room_positions = 0;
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

/* No frequency of the block has a bit that `freq_bits` lacks. */
static bool start_edits(pdx_position_cursor *cursor, pdx_byte_range range, uint32_t freq_bits)
{
    if (cursor->room_positions < PDX_MIN(freq_bits, (uint32_t)PDX_MOST_COPIED)) {
        uint64_t wanted = (uint64_t)1 << pdx_bit_width(freq_bits);
        uint32_t positions = (uint32_t)PDX_CLAMP(wanted, LEAST_ROOM_POSITIONS, PDX_MOST_COPIED);
        uint32_t *room = cursor->get_room(cursor->context, PDX_EDIT_ROOM(positions));
        if (room == NULL)
            return false;
        cursor->room = room;
        cursor->room_positions = positions;
    }
    pdx_gap_stream_start(&cursor->gaps, (pdx_byte_range){range.from + 1, range.until}, 0);
    pdx_edit_reader_start(&cursor->edits, &cursor->gaps, cursor->firsts, cursor->room,
                          cursor->room_positions);
    return true;
}

static bool enter(pdx_position_cursor *cursor, uint32_t block)
{
    pdx_freq_cursor *freqs = cursor->freqs;
    if (block >= freqs->blocks)
        return pdx_extent_reader_malformed(&cursor->gaps.bytes, freqs->ref.position_offset);
    pdx_byte_range range = pdx_freq_cursor_position_range(freqs, block);
    if (block != freqs->block)
        pdx_freq_cursor_load_block(freqs, block);
    uint8_t scratch[1 + PDX_BITS_SLACK];
    const uint8_t *mark = pdx_extent_reader_at(&cursor->gaps.bytes, range.from, 1, scratch);
    cursor->block = NO_BLOCK;
    if (mark == NULL)
        return false;
    pdx_gap_stream_prefetch(mark);
    uint32_t freq_bits = pdx_running_sums(freqs->freqs, cursor->firsts);
    cursor->huge = freq_bits >> MODEST_BITS != 0;
    cursor->edited = *mark == PDX_EDITED_MARK;
    if (!cursor->edited)
        pdx_gap_stream_start(&cursor->gaps, range,
                             gaps_before(cursor, pdx_freq_cursor_postings(freqs, block)));
    else if (!start_edits(cursor, range, freq_bits))
        return false;
    cursor->block = block;
    return true;
}

/* How far a batch has been filled. */
typedef struct filling {
    pdx_position_batch *batch;
    size_t postings;
    uint32_t sums;      /* the index of the last */
    uint32_t most_sums; /* how high that may go, were repeats not shared */
} filling;

/* A shortcut for read_gaps where candidates are dense: it takes all the block's wanted postings as
 * one stretch, if they have few enough gaps between them. It then adds the spans, gives the
 * stretch and returns true. */
static bool span_all(const pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                     filling *to, uint32_t *from, uint32_t *until)
{
    const uint32_t origin = cursor->block * PDX_FREQ_BLOCK_POSTINGS;
    size_t i = to->postings;
    if (count - i < DENSE_POSTINGS ||
        ordinals[i + DENSE_POSTINGS - 1] - origin >= PDX_FREQ_BLOCK_POSTINGS)
        return false;
    *from = cursor->firsts[ordinals[i] - origin];
    uint32_t shift = to->sums - *from, least = ordinals[i] - origin;
    for (uint32_t place;
         i < count && (place = ordinals[i] - origin) < PDX_FREQ_BLOCK_POSTINGS && place >= least;
         i++) {
        const uint32_t *first = cursor->firsts + place;
        to->batch->spans[i] =
            (pdx_position_span){(uint16_t)(first[0] + shift), (uint16_t)(first[1] - first[0])};
        least = place + 1;
    }
    *until = cursor->firsts[least];
    if (*until - *from > JOINED_GAPS / 2 * (i - to->postings) ||
        *until + shift > PDX_MIN(to->most_sums, (uint32_t)PDX_BATCH_SUMS))
        return false;
    to->postings = i;
    return true;
}

static bool decode_stretch(pdx_position_cursor *cursor, uint32_t from, uint32_t until, filling *to)
{
    uint32_t *sums = to->batch->sums + to->sums;
    to->sums += until - from;
    return pdx_gap_stream_sums(&cursor->gaps, from, until - from, sums);
}

/* Adds the postings of the current block from ordinals[to->postings] on, as far as they suit. */
static bool read_gaps(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                      filling *to)
{
    /* Entry 0 is not a stretch. */
    uint32_t froms[PDX_BATCH_POSTINGS + 1], untils[PDX_BATCH_POSTINGS + 1];
    if (span_all(cursor, ordinals, count, to, froms, untils))
        return decode_stretch(cursor, froms[0], untils[0], to);
    uint32_t stretches = 0, used = to->sums, until = 1U << 31;
    uint32_t origin = cursor->block * PDX_FREQ_BLOCK_POSTINGS;
    uint32_t most = PDX_MIN(to->most_sums, (uint32_t)PDX_BATCH_SUMS);
    size_t i = to->postings;
    for (; i < count && ordinals[i] - origin < PDX_FREQ_BLOCK_POSTINGS; i++) {
        const uint32_t *first = &cursor->firsts[ordinals[i] - origin];
        uint32_t freq = first[1] - first[0], between = first[0] - until;
        if (freq > SHORT_POSITIONS || used + SHORT_POSITIONS + JOINED_GAPS > most)
            break;
        uint32_t apart = between > JOINED_GAPS;
        froms[stretches + 1] = first[0];
        stretches += apart;
        untils[stretches] = until = first[1];
        used += between & (apart - 1);
        to->batch->spans[i] = (pdx_position_span){(uint16_t)used, (uint16_t)freq};
        used += freq;
    }
    for (uint32_t at = 1; at <= stretches; at++)
        if (!decode_stretch(cursor, froms[at], untils[at], to))
            return false;
    to->postings = i;
    return true;
}

/* The same for a block in the edited form. */
static bool read_edited(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                        filling *to)
{
    pdx_edit_reader *edits = &cursor->edits;
    uint32_t origin = cursor->block * PDX_FREQ_BLOCK_POSTINGS, *sums = to->batch->sums;
    filling fill = *to;
    pdx_position_span span = {0};
    for (; fill.postings < count; fill.batch->spans[fill.postings++] = span) {
        uint32_t place = ordinals[fill.postings] - origin;
        if (place >= PDX_FREQ_BLOCK_POSTINGS)
            break;
        uint32_t freq = cursor->firsts[place + 1] - cursor->firsts[place];
        if (fill.sums + freq > fill.most_sums)
            break;
        if (freq == span.count && pdx_edit_reader_keep(edits, place)) {
            fill.most_sums -= freq;
            continue;
        }
        if (fill.sums + freq > PDX_BATCH_SUMS)
            break;
        if (!pdx_edit_reader_reach(edits, place))
            return false;
        pdx_copy_shifted(sums + fill.sums + 1, edits->posting + 1, freq, sums[fill.sums]);
        span = (pdx_position_span){(uint16_t)fill.sums, (uint16_t)freq};
        fill.sums += freq;
    }
    *to = fill;
    return true;
}

size_t pdx_position_cursor_read(pdx_position_cursor *cursor, const uint32_t *ordinals, size_t count,
                                uint32_t most_positions, pdx_position_batch *batch)
{
    filling to = {batch, 0, 0, most_positions};
    count = PDX_MIN(count, (size_t)PDX_BATCH_POSTINGS);
    batch->sums[0] = 0;
    do {
        uint32_t block = ordinals[to.postings] / PDX_FREQ_BLOCK_POSTINGS;
        if ((block != cursor->block && !enter(cursor, block)) || cursor->huge ||
            !(cursor->edited ? read_edited : read_gaps)(cursor, ordinals, count, &to))
            break;
    } while (to.postings < count &&
             ordinals[to.postings] / PDX_FREQ_BLOCK_POSTINGS != cursor->block);
    return pdx_failed(cursor->freqs->err) ? 0 : to.postings;
}

void pdx_position_cursor_seek(pdx_position_cursor *cursor, uint32_t ordinal)
{
    uint32_t block = ordinal / PDX_FREQ_BLOCK_POSTINGS, place = ordinal % PDX_FREQ_BLOCK_POSTINGS;
    cursor->left = cursor->reached = 0;
    if (block != cursor->block && !enter(cursor, block))
        return;
    uint32_t freq = cursor->firsts[place + 1] - cursor->firsts[place];
    cursor->made = cursor->edited && freq <= PDX_MOST_COPIED;
    if (cursor->edited) {
        /* In a huge block only the frequency of a single posting is sure to fit 32 bits. */
        for (uint32_t next = cursor->huge ? PDX_MIN(cursor->edits.passed, place) : place;
             next <= place; next++)
            if (!pdx_edit_reader_reach(&cursor->edits, next))
                return;
        cursor->next = cursor->made ? 0 : cursor->edits.next_literal - freq;
    } else {
        cursor->next = gaps_before(cursor, place);
    }
    cursor->left = freq;
}

pdx_position_piece pdx_position_cursor_piece(pdx_position_cursor *cursor, uint32_t most)
{
    uint32_t count = PDX_MIN(PDX_MIN(cursor->left, most), (uint32_t)PDX_GOLOMB_VALUES);
    if (count == 0)
        return (pdx_position_piece){cursor->gaps.held, 0, 0};
    pdx_position_piece piece =
        cursor->made ? (pdx_position_piece){cursor->edits.posting + 1 + cursor->next, 0, count}
                     : pdx_gap_stream_piece(&cursor->gaps, cursor->next, count, cursor->reached);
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
