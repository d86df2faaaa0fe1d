/* Postings are kept as positions, not gaps, so copying gaps is adding a constant. Postings that lie
 * wholly within a keep are passed by their frequencies alone. Every count and index comes from the
 * file, and is checked before it is used. */
#include "codec/positions/edit_reader.h"

/* The keep after a block's last edit. No block has so many gaps that can be copied. */
#define ALL_THE_REST ((uint32_t)1 << 30)

void pdx_edit_reader_start(pdx_edit_reader *reader, pdx_gap_stream *literals,
                           const uint32_t *firsts, uint32_t *room, uint32_t positions)
{
    reader->literals = literals;
    reader->firsts = firsts;
    reader->posting = room;
    reader->spare = room + PDX_EDIT_ROOM(positions) / 2;
    reader->posting[0] = reader->spare[0] = reader->keeps[0] = reader->actions[0] = 0;
    reader->next_literal = reader->passed = reader->count = reader->at = reader->keep = 0;
    reader->length = 0;
}

/* Starts the stream on `count` numbers that follow those it has read. */
static void go_on(pdx_gap_stream *stream, uint64_t skipped_bytes, uint64_t count)
{
    pdx_byte_range rest = {pdx_gap_stream_end(stream) + skipped_bytes, stream->end};
    pdx_gap_stream_start(stream, rest, count);
}

/* To be called when the section's edits are used up. */
static bool next_section(pdx_edit_reader *reader)
{
    pdx_gap_stream *stream = reader->literals;
    uint8_t scratch[1 + PDX_VARINT_MAX_BYTES + PDX_BITS_SLACK];
    if (reader->next_literal != stream->total || !pdx_gap_stream_finish(stream))
        return false;
    uint64_t offset = pdx_gap_stream_end(stream);
    if (offset >= stream->end) {
        reader->keep = ALL_THE_REST;
        return true;
    }
    size_t size_bytes = PDX_MIN(stream->end - offset, (uint64_t)1 + PDX_VARINT_MAX_BYTES);
    const uint8_t *head = pdx_extent_reader_at(&stream->bytes, offset, size_bytes, scratch);
    if (head == NULL)
        return false;
    pdx_scan scan = pdx_scan_of(head + 1, size_bytes - 1);
    uint32_t count = head[0] + 1U;
    uint64_t literals = pdx_scan_varint(&scan);
    go_on(stream, (uint64_t)(scan.at - head), count);
    if (scan.bad || count > PDX_SECTION_EDITS ||
        !pdx_gap_stream_sums(stream, 0, count, reader->keeps))
        return false;
    go_on(stream, 0, count);
    if (!pdx_gap_stream_sums(stream, 0, count, reader->actions))
        return false;
    go_on(stream, 0, literals);
    reader->count = count;
    reader->next_literal = reader->at = 0;
    reader->keep = reader->keeps[1] - 1;
    return true;
}

/* Gives the current edit's action, and moves to the next edit if the section has one. */
PDX_INLINE uint32_t take_action(pdx_edit_reader *reader)
{
    uint32_t at = ++reader->at;
    reader->keep = at < reader->count ? reader->keeps[at + 1] - reader->keeps[at] - 1 : 0;
    return reader->actions[at] - reader->actions[at - 1] - 1;
}

/* Whether `keep` is known, as it is not between sections. */
PDX_INLINE bool has_keep(pdx_edit_reader *reader)
{
    return reader->at < reader->count || reader->keep > 0 || next_section(reader);
}

/* Appends positions to that at `to`. */
PDX_INLINE bool take_literals(pdx_edit_reader *reader, uint32_t *to, uint32_t count)
{
    while (count > 0) {
        pdx_position_piece piece =
            pdx_gap_stream_piece(reader->literals, reader->next_literal, count, *to);
        if (piece.count == 0)
            return false;
        pdx_copy_shifted(to + 1, piece.sums, piece.count, -piece.base);
        reader->next_literal += piece.count;
        to += piece.count;
        count -= piece.count;
    }
    return true;
}

/* Makes a posting that has an edit in it. Each turn copies a keep, even one of 0, and then takes an
 * action. The source may leave the earlier posting as long as nothing is read from there. */
PDX_INLINE bool make(pdx_edit_reader *reader, uint32_t freq)
{
    uint32_t *from = reader->posting, *to = reader->spare;
    const uint32_t length = reader->length;
    for (uint32_t made = 0, source = 0; made < freq;) {
        if (!has_keep(reader))
            return false;
        uint32_t count = PDX_MIN(reader->keep, freq - made), start = PDX_MIN(source, length);
        if (count > length - start)
            return false;
        reader->keep -= count;
        pdx_copy_shifted(to + made + 1, from + start + 1, count, to[made] - from[start]);
        made += count;
        source += count;
        if (made == freq)
            break;
        if (reader->at == reader->count)
            return false;
        uint32_t action = take_action(reader), amount = action >> PDX_ACTION_KIND_BITS;
        pdx_action_kind kind = (pdx_action_kind)pdx_low_bits(action, PDX_ACTION_KIND_BITS);
        if (kind >= PDX_ACTION_RAISE) {
            if (source >= length)
                return false;
            uint32_t change = (amount + 1) * (1 - 2 * (uint32_t)(kind == PDX_ACTION_LOWER));
            to[made + 1] = to[made] + (from[source + 1] - from[source]) + change;
            made++;
            source++;
        } else if (kind == PDX_ACTION_REPLACE) {
            count = amount == 0 ? freq - made : amount;
            if (count > freq - made || !take_literals(reader, to + made, count))
                return false;
            made += count;
            source += count;
        } else {
            source += pdx_unzigzag(amount);
        }
    }
    reader->posting = to;
    reader->spare = from;
    reader->length = freq;
    return true;
}

static bool pass_long(pdx_edit_reader *reader, uint32_t freq)
{
    reader->next_literal += freq;
    reader->length = 0;
    return reader->keep == 0 && reader->at < reader->count &&
           take_action(reader) == pdx_action(PDX_ACTION_REPLACE, 0) && reader->at == reader->count;
}

PDX_INLINE bool reach(pdx_edit_reader *reader, uint32_t place)
{
    const uint32_t *firsts = reader->firsts;
    if (place < reader->passed)
        return false;
    while (reader->passed <= place) {
        if (!has_keep(reader))
            return false;
        if (pdx_edit_reader_keep(reader, place))
            return true;
        uint32_t edited = reader->passed, first = firsts[edited];
        while (edited < place && firsts[edited + 1] - first <= reader->keep)
            edited++;
        reader->keep -= firsts[edited] - first;
        reader->passed = edited + 1;
        uint32_t freq = firsts[edited + 1] - firsts[edited];
        if (!(freq > PDX_MOST_COPIED ? pass_long(reader, freq) : make(reader, freq)))
            return false;
    }
    return true;
}

bool pdx_edit_reader_reach(pdx_edit_reader *reader, uint32_t place)
{
    return reach(reader, place) ||
           pdx_extent_reader_malformed(&reader->literals->bytes, reader->literals->offset);
}
