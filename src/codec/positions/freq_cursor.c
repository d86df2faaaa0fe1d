/* Decodes frequency blocks, and finds positions through them.
 *
 * The positions of a frequency block's postings are one sequence of gaps, cut into exp-Golomb
 * blocks of 128. The sums of the frequencies tell where each posting's gaps begin in it. With
 * frequencies 100, 50 and 3, the third posting has gaps 150 to 152: the first exp-Golomb block is
 * passed by its head alone, and the second is decoded. */
#include "codec/positions/freq_cursor.h"

#define NO_BLOCK UINT32_MAX

enum {
    LINE_BYTES = 64,
    /* For more frequencies of one block than this, decoding it whole is faster. */
    MOST_PICKED = 12,
};

void pdx_freq_cursor_open(pdx_freq_cursor *cursor, const pdx_freq_store *store, pdx_fetch *fetch,
                          bool scanning, pdx_error *err)
{
    const pdx_freq_summary *summary = &store->summary;
    pdx_view view = {fetch, store->file, summary->entries, PDX_BLOCK_FREQ, .scanning = scanning};
    cursor->store = store;
    cursor->err = err;
    cursor->entries = (pdx_packed_array){store->entries, view, err};
    view.extent = summary->freqs;
    cursor->freq_view = view;
    view.extent = summary->positions;
    view.kind = PDX_BLOCK_POSITION;
    cursor->position_view = view;
    memset(cursor->sums, 0, sizeof cursor->sums);
}

void pdx_freq_cursor_release(pdx_freq_cursor *cursor)
{
    pdx_view_release(&cursor->entries.view);
    pdx_view_release(&cursor->freq_view);
    pdx_view_release(&cursor->position_view);
}

static bool malformed(const pdx_freq_cursor *cursor, const pdx_view *view, uint64_t offset)
{
    return pdx_damaged(view->file, pdx_view_block(view, offset),
                       view->kind == PDX_BLOCK_FREQ ? "a list's frequencies are malformed"
                                                    : "a list's positions are malformed",
                       cursor->err);
}

void pdx_freq_cursor_start(pdx_freq_cursor *cursor, const pdx_freq_ref *ref, uint32_t length)
{
    uint64_t entries = cursor->store->entry_count;
    cursor->ref = *ref;
    cursor->length = length;
    if (ref->first_entry > entries ||
        pdx_block_max_entries_for(length) > entries - ref->first_entry ||
        ref->occurrences < length || (length == 1 && ref->occurrences > UINT32_MAX)) {
        malformed(cursor, &cursor->entries.view, 0);
        cursor->length = 1;
    }
    cursor->blocks = pdx_freq_blocks_for(cursor->length);
    cursor->block = cursor->placed_block = NO_BLOCK;
    cursor->left = 0;
}

typedef struct span {
    uint64_t from, until;
} span;

/* A block's bytes, from the ends that the entries give. */
static span block_span(pdx_freq_cursor *cursor, uint32_t block, span list, uint64_t from_bit,
                       uint64_t width)
{
    if (cursor->blocks == 1)
        return list;
    uint64_t from = block == 0 ? 0 : pdx_freq_cursor_field(cursor, block - 1, from_bit, width);
    return (span){list.from + from,
                  list.from + pdx_freq_cursor_field(cursor, block, from_bit, width)};
}

static uint32_t block_postings(const pdx_freq_cursor *cursor, uint32_t block)
{
    return PDX_MIN(cursor->length - block * PDX_FREQ_BLOCK_POSTINGS,
                   (uint32_t)PDX_FREQ_BLOCK_POSTINGS);
}

/* Points to a stored frequency block, which is copied to `scratch` if it straddles disk blocks. */
static const uint8_t *find_block(pdx_freq_cursor *cursor, uint32_t block, uint8_t *scratch,
                                 span *bytes)
{
    const pdx_freq_summary *summary = &cursor->store->summary;
    const pdx_freq_ref *ref = &cursor->ref;
    *bytes = (span){ref->freq_offset, ref->freq_offset + ref->freq_bytes};
    if (block < cursor->blocks)
        *bytes = block_span(cursor, block, *bytes, PDX_BOUND_BITS + summary->doc_bits,
                            summary->freq_end_bits);
    uint64_t size_bytes = bytes->until - bytes->from;
    if (block < cursor->blocks && size_bytes > 0 && size_bytes <= PDX_GOLOMB_MAX_BYTES)
        return pdx_view_span(&cursor->freq_view, bytes->from, size_bytes, scratch, cursor->err);
    malformed(cursor, &cursor->freq_view, bytes->from);
    return NULL;
}

