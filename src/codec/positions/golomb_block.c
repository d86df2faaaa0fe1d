/* Writes exp-Golomb blocks and frequency blocks, and reads them without vector instructions. */
#include "codec/positions/golomb_block.h"

#include "base/compiler.h"

enum { MAX_GAMMA_ZEROS = 12 };

static void put_gamma(pdx_bit_writer *out, uint32_t value)
{
    unsigned zeros = pdx_log2(value + 1);
    pdx_bits_put(out, (pdx_low_bits(value + 1, zeros) << 1 | 1) << zeros, 2 * zeros + 1);
}

/* Yields UINT32_MAX for a number larger than any that is written. */
static uint32_t get_gamma(const uint8_t *data, uint32_t *bit)
{
    uint64_t word = pdx_bits_peek(data, *bit);
    unsigned zeros = (unsigned)__builtin_ctzll(word | 1U << (MAX_GAMMA_ZEROS + 1));
    if (zeros > MAX_GAMMA_ZEROS)
        return UINT32_MAX;
    *bit += 2 * zeros + 1;
    return (uint32_t)pdx_low_bits(word >> (zeros + 1), zeros) + (1U << zeros) - 1;
}

/* The best order lies a little below the mean width, and the size changes slowly around it. */
static unsigned choose_order(const uint32_t *values, size_t count)
{
    size_t widths = 0;
    for (size_t i = 0; i < count; i++)
        widths += pdx_log2(2 * (uint64_t)values[i] + 1);
    size_t fifths = 5 * widths / PDX_MAX(count, 1U);
    return (unsigned)(PDX_MAX(fifths, 1U) - 1) / 5;
}

void pdx_golomb_block_put(pdx_bit_writer *out, const uint32_t *values, size_t count)
{
    PDX_ASSERT(count > 0 && count <= PDX_GOLOMB_VALUES);
    uint8_t widths[PDX_GOLOMB_VALUES];
    unsigned order = choose_order(values, count);
    uint64_t bias = (uint64_t)1 << order;
    uint32_t zeros = 0;
    for (size_t i = 0; i < count; i++) {
        widths[i] = (uint8_t)pdx_log2(values[i] + bias);
        zeros += widths[i] - order;
    }
    pdx_bit_writer bits = *out;
    put_gamma(&bits, order);
    put_gamma(&bits, zeros);
    for (size_t i = 0; i < count; i++)
        pdx_bits_put(&bits, (uint64_t)1 << (widths[i] - order), widths[i] - order + 1);
    for (size_t i = 0; i < count; i++)
        pdx_bits_put(&bits, (values[i] + bias) ^ (uint64_t)1 << widths[i], widths[i]);
    *out = bits;
}

bool pdx_golomb_block_open(pdx_golomb_block *block, const uint8_t *data, uint32_t bit,
                           uint32_t count)
{
    uint32_t order = get_gamma(data, &bit);
    uint32_t zeros = get_gamma(data, &bit);
    if (order > 31 || zeros > count * (32 - order))
        return false;
    uint32_t binary = bit + count + zeros;
    *block = (pdx_golomb_block){count, order, bit, binary, binary + zeros + count * order};
    return true;
}

bool pdx_golomb_block_sums(const pdx_golomb_block *block, const uint8_t *data, uint32_t *sums)
{
    if (pdx_cpu_is_fast() && pdx_golomb_block_sums_avx2(block, data, sums))
        return true;
    uint32_t unary = block->unary;
    uint32_t binary = block->binary;
    uint32_t count = 0;
    uint32_t sum = sums[0] = 0;
    for (uint32_t base = unary; base < block->binary; base += PDX_BITS_MAX_FIELD)
        for (uint64_t word = pdx_golomb_block_unary_word(block, data, base); word != 0;
             word &= word - 1) {
            uint32_t one = base + (uint32_t)__builtin_ctzll(word);
            uint32_t width = one - unary + block->order;
            if (count == block->count || width > 32 || binary + width > block->end)
                return false;
            sum += (uint32_t)(pdx_bits_get(data, binary, width) + ((uint64_t)1 << width));
            sums[++count] = sum += 1 - (1U << block->order);
            unary = one + 1;
            binary += width;
        }
    return count == block->count;
}

void pdx_freqs_put(pdx_bit_writer *out, const uint32_t *freqs, size_t count)
{
    uint32_t values[PDX_GOLOMB_VALUES];
    uint32_t gaps[PDX_GOLOMB_VALUES];
    uint32_t above = 0;
    for (uint32_t i = 0, ones = 0; i < count; i++) {
        gaps[above] = ones;
        values[above] = freqs[i] - 2;
        above += freqs[i] > 1;
        ones = freqs[i] > 1 ? 0 : ones + 1;
    }
    /* Listing a frequency costs what about four cost in the plain block, and a head six. */
    bool sparse = above == 0 || 4 * above + 20 < count;
    pdx_bits_put(out, sparse, 1);
    if (!sparse) {
        for (size_t i = 0; i < count; i++)
            values[i] = freqs[i] - 1;
        pdx_golomb_block_put(out, values, count);
        return;
    }
    put_gamma(out, above);
    if (above > 0) {
        pdx_golomb_block_put(out, gaps, above);
        pdx_golomb_block_put(out, values, above);
    }
}

static bool get_whole(const uint8_t *data, uint32_t *bit, uint32_t size_bytes, uint32_t count,
                      uint32_t *sums)
{
    pdx_golomb_block block;
    if (*bit > 8 * size_bytes || !pdx_golomb_block_open(&block, data, *bit, count) ||
        block.end > 8 * size_bytes)
        return false;
    *bit = block.end;
    return pdx_golomb_block_sums(&block, data, sums);
}

static bool get_sparse(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    uint32_t excess[PDX_GOLOMB_VALUES + 1];
    uint32_t places[PDX_GOLOMB_VALUES + 1];
    uint32_t bit = 1;
    uint32_t above = get_gamma(data, &bit);
    if (above > count || (above > 0 && !(get_whole(data, &bit, size_bytes, above, places) &&
                                         get_whole(data, &bit, size_bytes, above, excess))))
        return false;
    for (uint32_t i = 0; i < PDX_GOLOMB_VALUES; i++)
        freqs[i] = 1;
    for (uint32_t i = 1; i <= above; i++) {
        if (places[i] - 1 >= count || excess[i] - excess[i - 1] == UINT32_MAX)
            return false;
        freqs[places[i] - 1] += excess[i] - excess[i - 1];
    }
    return true;
}

bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    uint32_t sums[PDX_GOLOMB_VALUES + 1];
    uint32_t bit = 1;
    if (data[0] & 1)
        return get_sparse(data, size_bytes, count, freqs);
    if (!get_whole(data, &bit, size_bytes, count, sums))
        return false;
    for (uint32_t i = count; i < PDX_GOLOMB_VALUES; i++)
        sums[i + 1] = sums[i] + 1;
    uint32_t zeros = 0;
    for (uint32_t i = 0; i < PDX_GOLOMB_VALUES; i++) {
        freqs[i] = sums[i + 1] - sums[i];
        zeros |= sums[i + 1] == sums[i];
    }
    return !zeros;
}

bool pdx_freqs_pick(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                    const uint32_t *places, size_t picked, uint32_t *freqs)
{
    pdx_golomb_block block;
    return !(data[0] & 1) && pdx_cpu_is_fast() && pdx_golomb_block_open(&block, data, 1, count) &&
           block.end <= 8 * size_bytes &&
           pdx_golomb_block_pick_avx2(&block, data, places, picked, freqs);
}
