/* Decodes eight numbers of a block at a time. Where the unary parts end tells both the width and
 * the place of every binary part, so no number waits for the one before it. */
#include "base/lanes.h"
#include "codec/positions/golomb_block.h"

#if PDX_X86
enum {
    LANES = 8,
    MOST_WIDTH = 25, /* a binary part of this width lies in four bytes, wherever it begins */
};

PDX_TARGET_AVX2 PDX_INLINE __m256i load(const uint32_t *numbers)
{
    return _mm256_loadu_si256((const void *)numbers);
}

/* Where the unary part of the number `place` begins, which is after that many ones. At least
 * block->binary if there are too few. */
PDX_TARGET_AVX2 PDX_INLINE uint32_t find_start(const pdx_golomb_block *block, const uint8_t *data,
                                               uint32_t place)
{
    uint32_t bit = block->unary;
    for (; place > 0 && bit < block->binary; bit += PDX_BITS_MAX_FIELD) {
        uint64_t word = pdx_golomb_block_unary_word(block, data, bit);
        uint32_t ones = (uint32_t)__builtin_popcountll(word);
        if (place <= ones)
            return bit + (uint32_t)_tzcnt_u64(_pdep_u64(1ULL << (place - 1), word)) + 1;
        place -= ones;
    }
    return bit;
}

/* At least MOST_WIDTH bits from each of eight increasing offsets. `low` and `high` are the bytes
 * that the first and the fifth offset fall in. */
PDX_TARGET_AVX2 PDX_INLINE __m256i bits_at(const uint8_t *low, const uint8_t *high, __m256i offsets)
{
    const __m256i spread = _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0C0C0C0C, 0, 0x04040404,
                                             0x08080808, 0x0C0C0C0C);
    __m256i bytes = _mm256_srli_epi32(offsets, 3);
    bytes = _mm256_sub_epi32(bytes, _mm256_shuffle_epi32(bytes, 0));
    bytes = _mm256_add_epi32(_mm256_shuffle_epi8(bytes, spread), _mm256_set1_epi32(0x03020100));
    __m256i loaded = _mm256_loadu2_m128i((const void *)high, (const void *)low);
    return _mm256_srlv_epi32(_mm256_shuffle_epi8(loaded, bytes),
                             _mm256_and_si256(offsets, _mm256_set1_epi32(7)));
}