static bool is_readable(const pdx_freq_cursor *cursor)
{
    return pdx_freqs_stored(cursor->length, cursor->ref.occurrences) && !pdx_failed(cursor->err);
}

void pdx_freq_cursor_load_block(pdx_freq_cursor *cursor, uint32_t block)
{
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    span bytes;
    const uint8_t *data = is_readable(cursor) ? find_block(cursor, block, scratch, &bytes) : NULL;
    cursor->block = block;
    if (data != NULL && (pdx_freqs_get(data, (uint32_t)(bytes.until - bytes.from),
                                       block_postings(cursor, block), cursor->freqs) ||
                         malformed(cursor, &cursor->freq_view, bytes.from)))
        return;
    for (size_t i = 0; i < PDX_FREQ_BLOCK_POSTINGS; i++)
        cursor->freqs[i] = 1;
    if (cursor->length == 1 && !pdx_failed(cursor->err))
        cursor->freqs[0] = (uint32_t)cursor->ref.occurrences;
}

/* Reads a few frequencies of a block without decoding the others, where that is possible. */
static bool pick(pdx_freq_cursor *cursor, uint32_t block, const uint32_t *ordinals, size_t count,
                 uint32_t *freqs)
{
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    span bytes;
    const uint8_t *data = is_readable(cursor) ? find_block(cursor, block, scratch, &bytes) : NULL;
    return data != NULL && pdx_freqs_pick(data, (uint32_t)(bytes.until - bytes.from),
                                          block_postings(cursor, block), ordinals, count, freqs);
}

void pdx_freq_cursor_gather(pdx_freq_cursor *cursor, const uint32_t *ordinals, size_t count,
                            uint32_t *freqs)
{
    for (size_t i = 0; i < count;) {
        uint32_t block = ordinals[i] / PDX_FREQ_BLOCK_POSTINGS;
        size_t few = i + MOST_PICKED;
        if (block != cursor->block &&
            (few >= count || ordinals[few] / PDX_FREQ_BLOCK_POSTINGS != block)) {
            for (few = i + 1; few < count && ordinals[few] / PDX_FREQ_BLOCK_POSTINGS == block;)
                few++;
            if (pick(cursor, block, ordinals + i, few - i, freqs + i)) {
                i = few;
                continue;
            }
        }
        if (block != cursor->block)
            pdx_freq_cursor_load_block(cursor, block);
        size_t last = i + PDX_FREQ_BLOCK_POSTINGS - 1;
        if (last < count && ordinals[last] / PDX_FREQ_BLOCK_POSTINGS == block) {
            memcpy(freqs + i, cursor->freqs, sizeof cursor->freqs);
            i = last + 1;
        }
        for (; i < count && ordinals[i] / PDX_FREQ_BLOCK_POSTINGS == block; i++)
            freqs[i] = cursor->freqs[ordinals[i] % PDX_FREQ_BLOCK_POSTINGS];
    }
}

float pdx_freq_cursor_kth_penalty(pdx_freq_cursor *cursor, uint64_t postings)
{
    if (cursor->store->file->format_version < 2 || cursor->blocks == 1)
        return 0;
    for (unsigned which = 0; which < PDX_KTH_RANKS; which++)
        if (pdx_kth_rank(which) >= postings)
            return pdx_kth_get((uint32_t)pdx_freq_cursor_field(
                cursor, cursor->blocks, PDX_BOUND_BITS + which * PDX_KTH_BITS, PDX_KTH_BITS));
    return 0;
}

