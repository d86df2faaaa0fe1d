#include "codec/positions/freq_cursor.h"

#define NO_GROUP UINT32_MAX

enum { LINE_BYTES = 64 };

void pdx_freq_cursor_open(pdx_freq_cursor *cursor, const pdx_freq_store *details, pdx_fetch *fetch,
                          bool scanning, pdx_error *err)
{
    const pdx_freq_summary *summary = &details->summary;
    pdx_view view = {fetch, details->file, summary->rows, PDX_BLOCK_FREQ, .scanning = scanning};
    cursor->details = details;
    cursor->err = err;
    cursor->rows = (pdx_packed_array){details->rows, view, err};
    view.extent = summary->freqs;
    cursor->freq_view = view;
    view.extent = summary->positions;
    view.kind = PDX_BLOCK_POSITION;
    cursor->position_view = view;
    memset(cursor->sums, 0, sizeof cursor->sums);
}

void pdx_freq_cursor_release(pdx_freq_cursor *cursor)
{
    pdx_view_release(&cursor->rows.view);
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
    uint64_t rows = cursor->details->row_count;
    cursor->ref = *ref;
    cursor->length = length;
    if (ref->first_entry > rows || pdx_block_max_entries_for(length) > rows - ref->first_entry ||
        ref->occurrences < length || (length == 1 && ref->occurrences > UINT32_MAX)) {
        malformed(cursor, &cursor->rows.view, 0);
        cursor->length = 1;
    }
    cursor->groups = pdx_freq_blocks_for(cursor->length);
    cursor->group = cursor->placed_group = NO_GROUP;
    cursor->left = 0;
}

typedef struct span {
    uint64_t from, until;
} span;

/* A group's bytes, from the ends that the rows give. */
static span group_span(pdx_freq_cursor *cursor, uint32_t group, span list, uint64_t from_bit,
                       uint64_t width)
{
    if (cursor->groups == 1)
        return list;
    uint64_t from = group == 0 ? 0 : pdx_freq_cursor_field(cursor, group - 1, from_bit, width);
    return (span){list.from + from,
                  list.from + pdx_freq_cursor_field(cursor, group, from_bit, width)};
}

static uint32_t group_postings(const pdx_freq_cursor *cursor, uint32_t group)
{
    return PDX_MIN(cursor->length - group * PDX_FREQ_BLOCK_POSTINGS,
                   (uint32_t)PDX_FREQ_BLOCK_POSTINGS);
}

static bool decode_group(pdx_freq_cursor *cursor, uint32_t group)
{
    const pdx_freq_summary *summary = &cursor->details->summary;
    const pdx_freq_ref *ref = &cursor->ref;
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    if (group >= cursor->groups)
        return malformed(cursor, &cursor->freq_view, ref->freq_offset);
    span bytes =
        group_span(cursor, group, (span){ref->freq_offset, ref->freq_offset + ref->freq_bytes},
                   PDX_BOUND_BITS + summary->doc_bits, summary->freq_end_bits);
    uint64_t size_bytes = bytes.until - bytes.from;
    if (size_bytes == 0 || size_bytes > PDX_GOLOMB_MAX_BYTES)
        return malformed(cursor, &cursor->freq_view, bytes.from);
    const uint8_t *data =
        pdx_view_span(&cursor->freq_view, bytes.from, size_bytes, scratch, cursor->err);
    return data != NULL && (pdx_freqs_get(data, (uint32_t)size_bytes, group_postings(cursor, group),
                                          cursor->freqs) ||
                            malformed(cursor, &cursor->freq_view, bytes.from));
}

void pdx_freq_cursor_load_block(pdx_freq_cursor *cursor, uint32_t group)
{
    bool stored = pdx_freqs_stored(cursor->length, cursor->ref.occurrences);
    cursor->group = group;
    if (stored && !pdx_failed(cursor->err) && decode_group(cursor, group))
        return;
    for (size_t i = 0; i < PDX_FREQ_BLOCK_POSTINGS; i++)
        cursor->freqs[i] = 1;
    if (cursor->length == 1 && !pdx_failed(cursor->err))
        cursor->freqs[0] = (uint32_t)cursor->ref.occurrences;
}

