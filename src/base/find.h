/* Linear search in a short array of increasing numbers. It compares eight at a time, so a hit among
 * the first eight costs no mispredicted branch. */
#ifndef PDX_BASE_FIND_H
#define PDX_BASE_FIND_H

#include <stdint.h>

#ifdef __SSE2__
#include <emmintrin.h>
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

#endif
