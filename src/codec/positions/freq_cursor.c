/* Finds frequency blocks through the block-max entries, and decodes them. */
#include "codec/positions/freq_cursor.h"

#define NO_BLOCK UINT32_MAX

enum {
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
    cursor->bytes = (pdx_extent_reader){view, err};
}

void pdx_freq_cursor_release(pdx_freq_cursor *cursor)
{
    pdx_view_release(&cursor->entries.view);
    pdx_view_release(&cursor->bytes.view);
}

void pdx_freq_cursor_start(pdx_freq_cursor *cursor, const pdx_freq_ref *ref, uint32_t length)
{
    uint64_t entries = cursor->store->entry_count;
    cursor->ref = *ref;
    cursor->length = length;
    if (ref->first_entry > entries ||
        pdx_block_max_entries_for(length) > entries - ref->first_entry ||
        ref->occurrences < length || (length == 1 && ref->occurrences > UINT32_MAX)) {
        pdx_extent_reader_malformed(&cursor->bytes, 0);
        cursor->length = 1;
    }
    cursor->blocks = pdx_freq_blocks_for(cursor->length);
    cursor->block = NO_BLOCK;
}

/* The part of `list` that is one frequency block's. Its end is the field at `from_bit` of its
 * block-max entry, and its start the same field of the entry before. */
static pdx_byte_range block_range(pdx_freq_cursor *cursor, uint32_t block, pdx_byte_range list,
                                  uint64_t from_bit, uint64_t width)
{
    if (cursor->blocks == 1)
        return list;
    uint64_t from = block == 0 ? 0 : pdx_freq_cursor_field(cursor, block - 1, from_bit, width);
    return (pdx_byte_range){list.from + from,
                            list.from + pdx_freq_cursor_field(cursor, block, from_bit, width)};
}

static pdx_byte_range freq_range(pdx_freq_cursor *cursor, uint32_t block)
{
    const pdx_freq_summary *summary = &cursor->store->summary;
    const pdx_freq_ref *ref = &cursor->ref;
    return block_range(cursor, block,
                       (pdx_byte_range){ref->freq_offset, ref->freq_offset + ref->freq_bytes},
                       PDX_BOUND_BITS + summary->doc_bits, summary->freq_end_bits);
}

/* Points to a stored frequency block, which is copied to `scratch` if it straddles disk blocks. */
static const uint8_t *find_block(pdx_freq_cursor *cursor, uint32_t block, uint8_t *scratch,
                                 pdx_byte_range *bytes)
{
    *bytes = block < cursor->blocks ? freq_range(cursor, block) : (pdx_byte_range){0};
    uint64_t size_bytes = bytes->until - bytes->from;
    if (size_bytes > 0 && size_bytes <= PDX_GOLOMB_MAX_BYTES)
        return pdx_extent_reader_at(&cursor->bytes, bytes->from, size_bytes, scratch);
    pdx_extent_reader_malformed(&cursor->bytes, bytes->from);
    return NULL;
}

static bool is_readable(const pdx_freq_cursor *cursor)
{
    return pdx_freqs_stored(cursor->length, cursor->ref.occurrences) && !pdx_failed(cursor->err);
}

/* A list of one frequency block stores no frequencies if they are all 1, or if it has just one
 * posting. After a failure, all are 1. */
void pdx_freq_cursor_load_block(pdx_freq_cursor *cursor, uint32_t block)
{
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    pdx_byte_range bytes;
    const uint8_t *data = is_readable(cursor) ? find_block(cursor, block, scratch, &bytes) : NULL;
    cursor->block = block;
    if (data != NULL && (pdx_freqs_get(data, (uint32_t)(bytes.until - bytes.from),
                                       pdx_freq_cursor_postings(cursor, block), cursor->freqs) ||
                         pdx_extent_reader_malformed(&cursor->bytes, bytes.from)))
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
    pdx_byte_range bytes;
    const uint8_t *data = is_readable(cursor) ? find_block(cursor, block, scratch, &bytes) : NULL;
    if (data == NULL)
        return false;
    uint32_t size_bytes = (uint32_t)(bytes.until - bytes.from);
    uint32_t postings = pdx_freq_cursor_postings(cursor, block);
    if (pdx_freqs_pick(data, size_bytes, postings, ordinals, count, freqs))
        return true;
    /* The block is at hand, which saves the caller looking for it again. */
    cursor->block = pdx_freqs_get(data, size_bytes, postings, cursor->freqs) ? block : NO_BLOCK;
    return false;
}

void pdx_freq_cursor_ahead(pdx_freq_cursor *cursor, const uint32_t *ordinals, size_t count,
                           const pdx_view *positions)
{
    const pdx_view *view = positions != NULL ? positions : &cursor->bytes.view;
    uint32_t payload = view->file->payload_bytes;
    pdx_byte_range joined = {0}; /* neighbouring disk blocks are hinted as one, to be read as one */
    for (size_t i = 0; i < count; i++) {
        uint32_t block = ordinals[i] / PDX_FREQ_BLOCK_POSTINGS;
        if (block >= cursor->blocks ||
            (i + 1 < count && ordinals[i + 1] / PDX_FREQ_BLOCK_POSTINGS == block))
            continue;
        pdx_byte_range range = positions != NULL ? pdx_freq_cursor_position_range(cursor, block)
                                                 : freq_range(cursor, block);
        /* Positions are read from the block's start to its last wanted posting, whose place is
         * estimated as if all postings were of one size. */
        if (positions != NULL)
            range.until = range.from + (range.until - range.from) *
                                           (ordinals[i] % PDX_FREQ_BLOCK_POSTINGS + 1) /
                                           pdx_freq_cursor_postings(cursor, block);
        if (joined.until == 0 || range.from / payload > (joined.until - 1) / payload + 1) {
            pdx_view_ahead(view, joined.from, joined.until - joined.from);
            joined.from = range.from;
        }
        joined.until = range.until;
    }
    pdx_view_ahead(view, joined.from, joined.until - joined.from);
}

void pdx_freq_cursor_gather(pdx_freq_cursor *cursor, const uint32_t *ordinals, size_t count,
                            uint32_t *freqs)
{
    if (pdx_fetch_is_cold(cursor->bytes.view.fetch))
        pdx_freq_cursor_ahead(cursor, ordinals, count, NULL);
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

pdx_byte_range pdx_freq_cursor_position_range(pdx_freq_cursor *cursor, uint32_t block)
{
    const pdx_freq_summary *summary = &cursor->store->summary;
    const pdx_freq_ref *ref = &cursor->ref;
    PDX_ASSERT(block < cursor->blocks);
    return block_range(
        cursor, block,
        (pdx_byte_range){ref->position_offset, ref->position_offset + ref->position_bytes},
        PDX_BOUND_BITS + summary->doc_bits + summary->freq_end_bits, summary->position_end_bits);
}
