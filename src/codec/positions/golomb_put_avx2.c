/* Writes an exp-Golomb block with the same bits as the portable path. It works out the codes of
 * eight numbers at a time, and joins them in pairs, which halves the writes to the bit string. */
#include "codec/positions/golomb_block.h"

#if PDX_X86
#include <immintrin.h>

enum {
    LANES = 8,
    MOST_BITS = 22, /* floats hold such numbers exactly, also when doubled or biased */
};

/* Codes, and their widths, of two numbers each. */
typedef struct pairs {
    uint64_t codes[PDX_GOLOMB_VALUES / 2], widths[PDX_GOLOMB_VALUES / 2];
} pairs;

/* All ones in the lanes that have one of the numbers from `first` on. */
PDX_TARGET_AVX2 PDX_INLINE __m256i present(size_t first, size_t count)
{
    return _mm256_cmpgt_epi32(_mm256_set1_epi32((int)(count - first)),
                              _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

/* The logarithm, rounded down, is the exponent of the float. */
PDX_TARGET_AVX2 PDX_INLINE __m256i log2_of(__m256i values)
{
    return _mm256_sub_epi32(_mm256_srli_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(values)), 23),
                            _mm256_set1_epi32(127));
}

PDX_TARGET_AVX2 PDX_INLINE uint32_t sum_of(__m256i values)
{
    __m128i half =
        _mm_add_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1));
    uint64_t pair = (uint64_t)(_mm_cvtsi128_si64(half) + _mm_extract_epi64(half, 1));
    return (uint32_t)(pair + (pair >> 32));
}

PDX_TARGET_AVX2 PDX_INLINE void join(pairs *to, size_t first, __m256i codes, __m256i widths)
{
    const __m256i low = _mm256_set1_epi64x(UINT32_MAX);
    __m256i joined = (codes & low) | _mm256_sllv_epi64(_mm256_srli_epi64(codes, 32), widths & low);
    _mm256_storeu_si256((void *)(to->codes + first / 2), joined);
    _mm256_storeu_si256((void *)(to->widths + first / 2),
                        _mm256_add_epi64(widths & low, _mm256_srli_epi64(widths, 32)));
}

PDX_TARGET_AVX2 PDX_INLINE void put_pairs(pdx_bit_writer *out, const pairs *from, size_t count)
{
    for (size_t i = 0; 2 * i < count; i++)
        pdx_bits_put(out, from->codes[i], (unsigned)from->widths[i]);
}

PDX_TARGET_AVX2 bool pdx_golomb_block_put_avx2(pdx_bit_writer *out, const uint32_t *values,
                                               size_t count)
{
    const __m256i one = _mm256_set1_epi32(1);
    __m256i any = _mm256_setzero_si256(), total = any, zeros = any;
    for (size_t i = 0; i < count; i += LANES) {
        __m256i part = _mm256_maskload_epi32((const int *)values + i, present(i, count));
        any |= part;
        total = _mm256_add_epi32(total, log2_of(_mm256_add_epi32(part, part) | one));
    }
    if (!_mm256_testz_si256(any, _mm256_set1_epi32(-(1 << MOST_BITS))))
        return false;
    const unsigned order = pdx_golomb_order(sum_of(total), count);
    pairs unary, binary;
    for (size_t i = 0; i < count; i += LANES) {
        __m256i lanes = present(i, count);
        __m256i biased = _mm256_add_epi32(_mm256_maskload_epi32((const int *)values + i, lanes),
                                          _mm256_set1_epi32(1 << order));
        __m256i widths = log2_of(biased);
        __m256i excess = _mm256_sub_epi32(widths, _mm256_set1_epi32((int)order));
        zeros = _mm256_add_epi32(zeros, excess);
        join(&unary, i, _mm256_sllv_epi32(one, excess) & lanes, _mm256_sub_epi32(excess, lanes));
        join(&binary, i, biased ^ _mm256_sllv_epi32(one, widths), widths & lanes);
    }
    pdx_bit_writer bits = *out;
    pdx_gamma_put(&bits, order);
    pdx_gamma_put(&bits, sum_of(zeros));
    put_pairs(&bits, &unary, count);
    put_pairs(&bits, &binary, count);
    *out = bits;
    return true;
}
#endif
