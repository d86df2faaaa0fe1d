/* Finds the edges of tokens without a branch that depends on the text, since the lengths of words
 * cannot be predicted. With AVX2, 32 bytes at a time become a mask with a bit for each letter or
 * digit. The mask XOR itself shifted by one has a bit at each edge:
 *
 *     text     to be, or
 *     mask     110110011
 *     edges    101101010     offsets 0, 2, 3, 5, 7
 *
 * A table turns each 8 bits of the edges into offsets. All 8 of a table entry are stored, but the
 * output advances only by the number of set bits, so the next store overwrites the excess. */
#include "analysis/ascii_edges.h"

#include "base/compiler.h"

#if PDX_X86
#include <immintrin.h>
#endif

void pdx_edges_init(pdx_edges *edges, uint8_t exception)
{
    edges->stop_byte = exception != 0 ? exception : 0x80;
    edges->avx2 = pdx_cpu_has_avx2();
    for (unsigned byte = 0; byte < 256; byte++)
        for (unsigned rest = byte, count = 0; rest != 0; rest &= rest - 1)
            edges->set_bits[byte][count++] = (uint16_t)__builtin_ctz(rest);
}

static void find_portable(pdx_edges *edges, const uint8_t *text, size_t size_bytes)
{
    size_t count = 0;
    size_t at = 0;
    for (unsigned inside = 0; at < size_bytes && text[at] < 0x80 && text[at] != edges->stop_byte;
         at++) {
        unsigned byte = text[at];
        unsigned in_token = (unsigned)((byte | 0x20) - 'a' < 26) | (unsigned)(byte - '0' < 10);
        edges->offsets[count] = (uint16_t)at;
        count += in_token ^ inside;
        inside = in_token;
    }
    edges->count = count;
    edges->ascii_bytes = at;
}

#if PDX_X86
/* 0xFF in each byte that is in [first, first + count). AVX2 compares only signed bytes, so the
 * range is first moved to start at -128. */
PDX_TARGET_AVX2 PDX_INLINE __m256i within(__m256i bytes, int first, int count)
{
    __m256i shifted = _mm256_add_epi8(bytes, _mm256_set1_epi8((char)(128 - first)));
    return _mm256_cmpgt_epi8(_mm256_set1_epi8((char)(count - 128)), shifted);
}

PDX_TARGET_AVX2 PDX_INLINE uint32_t token_bits(__m256i bytes)
{
    __m256i letters = within(_mm256_or_si256(bytes, _mm256_set1_epi8(0x20)), 'a', 26);
    return (uint32_t)_mm256_movemask_epi8(_mm256_or_si256(letters, within(bytes, '0', 10)));
}

/* Appends *base plus the place of each set bit, and advances *base by 32. */
PDX_TARGET_AVX2 PDX_INLINE uint16_t *put_offsets(const pdx_edges *edges, uint16_t *out,
                                                 uint32_t bits, __m128i *base)
{
#pragma GCC unroll 4
    for (unsigned shift = 0; shift < 32; shift += 8) {
        uint32_t byte = bits >> shift & 0xFF;
        __m128i places = _mm_loadu_si128((const void *)edges->set_bits[byte]);
        _mm_storeu_si128((void *)out, _mm_add_epi16(places, *base));
        out += _mm_popcnt_u32(byte);
        *base = _mm_add_epi16(*base, _mm_set1_epi16(8));
    }
    return out;
}

PDX_TARGET_AVX2 static void find_avx2(pdx_edges *edges, const uint8_t *text, size_t size_bytes)
{
    uint16_t *out = edges->offsets;
    __m128i base = _mm_setzero_si128();
    __m256i stop = _mm256_set1_epi8((char)edges->stop_byte);
    uint32_t inside = 0;
    for (size_t at = 0;; at += 32) {
        __m256i bytes = _mm256_loadu_si256((const void *)(text + at));
        uint32_t stops =
            (uint32_t)_mm256_movemask_epi8(_mm256_or_si256(bytes, _mm256_cmpeq_epi8(bytes, stop)));
        uint32_t in_token = token_bits(bytes);
        uint32_t changes = in_token ^ (in_token << 1 | inside);
        if (stops != 0 || size_bytes - at <= 32) {
            unsigned taken = (unsigned)PDX_MIN(_tzcnt_u32(stops), size_bytes - at);
            out = put_offsets(edges, out, _bzhi_u32(changes, taken), &base);
            edges->count = (size_t)(out - edges->offsets);
            edges->ascii_bytes = at + taken;
            return;
        }
        out = put_offsets(edges, out, changes, &base);
        inside = in_token >> 31;
    }
}
#endif

void pdx_edges_find(pdx_edges *edges, const uint8_t *text, size_t size_bytes)
{
    size_bytes = PDX_MIN(size_bytes, (size_t)PDX_EDGE_WINDOW_BYTES);
#if PDX_X86
    if (edges->avx2) {
        find_avx2(edges, text, size_bytes);
        return;
    }
#endif
    find_portable(edges, text, size_bytes);
}
