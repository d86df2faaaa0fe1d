/* Joins the positions of two terms in one document: of the candidates, which are positions of one,
 * it keeps those that have the other at a given distance.
 *
 * The vector path is a merge by blocks (Schlegel, Willhalm and Lehner, 2011): it compares eight
 * candidates with eight positions, all against all, and moves on in whichever block ends lower.
 * Most postings have at most eight positions, and so take one step without a branch. */
#ifndef PDX_QUERY_MATCH_POSITION_JOIN_H
#define PDX_QUERY_MATCH_POSITION_JOIN_H

#include "base/lanes.h"
#include "codec/positions/gap_stream.h"

static inline uint32_t pdx_position_at(pdx_position_piece piece, uint32_t index)
{
    return piece.sums[index] - piece.base;
}

/* Writes the candidates that stay to `kept`, and returns their number. Neither piece is empty.
 * `kept` has room for all candidates and eight more. If it is NULL, the result only tells whether
 * any stays. */
typedef uint32_t pdx_position_join_fn(pdx_position_piece candidates, pdx_position_piece other,
                                      int64_t distance, uint32_t *kept);

static inline uint32_t pdx_position_join(pdx_position_piece candidates, pdx_position_piece other,
                                         int64_t distance, uint32_t *kept)
{
    uint32_t count = 0;
    for (uint32_t i = 0, j = 0; i < candidates.count && j < other.count;) {
        int64_t wanted = pdx_position_at(candidates, i) + distance;
        int64_t found = pdx_position_at(other, j);
        if (kept != NULL)
            kept[count] = pdx_position_at(candidates, i);
        else if (wanted == found)
            return 1;
        count += wanted == found;
        i += wanted <= found;
        j += found <= wanted;
    }
    return count;
}

#if PDX_X86
/* The lanes of `wanted` that equal one in the same half of `found`. */
PDX_TARGET_AVX2 PDX_INLINE __m256i pdx_equal_in_half(__m256i wanted, __m256i found)
{
    return _mm256_cmpeq_epi32(wanted, found) |
           _mm256_cmpeq_epi32(wanted, _mm256_shuffle_epi32(found, 0x39)) |
           _mm256_cmpeq_epi32(wanted, _mm256_shuffle_epi32(found, 0x4E)) |
           _mm256_cmpeq_epi32(wanted, _mm256_shuffle_epi32(found, 0x93));
}

/* A bit for each of the eight `wanted` that is among the positions from sums[0] to sums[last], or
 * the first eight of those. */
PDX_TARGET_AVX2 PDX_INLINE uint32_t pdx_find_lanes(__m256i wanted, const uint32_t *sums,
                                                   uint32_t last)
{
    __m256i found =
        _mm256_blendv_epi8(_mm256_loadu_si256((const void *)sums), _mm256_set1_epi32((int)sums[0]),
                           _mm256_cmpgt_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                                              _mm256_set1_epi32((int)last)));
    __m256i equal = pdx_equal_in_half(wanted, found) |
                    pdx_equal_in_half(wanted, _mm256_permute2x128_si256(found, found, 1));
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(equal));
}

/* Eight numbers, each plus `shift`. */
PDX_TARGET_AVX2 PDX_INLINE __m256i pdx_load_shifted(const uint32_t *sums, uint32_t shift)
{
    return _mm256_add_epi32(_mm256_loadu_si256((const void *)sums), _mm256_set1_epi32((int)shift));
}

/* Writes eight numbers, of which the first are the lanes that have a bit in `hits`. */
PDX_TARGET_AVX2 PDX_INLINE void pdx_store_lanes(uint32_t *to, __m256i numbers, uint32_t hits)
{
    __m256i places = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)pdx_places_of_ones[hits]));
    _mm256_storeu_si256((void *)to, _mm256_permutevar8x32_epi32(
                                        numbers, _mm256_sub_epi32(places, _mm256_set1_epi32(1))));
}

PDX_TARGET_AVX2 PDX_INLINE uint32_t pdx_position_join_avx2(pdx_position_piece candidates,
                                                           pdx_position_piece other,
                                                           int64_t distance, uint32_t *kept)
{
    const uint32_t last = candidates.count - 1, other_last = other.count - 1;
    /* Lanes compare modulo 2^32, which is exact while positions and distances are below 2^30. */
    if (PDX_UNLIKELY((pdx_position_at(candidates, last) | pdx_position_at(other, other_last) |
                      (uint64_t)(distance + (1 << 29))) >>
                     30))
        return pdx_position_join(candidates, other, distance, kept);
    const uint32_t shift = other.base - candidates.base + (uint32_t)distance;
    uint32_t count = 0, i = 0, j = 0, hits = 0;
    if ((last | other_last) < 8) {
        hits = _bzhi_u32(
            pdx_find_lanes(pdx_load_shifted(candidates.sums, shift), other.sums, other_last),
            candidates.count);
        if (kept != NULL)
            pdx_store_lanes(kept, pdx_load_shifted(candidates.sums, -candidates.base), hits);
        return (uint32_t)__builtin_popcount(hits);
    }
    do {
        uint32_t top = PDX_MIN(i + 7, last);
        hits |= _bzhi_u32(pdx_find_lanes(pdx_load_shifted(candidates.sums + i, shift),
                                         other.sums + j, other_last - j),
                          top - i + 1);
        int32_t ahead =
            (int32_t)(candidates.sums[top] + shift - other.sums[PDX_MIN(j + 7, other_last)]);
        uint32_t passed = -(uint32_t)(ahead <= 0);
        if (kept != NULL) {
            pdx_store_lanes(kept + count, pdx_load_shifted(candidates.sums + i, -candidates.base),
                            hits);
            count += (uint32_t)__builtin_popcount(hits & passed);
            hits &= ~passed;
        }
        i += 8 & passed;
        j += 8 * (uint32_t)(ahead >= 0);
        /* One branch for the three reasons to stop: each makes its term negative. */
    } while ((int32_t)((last - i) | (other_last - j) | (kept == NULL ? -hits : 0)) >= 0);
    return count + (uint32_t)__builtin_popcount(hits);
}
#else
#define pdx_position_join_avx2 pdx_position_join
#endif

#endif
