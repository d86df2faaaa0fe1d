/* Writes exp-Golomb blocks, and reads them without vector instructions. */
#include "codec/positions/golomb_block.h"

void pdx_golomb_block_put(pdx_bit_writer *out, const uint32_t *values, size_t count)
{
    PDX_ASSERT(count > 0 && count <= PDX_GOLOMB_VALUES);
#if PDX_X86
    if (pdx_cpu_is_fast() && pdx_golomb_block_put_avx2(out, values, count))
        return;
#endif
    uint8_t widths[PDX_GOLOMB_VALUES];
    uint32_t plain_widths = 0;
    for (size_t i = 0; i < count; i++)
        plain_widths += pdx_log2(2 * (uint64_t)values[i] + 1);
    unsigned order = pdx_golomb_order(plain_widths, count);
    uint64_t bias = (uint64_t)1 << order;
    uint32_t zeros = 0;
    for (size_t i = 0; i < count; i++) {
        widths[i] = (uint8_t)pdx_log2(values[i] + bias);
        zeros += widths[i] - order;
    }
    pdx_bit_writer bits = *out;
    pdx_gamma_put(&bits, order);
    pdx_gamma_put(&bits, zeros);
    for (size_t i = 0; i < count; i++)
        pdx_bits_put(&bits, (uint64_t)1 << (widths[i] - order), widths[i] - order + 1);
    for (size_t i = 0; i < count; i++)
        pdx_bits_put(&bits, (values[i] + bias) ^ (uint64_t)1 << widths[i], widths[i]);
    *out = bits;
}

/* Gives `count` numbers from the number `from` on, each plus 1. */
static bool decode(const pdx_golomb_block *block, const uint8_t *data, uint32_t from,
                   uint32_t count, uint32_t *values)
{
    uint32_t unary = block->unary, binary = block->binary, place = 0;
    for (uint32_t base = unary; base < block->binary; base += PDX_BITS_MAX_FIELD)
        for (uint64_t word = pdx_golomb_block_unary_word(block, data, base); word != 0;
             word &= word - 1) {
            uint32_t one = base + (uint32_t)__builtin_ctzll(word);
            uint32_t width = one - unary + block->order;
            if (width > 32 || binary + width > block->end)
                return false;
            if (place >= from)
                values[place - from] =
                    (uint32_t)(pdx_bits_get(data, binary, width) + ((uint64_t)1 << width)) + 1 -
                    (1U << block->order);
            unary = one + 1;
            binary += width;
            if (++place == from + count)
                return place < block->count || binary == block->end;
        }
    return false;
}

bool pdx_golomb_block_values(const pdx_golomb_block *block, const uint8_t *data, uint32_t *values)
{
#if PDX_X86
    if (pdx_cpu_is_fast() && pdx_golomb_block_values_avx2(block, data, values))
        return true;
#endif
    return decode(block, data, 0, block->count, values);
}

bool pdx_golomb_block_sums(const pdx_golomb_block *block, const uint8_t *data, uint32_t from,
                           uint32_t count, uint32_t *sums)
{
    PDX_ASSERT(count > 0 && from + count <= block->count);
#if PDX_X86
    if (pdx_cpu_is_fast() && pdx_golomb_block_sums_avx2(block, data, from, count, sums))
        return true;
#endif
    if (!decode(block, data, from, count, sums + 1))
        return false;
    for (uint32_t i = 0; i < count; i++)
        sums[i + 1] += sums[i];
    return true;
}

uint32_t pdx_running_sums(const uint32_t *values, uint32_t *sums)
{
#if PDX_X86
    if (pdx_cpu_is_fast())
        return pdx_running_sums_avx2(values, sums);
#endif
    uint32_t any = 0, sum = sums[0] = 0;
    for (size_t i = 0; i < PDX_GOLOMB_VALUES; i++) {
        any |= values[i];
        sums[i + 1] = sum += values[i];
    }
    return any;
}