void pdx_freq_cursor_enter_block(pdx_freq_cursor *cursor, uint32_t block)
{
    const pdx_freq_summary *summary = &cursor->store->summary;
    const pdx_freq_ref *ref = &cursor->ref;
    span list = {ref->position_offset, ref->position_offset + ref->position_bytes};
    if (block != cursor->block)
        pdx_freq_cursor_load_block(cursor, block);
    bool exists = block < cursor->blocks || malformed(cursor, &cursor->position_view, list.from);
    span bytes = !exists ? list
                         : block_span(cursor, block, list,
                                      PDX_BOUND_BITS + summary->doc_bits + summary->freq_end_bits,
                                      summary->position_end_bits);
    uint32_t count = exists ? block_postings(cursor, block) : 0;
    uint64_t first = cursor->firsts[0] = 0;
    for (uint32_t i = 0; i < count; i++)
        cursor->firsts[i + 1] = first += cursor->freqs[i];
    for (uint32_t i = count; i < PDX_FREQ_BLOCK_POSTINGS; i++)
        cursor->firsts[i + 1] = first;
    cursor->placed_block = block;
    cursor->golomb_number = cursor->decoded_end = 0;
    cursor->golomb_offset = bytes.from;
    cursor->block_end = bytes.until;
}

/* Reads the head of the first exp-Golomb block not yet passed, and passes it. Returns its size, or
 * 0. */
static size_t pass_golomb_block(pdx_freq_cursor *cursor, pdx_golomb_block *golomb, uint8_t *scratch)
{
    uint64_t offset = cursor->golomb_offset;
    uint64_t left_bytes = cursor->block_end - PDX_MIN(offset, cursor->block_end);
    uint64_t values =
        cursor->firsts[PDX_FREQ_BLOCK_POSTINGS] - cursor->golomb_number * PDX_GOLOMB_VALUES;
    const uint8_t *head =
        pdx_view_span(&cursor->position_view, offset,
                      PDX_MIN(left_bytes, (uint64_t)PDX_GOLOMB_HEAD_BYTES), scratch, cursor->err);
    if (head == NULL ||
        !pdx_golomb_block_open(golomb, head, 0,
                               (uint32_t)PDX_MIN(values, (uint64_t)PDX_GOLOMB_VALUES)) ||
        pdx_bits_to_bytes(golomb->end) > PDX_MIN(left_bytes, (uint64_t)PDX_GOLOMB_MAX_BYTES))
        return malformed(cursor, &cursor->position_view, offset);
    cursor->golomb_offset += pdx_bits_to_bytes(golomb->end);
    cursor->golomb_number++;
    return pdx_bits_to_bytes(golomb->end);
}

bool pdx_freq_cursor_decode(pdx_freq_cursor *cursor)
{
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    pdx_golomb_block golomb;
    size_t size_bytes = 0;
    do {
        size_bytes = pdx_failed(cursor->err) ? 0 : pass_golomb_block(cursor, &golomb, scratch);
        if (size_bytes == 0)
            return false;
    } while (cursor->golomb_number * PDX_GOLOMB_VALUES <= cursor->value);
    uint64_t offset = cursor->golomb_offset - size_bytes;
    const uint8_t *data =
        pdx_view_span(&cursor->position_view, offset, size_bytes, scratch, cursor->err);
    /* The next block is likely to be needed too, and to be of about this size. */
    for (size_t at = size_bytes; data != NULL && at < 2 * size_bytes + LINE_BYTES; at += LINE_BYTES)
        __builtin_prefetch(data + at);
    if (data == NULL || !pdx_golomb_block_sums(&golomb, data, cursor->sums))
        return malformed(cursor, &cursor->position_view, offset);
    cursor->decoded_end = cursor->golomb_number * PDX_GOLOMB_VALUES;
    return true;
}

size_t pdx_freq_cursor_positions(pdx_freq_cursor *cursor, uint32_t *positions, size_t capacity)
{
    uint32_t least = cursor->position + 1;
    pdx_position_span next = pdx_freq_cursor_span(cursor, (uint32_t)PDX_MIN(capacity, UINT32_MAX));
    bool sound = true;
    for (uint32_t i = 0; i < next.count; i++) {
        positions[i] = next.sums[i] - next.base;
        sound &= positions[i] >= least && positions[i] != UINT32_MAX;
        least = positions[i] + 1;
    }
    return sound ? next.count : malformed(cursor, &cursor->position_view, cursor->golomb_offset);
}