/* The running sums of eight numbers, on top of `before`, which then has their total added. */
PDX_TARGET_AVX2 PDX_INLINE __m256i running_sums(__m256i values, __m256i *before)
{
    __m256i sums = pdx_lanes_running_sums(values);
    values = _mm256_add_epi32(sums, *before);
    *before = _mm256_add_epi32(*before, _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
    return values;
}

/* With `summing`, out[-1] is the sum to begin with. */
PDX_TARGET_AVX2 PDX_INLINE bool decode(const pdx_golomb_block *block, const uint8_t *data,
                                       uint32_t from, uint32_t count, bool summing, uint32_t *out)
{
    /* ends[i + 1] is the number of bits from `start` to the end of the ith unary part after it. */
    uint32_t ends[1 + PDX_GOLOMB_VALUES + PDX_ONES_SLACK];
    ends[0] = 0;
    const uint32_t start = find_start(block, data, from);
    if (pdx_lanes_find_ones(data, start, block->binary, count - 1, ends + 1) < count)
        return false;
    const uint32_t extra = block->order - 1; /* a binary part's bits beyond its unary part's */
    uint32_t origin = block->binary + (start - block->unary) + from * extra;
    const uint32_t end = origin + ends[count] + count * extra;
    if (end > block->end || (end < block->end && from + count == block->count))
        return false;
    const __m256i one = _mm256_set1_epi32(1), extras = _mm256_set1_epi32((int)extra);
    const __m256i ramp = _mm256_mullo_epi32(extras, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    const __m256i step = _mm256_set1_epi32((int)(1 - (1U << block->order)));
    /* Lanes past the last number get binary parts of no width. */
    _mm256_storeu_si256((void *)(ends + count + 1),
                        _mm256_sub_epi32(_mm256_set1_epi32((int)(ends[count] - extra)), ramp));
    __m256i origins = _mm256_add_epi32(ramp, _mm256_set1_epi32((int)origin));
    __m256i before = _mm256_set1_epi32(summing ? (int)out[-1] : 0), widest = one;
    for (size_t i = 0; i < count; i += LANES, origin += LANES * extra) {
        __m256i starts = load(ends + i);
        __m256i widths = _mm256_add_epi32(_mm256_sub_epi32(load(ends + i + 1), starts), extras);
        __m256i bits =
            bits_at(data + (origin + ends[i]) / 8, data + (origin + 4 * extra + ends[i + 4]) / 8,
                    _mm256_add_epi32(starts, origins));
        __m256i leads = _mm256_sllv_epi32(one, widths);
        __m256i values = _mm256_add_epi32(_mm256_and_si256(bits, _mm256_sub_epi32(leads, one)),
                                          _mm256_add_epi32(leads, step));
        _mm256_storeu_si256((void *)(out + i), summing ? running_sums(values, &before) : values);
        widest = _mm256_max_epi32(widest, widths);
        origins = _mm256_add_epi32(origins, _mm256_slli_epi32(extras, 3));
    }
    return _mm256_movemask_epi8(_mm256_cmpgt_epi32(widest, _mm256_set1_epi32(MOST_WIDTH))) == 0;
}

PDX_TARGET_AVX2 bool pdx_golomb_block_values_avx2(const pdx_golomb_block *block,
                                                  const uint8_t *data, uint32_t *values)
{
    return decode(block, data, 0, block->count, false, values);
}

PDX_TARGET_AVX2 bool pdx_golomb_block_sums_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                                uint32_t from, uint32_t count, uint32_t *sums)
{
    return decode(block, data, from, count, true, sums + 1);
}

PDX_TARGET_AVX2 uint32_t pdx_running_sums_avx2(const uint32_t *values, uint32_t *sums)
{
    __m256i before = _mm256_setzero_si256(), any = before;
    sums[0] = 0;
    for (size_t i = 0; i < PDX_GOLOMB_VALUES; i += LANES) {
        any = _mm256_or_si256(any, load(values + i));
        _mm256_storeu_si256((void *)(sums + 1 + i), running_sums(load(values + i), &before));
    }
    __m128i half = _mm_or_si128(_mm256_castsi256_si128(any), _mm256_extracti128_si256(any, 1));
    uint64_t pair = (uint64_t)(_mm_cvtsi128_si64(half) | _mm_extract_epi64(half, 1));
    return (uint32_t)(pair | pair >> 32);
}

/* The unary part of number i ends at the one that has i ones before it, and begins after the one
 * before that. The zeros before it tell how much wider than `order` the earlier binary parts are.
 */
PDX_TARGET_AVX2 bool pdx_golomb_block_pick_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                                const uint32_t *places, size_t picked,
                                                uint32_t *values)
{
    /* The search starts a bit early, at a made-up one that the first number comes after. */
    uint32_t bit = block->unary - 1, ones_before = 0;
    uint64_t word = pdx_golomb_block_unary_word(block, data, bit) | 1;
    for (size_t i = 0; i < picked; i++) {
        uint32_t place = places[i] % PDX_GOLOMB_VALUES;
        for (uint32_t ones; ones_before + (ones = (uint32_t)__builtin_popcountll(word)) <= place;) {
            ones_before += ones;
            bit += PDX_BITS_MAX_FIELD;
            if (bit >= block->binary)
                return false;
            word = pdx_golomb_block_unary_word(block, data, bit);
        }
        uint32_t start =
            bit + (uint32_t)_tzcnt_u64(_pdep_u64(1ULL << (place - ones_before) % 64, word)) + 1;
        uint32_t width = (uint32_t)_tzcnt_u64(pdx_bits_peek(data, start)) + block->order;
        uint32_t at = block->binary + (start - block->unary - place) + place * block->order;
        if (place >= block->count || width > 31 || (uint64_t)at + width > block->end)
            return false;
        values[i] =
            (uint32_t)pdx_bits_get(data, at, width) + (1U << width) - (1U << block->order) + 1;
    }
    return true;
}
#endif
