/* Linear search in a short array of increasing numbers. It compares eight at a time, so a hit among
 * the first eight costs no mispredicted branch. */
#ifndef PDX_BASE_FIND_H
#define PDX_BASE_FIND_H

#include <stdint.h>

#include "base/compiler.h"

#if PDX_X86 || defined(__SSE2__)
#include <immintrin.h>
#endif

enum { PDX_FIND_SLACK = 7 }; /* numbers after the one found must be readable */

/* The first i for which numbers[i] is at least `least`. There must be one. */
static inline uint32_t pdx_find_at_least(const uint32_t *numbers, uint32_t least)
{
    uint32_t at = 0;
#ifdef __SSE2__
    /* Adding the sign bit to both sides makes the signed comparison an unsigned one. */
    const __m128i shift = _mm_set1_epi32(INT32_MIN);
    const __m128i bound = _mm_set1_epi32((int32_t)(least + 0x80000000U));
    for (;; at += 8) {
        const __m128i *from = (const void *)(numbers + at);
        __m128i low = _mm_cmplt_epi32(_mm_sub_epi32(_mm_loadu_si128(from), shift), bound);
        __m128i high = _mm_cmplt_epi32(_mm_sub_epi32(_mm_loadu_si128(from + 1), shift), bound);
        unsigned below = (unsigned)_mm_movemask_epi8(_mm_packs_epi32(low, high));
        if (below != 0xFFFF)
            return at + (uint32_t)__builtin_ctz(~below) / 2;
    }
#else
    while (numbers[at] < least)
        at++;
    return at;
#endif
}

#if PDX_X86
PDX_TARGET_AVX2 static inline uint32_t pdx_find_at_least_avx2(const uint32_t *numbers,
                                                              uint32_t least)
{
    const __m256i bound = _mm256_set1_epi32((int)least);
    for (uint32_t at = 0;; at += 8) {
        __m256i eight = _mm256_loadu_si256((const void *)(numbers + at));
        __m256i reached = _mm256_cmpeq_epi32(_mm256_max_epu32(eight, bound), eight);
        unsigned lanes = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(reached));
        if (lanes != 0)
            return at + (uint32_t)__builtin_ctz(lanes);
    }
}
#else
#define pdx_find_at_least_avx2 pdx_find_at_least
#endif

/* The same. `fast` is a constant, and true only in a function marked PDX_TARGET_AVX2. */
PDX_INLINE uint32_t pdx_find(const uint32_t *numbers, uint32_t least, bool fast)
{
    return fast ? pdx_find_at_least_avx2(numbers, least) : pdx_find_at_least(numbers, least);
}

#endif
