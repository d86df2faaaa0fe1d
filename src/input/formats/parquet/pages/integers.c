/* Decodes varints, and the two codes that are built on bit packing.
 *
 * The hybrid is a sequence of runs. The lowest bit of a run's header says which kind it is:
 *
 *     varint(count << 1)         the value, in whole bytes
 *     varint(eights << 1 | 1)    8 * eights values of `width` bits each, the lowest bit first
 *
 * Deltas have a header and then blocks. Only the miniblocks that hold a value are stored, and the
 * last of them is padded to its full size:
 *
 *     values in a block | miniblocks in a block | count | zigzag(first value)
 *     zigzag(least delta) | a byte for each miniblock: its width | the miniblocks, bit-packed */
#include "input/formats/parquet/pages/integers.h"

#include "base/bits.h"
#include "base/compiler.h"

enum { MOST_WIDTH = 64 };

bool pdx_take_varint(pdx_window *in, uint64_t *value, pdx_error *err)
{
    pdx_window_need(in, PDX_VARINT_MAX_BYTES, err);
    pdx_scan scan = pdx_scan_of(in->at, pdx_window_size(in));
    *value = pdx_scan_varint(&scan);
    in->at = scan.at;
    return !scan.bad;
}

bool pdx_take_zigzag(pdx_window *in, uint64_t *value, pdx_error *err)
{
    bool ok = pdx_take_varint(in, value, err);
    *value = *value >> 1 ^ -(*value & 1);
    return ok;
}

/* Some writers leave out the padding at the very end of a page, so missing bytes count as zeros. */
static bool unpack(pdx_window *in, unsigned width, uint64_t values[PDX_PACKED_VALUES],
                   pdx_error *err)
{
    PDX_ASSERT(width <= MOST_WIDTH);
    uint8_t bytes[MOST_WIDTH + PDX_BITS_SLACK] = {0};
    pdx_window_need(in, width, err);
    size_t size = PDX_MIN(pdx_window_size(in), width);
    memcpy(bytes, in->at, size);
    in->at += size;
    unsigned low = PDX_MIN(width, 32U);
    for (uint64_t i = 0; i < PDX_PACKED_VALUES; i++)
        values[i] = pdx_bits_get(bytes, i * width, low) |
                    pdx_bits_get(bytes, i * width + low, width - low) << low;
    return size > 0 || width == 0;
}

static bool begin_run(pdx_hybrid *code, pdx_error *err)
{
    uint64_t header = 0;
    if (!pdx_take_varint(code->in, &header, err) || header > UINT32_MAX)
        return false;
    code->packed = (header & 1) != 0;
    code->left = (header >> 1) * (code->packed ? PDX_PACKED_VALUES : 1);
    size_t size = code->packed ? 0 : pdx_bits_to_bytes(code->width);
    if (!pdx_window_need(code->in, size, err))
        return false;
    code->values[0] = 0;
    memcpy(code->values, code->in->at, size);
    code->in->at += size;
    return true;
}

bool pdx_hybrid_decode(pdx_hybrid *code, uint32_t *value, pdx_error *err)
{
    PDX_ASSERT(code->width <= 32);
    while (code->left == 0)
        if (!begin_run(code, err))
            return false;
    size_t place = code->packed ? -code->left % PDX_PACKED_VALUES : 0;
    if (code->packed && place == 0 && !unpack(code->in, code->width, code->values, err))
        return false;
    code->left--;
    *value = (uint32_t)code->values[place];
    return true;
}

bool pdx_deltas_begin(pdx_deltas *code, pdx_window *in, pdx_error *err)
{
    *code = (pdx_deltas){.in = in};
    uint64_t block_values = 0;
    if (!pdx_take_varint(in, &block_values, err) || !pdx_take_varint(in, &code->miniblocks, err) ||
        !pdx_take_varint(in, &code->count, err) || !pdx_take_zigzag(in, &code->value, err) ||
        code->miniblocks == 0 || code->miniblocks > PDX_MOST_MINIBLOCKS)
        return false;
    code->miniblock_values = block_values / code->miniblocks;
    code->miniblock = code->miniblocks - 1;
    return block_values > 0 && block_values <= UINT32_MAX &&
           block_values % (code->miniblocks * PDX_PACKED_VALUES) == 0;
}

static bool begin_miniblock(pdx_deltas *code, pdx_error *err)
{
    if (++code->miniblock == code->miniblocks) {
        if (!pdx_take_zigzag(code->in, &code->least_delta, err) ||
            !pdx_window_need(code->in, code->miniblocks, err))
            return false;
        memcpy(code->widths, code->in->at, code->miniblocks);
        code->in->at += code->miniblocks;
        code->miniblock = 0;
    }
    code->left = code->miniblock_values;
    return code->widths[code->miniblock] <= MOST_WIDTH;
}

static bool add_delta(pdx_deltas *code, pdx_error *err)
{
    if (code->left == 0 && !begin_miniblock(code, err))
        return false;
    size_t place = -code->left % PDX_PACKED_VALUES;
    if (place == 0 && !unpack(code->in, code->widths[code->miniblock], code->deltas, err))
        return false;
    code->left--;
    code->value += code->least_delta + code->deltas[place];
    return true;
}

bool pdx_deltas_next(pdx_deltas *code, uint64_t *value, pdx_error *err)
{
    if (code->taken == code->count || (code->taken++ > 0 && !add_delta(code, err)))
        return false;
    *value = code->value;
    return true;
}

bool pdx_deltas_end(pdx_deltas *code, pdx_error *err)
{
    PDX_ASSERT(code->taken == code->count);
    return pdx_window_skip(code->in, code->left / PDX_PACKED_VALUES * code->widths[code->miniblock],
                           err);
}
