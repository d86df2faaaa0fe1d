/* Steps that the AVX2 decoders share, on eight 32-bit lanes. Only a function marked PDX_TARGET_AVX2
 * may call them. */
#ifndef PDX_BASE_LANES_H
#define PDX_BASE_LANES_H

#include "base/bits.h"
#include "base/compiler.h"

#if PDX_X86
#include <immintrin.h>

enum { PDX_ONES_SLACK = PDX_BITS_MAX_FIELD + 8 };

/* For each byte, the places of its ones, counted from 1. */
extern uint8_t pdx_places_of_ones[256][8];

/* Lists the places of the ones among the bits [bit, end_bit), counted from 1 at `bit`, and returns
 * their number. It may stop once that exceeds `most`, and may write PDX_ONES_SLACK places past it.
 */
PDX_TARGET_AVX2 static inline uint32_t pdx_lanes_find_ones(const uint8_t *data, uint32_t bit,
                                                           uint32_t end_bit, uint32_t most,
                                                           uint32_t *places)
{
    __m256i passed = _mm256_setzero_si256();
    size_t ones = 0;
    for (; bit < end_bit && ones <= most; bit += PDX_BITS_MAX_FIELD) {
        uint64_t word =
            pdx_bits_get(data, bit, PDX_MIN(end_bit - bit, (uint32_t)PDX_BITS_MAX_FIELD));
#pragma GCC unroll 7
        for (unsigned shift = 0; shift < PDX_BITS_MAX_FIELD; shift += 8) {
            size_t byte = word >> shift & 0xFF;
            __m256i found =
                _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)pdx_places_of_ones[byte]));
            _mm256_storeu_si256((void *)(places + ones), _mm256_add_epi32(found, passed));
            passed = _mm256_add_epi32(passed, _mm256_set1_epi32(8));
            ones += (size_t)__builtin_popcountll(byte);
        }
    }
    return (uint32_t)ones;
}

/* The 32 bits at each of eight offsets into 256. */
PDX_TARGET_AVX2 static inline __m256i pdx_lanes_bits_at(__m256i bits, __m256i offsets)
{
    __m256i word = _mm256_srli_epi32(offsets, 5);
    __m256i shift = _mm256_and_si256(offsets, _mm256_set1_epi32(31));
    __m256i low = _mm256_permutevar8x32_epi32(bits, word);
    __m256i high = _mm256_permutevar8x32_epi32(bits, _mm256_add_epi32(word, _mm256_set1_epi32(1)));
    return _mm256_or_si256(_mm256_srlv_epi32(low, shift),
                           _mm256_sllv_epi32(high, _mm256_sub_epi32(_mm256_set1_epi32(32), shift)));
}

/* Each lane becomes the sum of itself and the lanes before it. */
PDX_TARGET_AVX2 static inline __m256i pdx_lanes_running_sums(__m256i values)
{
    values = _mm256_add_epi32(values, _mm256_slli_si256(values, 4));
    values = _mm256_add_epi32(values, _mm256_slli_si256(values, 8));
    __m256i halves = _mm256_shuffle_epi32(values, 0xFF);
    return _mm256_add_epi32(values, _mm256_permute2x128_si256(halves, halves, 0x08));
}
#endif

#endif
