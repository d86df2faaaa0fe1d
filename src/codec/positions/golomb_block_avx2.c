/* Decodes eight numbers of a block at a time. Where the unary parts end tells both the width and
 * the place of every binary part, so no number waits for the one before it. */
#include "base/compiler.h"
#include "codec/positions/golomb_block.h"

#if PDX_X86
#include <immintrin.h>

enum { LANES = 8, LOADED_BYTES = 32 };

/* For each byte, the places of its ones, counted from 1. */
static uint8_t places_of[256][LANES];

__attribute__((constructor)) static void list_places(void)
{
    for (unsigned byte = 0; byte < 256; byte++)
        for (unsigned bit = 0, ones = 0; bit < 8; bit++)
            if (byte >> bit & 1)
                places_of[byte][ones++] = (uint8_t)(bit + 1);
}

/* Sets ends[i + 1] to the bits up to the end of the ith unary part. */
PDX_TARGET_AVX2 static bool find_ends(const pdx_golomb_block *block, const uint8_t *data,
                                      uint32_t *ends)
{
    __m256i passed = _mm256_setzero_si256();
    uint32_t ones = 0;
    ends[0] = 0;
    for (uint32_t bit = block->unary; bit < block->binary && ones <= block->count;
         bit += PDX_BITS_MAX_FIELD) {
        uint64_t word = pdx_golomb_block_unary_word(block, data, bit);
#pragma GCC unroll 7
        for (unsigned shift = 0; shift < PDX_BITS_MAX_FIELD; shift += 8) {
            unsigned byte = word >> shift & 0xFF;
            __m256i places = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)places_of[byte]));
            _mm256_storeu_si256((void *)(ends + 1 + ones), _mm256_add_epi32(places, passed));
            passed = _mm256_add_epi32(passed, _mm256_set1_epi32(8));
            ones += (uint32_t)__builtin_popcount(byte);
        }
    }
    _mm256_storeu_si256((void *)(ends + 1 + ones),
                        _mm256_set1_epi32((int)(block->binary - block->unary)));
    return ones == block->count;
}

/* The 32 bits at each of eight offsets into 256. */
PDX_TARGET_AVX2 static inline __m256i bits_at(__m256i bits, __m256i offsets)
{
    __m256i word = _mm256_srli_epi32(offsets, 5);
    __m256i shift = _mm256_and_si256(offsets, _mm256_set1_epi32(31));
    __m256i low = _mm256_permutevar8x32_epi32(bits, word);
    __m256i high = _mm256_permutevar8x32_epi32(bits, _mm256_add_epi32(word, _mm256_set1_epi32(1)));
    return _mm256_or_si256(_mm256_srlv_epi32(low, shift),
                           _mm256_sllv_epi32(high, _mm256_sub_epi32(_mm256_set1_epi32(32), shift)));
}

PDX_TARGET_AVX2 static inline __m256i running_sums(__m256i values)
{
    values = _mm256_add_epi32(values, _mm256_slli_si256(values, 4));
    values = _mm256_add_epi32(values, _mm256_slli_si256(values, 8));
    __m256i halves = _mm256_shuffle_epi32(values, 0xFF);
    return _mm256_add_epi32(values, _mm256_permute2x128_si256(halves, halves, 0x08));
}

PDX_TARGET_AVX2 bool pdx_golomb_block_sums_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                                uint32_t *sums)
{
    uint32_t ends[1 + PDX_GOLOMB_VALUES + PDX_BITS_MAX_FIELD + LANES];
    uint32_t readable_bytes = block->end / 8 + 8;
    if (readable_bytes < LOADED_BYTES || !find_ends(block, data, ends))
        return false;
    const uint32_t extra = block->order - 1; /* a binary part's bits beyond its unary part's */
    const __m256i extras = _mm256_set1_epi32((int)extra);
    const __m256i ramp = _mm256_mullo_epi32(extras, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    const __m256i one = _mm256_set1_epi32(1);
    const __m256i step = _mm256_set1_epi32((int)(1 - (1U << block->order)));
    __m256i before = _mm256_setzero_si256();
    sums[0] = 0;
    for (uint32_t i = 0, origin = block->binary; i < block->count;
         i += LANES, origin += LANES * extra) {
        uint32_t byte = PDX_MIN((origin + ends[i]) / 8, readable_bytes - LOADED_BYTES);
        if (origin + ends[i + LANES] + PDX_MIN(block->count - i, (uint32_t)LANES) * extra -
                8 * byte >
            8 * LOADED_BYTES)
            return false;
        __m256i starts = _mm256_loadu_si256((const void *)(ends + i));
        __m256i widths = _mm256_add_epi32(
            _mm256_sub_epi32(_mm256_loadu_si256((const void *)(ends + i + 1)), starts), extras);
        __m256i offsets = _mm256_add_epi32(_mm256_add_epi32(starts, ramp),
                                           _mm256_set1_epi32((int)(origin - 8 * byte)));
        __m256i leads = _mm256_sllv_epi32(one, widths);
        __m256i low =
            _mm256_and_si256(bits_at(_mm256_loadu_si256((const void *)(data + byte)), offsets),
                             _mm256_sub_epi32(leads, one));
        __m256i part = running_sums(_mm256_add_epi32(low, _mm256_add_epi32(leads, step)));
        _mm256_storeu_si256((void *)(sums + 1 + i), _mm256_add_epi32(part, before));
        before = _mm256_add_epi32(before, _mm256_permutevar8x32_epi32(part, _mm256_set1_epi32(7)));
    }
    return true;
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
#else
bool pdx_golomb_block_pick_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                const uint32_t *places, size_t picked, uint32_t *values)
{
    (void)block, (void)data, (void)places, (void)picked, (void)values;
    return false;
}

bool pdx_golomb_block_sums_avx2(const pdx_golomb_block *block, const uint8_t *data, uint32_t *sums)
{
    (void)block;
    (void)data;
    (void)sums;
    return false;
}
#endif
