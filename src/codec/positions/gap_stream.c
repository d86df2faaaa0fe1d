/* Passes and decodes the exp-Golomb blocks of a gap stream. */
#include "codec/positions/gap_stream.h"

/* Makes the block that has this gap the current one. */
PDX_INLINE bool reach(pdx_gap_stream *stream, uint64_t gap)
{
    pdx_golomb_block block = stream->block;
    uint64_t offset = stream->offset, first = stream->first;
    if (gap < first || gap >= stream->total)
        return false;
    while (gap - first >= block.count) {
        uint8_t scratch[PDX_GOLOMB_HEAD_BYTES + PDX_BITS_SLACK];
        offset += pdx_bits_to_bytes(block.end);
        first += block.count;
        if (offset >= stream->end)
            return false;
        uint64_t left_bytes = stream->end - offset;
        const uint8_t *head = pdx_extent_reader_at(
            &stream->bytes, offset, PDX_MIN(left_bytes, (uint64_t)PDX_GOLOMB_HEAD_BYTES), scratch);
        if (head == NULL)
            return false;
        pdx_gap_stream_prefetch(head);
        if (!pdx_golomb_block_open(&block, head, 0,
                                   (uint32_t)PDX_MIN(stream->total - first, PDX_GOLOMB_VALUES)) ||
            pdx_bits_to_bytes(block.end) > PDX_MIN(left_bytes, (uint64_t)PDX_GOLOMB_MAX_BYTES))
            return false;
    }
    stream->block = block;
    stream->offset = offset;
    stream->first = first;
    return true;
}

PDX_INLINE bool decode(pdx_gap_stream *stream, uint64_t from, uint32_t count, uint32_t *sums)
{
    uint8_t scratch[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    for (uint32_t part = 0; count > 0; from += part, sums += part, count -= part) {
        if (!reach(stream, from))
            return false;
        uint32_t place = (uint32_t)(from - stream->first);
        const uint8_t *data = pdx_extent_reader_at(&stream->bytes, stream->offset,
                                                   pdx_bits_to_bytes(stream->block.end), scratch);
        part = PDX_MIN(count, stream->block.count - place);
        if (data == NULL || !pdx_golomb_block_sums(&stream->block, data, place, part, sums))
            return false;
    }
    return true;
}

PDX_TARGET_AVX2 static bool decode_fast(pdx_gap_stream *stream, uint64_t from, uint32_t count,
                                        uint32_t *sums)
{
    return decode(stream, from, count, sums);
}

bool pdx_gap_stream_sums(pdx_gap_stream *stream, uint64_t from, uint32_t count, uint32_t *sums)
{
    return (pdx_cpu_is_fast() ? decode_fast(stream, from, count, sums)
                              : decode(stream, from, count, sums)) ||
           pdx_extent_reader_malformed(&stream->bytes, stream->offset);
}

bool pdx_gap_stream_finish(pdx_gap_stream *stream)
{
    return stream->total == 0 || reach(stream, stream->total - 1) ||
           pdx_extent_reader_malformed(&stream->bytes, stream->offset);
}

bool pdx_gap_stream_hold(pdx_gap_stream *stream, uint64_t from)
{
    uint64_t until = PDX_MIN((from / PDX_GOLOMB_VALUES + 1) * PDX_GOLOMB_VALUES, stream->total);
    stream->held_until = stream->held[0] = 0;
    if (from >= until)
        return pdx_extent_reader_malformed(&stream->bytes, stream->offset);
    if (!pdx_gap_stream_sums(stream, from, (uint32_t)(until - from), stream->held))
        return false;
    stream->held_from = from;
    stream->held_until = until;
    return true;
}