void pdx_freq_cursor_enter_block(pdx_freq_cursor *cursor, uint32_t group)
{
    const pdx_freq_summary *summary = &cursor->details->summary;
    const pdx_freq_ref *ref = &cursor->ref;
    span list = {ref->position_offset, ref->position_offset + ref->position_bytes};
    if (group != cursor->group)
        pdx_freq_cursor_load_block(cursor, group);
    bool exists = group < cursor->groups || malformed(cursor, &cursor->position_view, list.from);
    span bytes = !exists ? list
                         : group_span(cursor, group, list,
                                      PDX_BOUND_BITS + summary->doc_bits + summary->freq_end_bits,
                                      summary->position_end_bits);
    uint32_t count = exists ? group_postings(cursor, group) : 0;
    uint64_t first = cursor->firsts[0] = 0;
    for (uint32_t i = 0; i < count; i++)
        cursor->firsts[i + 1] = first += cursor->freqs[i];
    for (uint32_t i = count; i < PDX_FREQ_BLOCK_POSTINGS; i++)
        cursor->firsts[i + 1] = first;
    cursor->placed_group = group;
    cursor->pack_number = cursor->decoded_end = 0;
    cursor->pack_offset = bytes.from;
    cursor->group_end = bytes.until;
}

/* Reads the head of the first pack not yet passed, and passes it. Returns its size, or 0. */
static size_t pass_pack(pdx_freq_cursor *cursor, pdx_golomb_block *pack, uint8_t *scratch)
{
    uint64_t offset = cursor->pack_offset;
    uint64_t left_bytes = cursor->group_end - PDX_MIN(offset, cursor->group_end);
    uint64_t values =
        cursor->firsts[PDX_FREQ_BLOCK_POSTINGS] - cursor->pack_number * PDX_GOLOMB_VALUES;
    const uint8_t *head =
        pdx_view_span(&cursor->position_view, offset,
                      PDX_MIN(left_bytes, (uint64_t)PDX_GOLOMB_HEAD_BYTES), scratch, cursor->err);
    if (head == NULL ||
        !pdx_golomb_block_open(pack, head, 0,
                               (uint32_t)PDX_MIN(values, (uint64_t)PDX_GOLOMB_VALUES)) ||
        pdx_bits_to_bytes(pack->end) > PDX_MIN(left_bytes, (uint64_t)PDX_GOLOMB_MAX_BYTES))
        return malformed(cursor, &cursor->position_view, offset);
    cursor->pack_offset += pdx_bits_to_bytes(pack->end);
    cursor->pack_number++;
    return pdx_bits_to_bytes(pack->end);
}

bool pdx_freq_cursor_decode(pdx_freq_cursor *cursor)
{
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    pdx_golomb_block pack;
    size_t size_bytes = 0;
    do {
        size_bytes = pdx_failed(cursor->err) ? 0 : pass_pack(cursor, &pack, scratch);
        if (size_bytes == 0)
            return false;
    } while (cursor->pack_number * PDX_GOLOMB_VALUES <= cursor->value);
    uint64_t offset = cursor->pack_offset - size_bytes;
    const uint8_t *data =
        pdx_view_span(&cursor->position_view, offset, size_bytes, scratch, cursor->err);
    /* The next pack is likely to be needed too, and to be of about this size. */
    for (size_t at = size_bytes; data != NULL && at < 2 * size_bytes + LINE_BYTES; at += LINE_BYTES)
        __builtin_prefetch(data + at);
    if (data == NULL || !pdx_golomb_block_sums(&pack, data, cursor->sums))
        return malformed(cursor, &cursor->position_view, offset);
    cursor->decoded_end = cursor->pack_number * PDX_GOLOMB_VALUES;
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
    return sound ? next.count : malformed(cursor, &cursor->position_view, cursor->pack_offset);
}
