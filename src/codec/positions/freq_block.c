/* Chooses the form of a frequency block, writes it and reads it. */
#include "codec/positions/freq_block.h"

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
    pdx_gamma_put(out, above);
    if (above > 0) {
        pdx_golomb_block_put(out, gaps, above);
        pdx_golomb_block_put(out, values, above);
    }
}

/* Reads the exp-Golomb block at `bit`, each number plus 1, and moves past it. */
PDX_INLINE bool get_list(const uint8_t *data, uint32_t *bit, uint32_t size_bytes, uint32_t count,
                         uint32_t *values)
{
    pdx_golomb_block block;
    if (*bit > 8 * size_bytes || !pdx_golomb_block_open(&block, data, *bit, count) ||
        block.end > 8 * size_bytes)
        return false;
    *bit = block.end;
    return pdx_golomb_block_values(&block, data, values);
}

PDX_INLINE bool get_sparse(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                           uint32_t *freqs)
{
    uint32_t steps[PDX_GOLOMB_VALUES], excess[PDX_GOLOMB_VALUES];
    uint32_t bit = 1;
    uint64_t head = pdx_bits_peek(data, bit);
    uint32_t above = pdx_gamma_take(&head, &bit);
    if (above > count || (above > 0 && !(get_list(data, &bit, size_bytes, above, steps) &&
                                         get_list(data, &bit, size_bytes, above, excess))))
        return false;
#pragma GCC unroll 16
    for (uint32_t i = 0; i < PDX_GOLOMB_VALUES; i++)
        freqs[i] = 1;
    for (uint32_t i = 0, place = UINT32_MAX; i < above; i++) {
        place += steps[i];
        if (place >= count || excess[i] == UINT32_MAX)
            return false;
        freqs[place] = excess[i] + 1;
    }
    return true;
}

PDX_INLINE bool get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    uint32_t bit = 1, least = UINT32_MAX;
    if (data[0] & 1)
        return get_sparse(data, size_bytes, count, freqs);
    if (!get_list(data, &bit, size_bytes, count, freqs))
        return false;
    for (uint32_t i = count; i < PDX_GOLOMB_VALUES; i++)
        freqs[i] = 1;
    for (uint32_t i = 0; i < PDX_GOLOMB_VALUES; i++)
        least = PDX_MIN(least, freqs[i]);
    return least > 0;
}

PDX_TARGET_AVX2 static bool get_fast(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                                     uint32_t *freqs)
{
    return get(data, size_bytes, count, freqs);
}

bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    return pdx_cpu_is_fast() ? get_fast(data, size_bytes, count, freqs)
                             : get(data, size_bytes, count, freqs);
}

bool pdx_freqs_pick(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                    const uint32_t *places, size_t picked, uint32_t *freqs)
{
#if PDX_X86
    pdx_golomb_block block;
    return !(data[0] & 1) && pdx_cpu_is_fast() && pdx_golomb_block_open(&block, data, 1, count) &&
           block.end <= 8 * size_bytes &&
           pdx_golomb_block_pick_avx2(&block, data, places, picked, freqs);
#else
    (void)data, (void)size_bytes, (void)count, (void)places, (void)picked, (void)freqs;
    return false;
#endif
}
