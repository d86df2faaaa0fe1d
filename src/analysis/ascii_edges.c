/* Finds the edges of tokens without a branch that depends on the text, since the lengths of words
 * cannot be predicted. With AVX2, 32 bytes at a time become a mask with a bit for each byte of
 * a token. The mask XOR itself shifted by one has a bit at each edge:
 *
 *     text     to be, or
 *     mask     110110011
 *     edges    101101010     offsets 0, 2, 3, 5, 7
 *
 * A table turns each 8 bits of the edges into offsets. All 8 of a table entry are stored, but the
 * output advances only by the number of set bits, so the next store overwrites the excess. */
#include "analysis/ascii_edges.h"

#include "base/ascii.h"
#include "base/compiler.h"

#if PDX_X86
#include <immintrin.h>
#endif

void pdx_edges_init(pdx_edges *edges, pdx_ascii_rule rule, uint8_t exception)
{
    edges->rule = rule;
    edges->stop_byte = exception != 0 ? exception : 0x80;
    edges->avx2 = pdx_cpu_has_avx2();
    for (unsigned byte = 0; byte < 256; byte++)
        for (unsigned rest = byte, count = 0; rest != 0; rest &= rest - 1)
            edges->set_bits[byte][count++] = (uint16_t)__builtin_ctz(rest);
}

/* Whether the byte at `at` is punctuation that joins its neighbours under PDX_ASCII_WORDS. */
static bool joins(pdx_bytes text, size_t at)
{
    if (at == 0 || at + 1 == text.size)
        return false;
    uint8_t byte = text.data[at];
    bool either = byte == '.' || byte == '\'';
    if (pdx_is_letter(text.data[at - 1]) && pdx_is_letter(text.data[at + 1]))
        return either || byte == ':';
    return pdx_is_digit(text.data[at - 1]) && pdx_is_digit(text.data[at + 1]) &&
           (either || byte == ',' || byte == ';');
}

PDX_INLINE bool is_in_token(pdx_ascii_rule rule, pdx_bytes text, size_t at)
{
    unsigned byte = text.data[at];
    bool alphanumeric = (unsigned)((byte | 0x20) - 'a' < 26) | (unsigned)(byte - '0' < 10);
    if (rule == PDX_ASCII_ALPHANUMERIC)
        return alphanumeric;
    if (rule == PDX_ASCII_PRINTABLE)
        return byte > ' ' && byte < 0x7F;
    return alphanumeric || byte == '_' || (rule == PDX_ASCII_WORDS && joins(text, at));
}

static void find_portable(pdx_edges *edges, pdx_bytes text)
{
    pdx_ascii_rule rule = edges->rule;
    size_t count = 0;
    size_t at = 0;
    for (bool inside = false;
         at < text.size && text.data[at] < 0x80 && text.data[at] != edges->stop_byte; at++) {
        bool in_token = is_in_token(rule, text, at);
        edges->text[at] =
            rule == PDX_ASCII_PRINTABLE ? text.data[at] : (uint8_t)pdx_lower(text.data[at]);
        edges->offsets[count] = (uint16_t)at;
        count += in_token != inside;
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

PDX_TARGET_AVX2 PDX_INLINE __m256i equal(__m256i bytes, char wanted)
{
    return _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(wanted));
}

PDX_TARGET_AVX2 PDX_INLINE uint32_t bits_of(__m256i lanes)
{
    return (uint32_t)_mm256_movemask_epi8(lanes);
}

/* The punctuation among the 32 bytes from `at` that joins its neighbours. A neighbour of the first
 * or the last lies outside them, and one at the end of the text has none after it. */
PDX_TARGET_AVX2 PDX_INLINE uint32_t joining_bits(pdx_bytes text, size_t at, __m256i bytes,
                                                 uint32_t letters, uint32_t digits)
{
    uint8_t before = at > 0 ? text.data[at - 1] : 0;
    uint8_t after = at + 32 < text.size ? text.data[at + 32] : 0;
    letters = _bzhi_u32(letters, (unsigned)PDX_MIN(text.size - at, 32U));
    digits = _bzhi_u32(digits, (unsigned)PDX_MIN(text.size - at, 32U));
    uint32_t amid_letters = (letters << 1 | (uint32_t)pdx_is_letter(before)) &
                            (letters >> 1 | (uint32_t)pdx_is_letter(after) << 31);
    uint32_t amid_digits = (digits << 1 | (uint32_t)pdx_is_digit(before)) &
                           (digits >> 1 | (uint32_t)pdx_is_digit(after) << 31);
    __m256i either = equal(bytes, '.') | equal(bytes, '\'');
    return (amid_letters & bits_of(either | equal(bytes, ':'))) |
           (amid_digits & bits_of(either | equal(bytes, ',') | equal(bytes, ';')));
}

/* Copies the 32 bytes from `at` to edges->text, and returns a bit for each that is in a token. */
PDX_TARGET_AVX2 PDX_INLINE uint32_t take_bytes(pdx_edges *edges, pdx_ascii_rule rule,
                                               pdx_bytes text, size_t at, __m256i bytes)
{
    void *copy = edges->text + at;
    if (rule == PDX_ASCII_PRINTABLE) {
        _mm256_storeu_si256(copy, bytes);
        return bits_of(within(bytes, '!', '~' - ' '));
    }
    __m256i case_bits = _mm256_set1_epi8(0x20);
    __m256i letters = within(bytes | case_bits, 'a', 26);
    __m256i digits = within(bytes, '0', 10);
    _mm256_storeu_si256(copy, bytes | (letters & case_bits));
    if (rule == PDX_ASCII_ALPHANUMERIC)
        return bits_of(letters | digits);
    uint32_t bits = bits_of(letters | digits | equal(bytes, '_'));
    if (rule == PDX_ASCII_IDENTIFIERS)
        return bits;
    return bits | joining_bits(text, at, bytes, bits_of(letters), bits_of(digits));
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

PDX_TARGET_AVX2 PDX_INLINE void find_by_rule(pdx_edges *edges, pdx_ascii_rule rule, pdx_bytes text)
{
    uint16_t *out = edges->offsets;
    __m128i base = _mm_setzero_si128();
    __m256i stop = _mm256_set1_epi8((char)edges->stop_byte);
    uint32_t inside = 0;
    for (size_t at = 0;; at += 32) {
        __m256i bytes = _mm256_loadu_si256((const void *)(text.data + at));
        uint32_t stops = bits_of(bytes | _mm256_cmpeq_epi8(bytes, stop));
        uint32_t in_token = take_bytes(edges, rule, text, at, bytes);
        uint32_t changes = in_token ^ (in_token << 1 | inside);
        if (stops != 0 || text.size - at <= 32) {
            unsigned taken = (unsigned)PDX_MIN(_tzcnt_u32(stops), text.size - at);
            out = put_offsets(edges, out, _bzhi_u32(changes, taken), &base);
            edges->count = (size_t)(out - edges->offsets);
            edges->ascii_bytes = at + taken;
            return;
        }
        out = put_offsets(edges, out, changes, &base);
        inside = in_token >> 31;
    }
}

/* The loop is compiled once for each rule. */
PDX_TARGET_AVX2 static void find_avx2(pdx_edges *edges, pdx_bytes text)
{
    if (edges->rule == PDX_ASCII_ALPHANUMERIC)
        find_by_rule(edges, PDX_ASCII_ALPHANUMERIC, text);
    else if (edges->rule == PDX_ASCII_WORDS)
        find_by_rule(edges, PDX_ASCII_WORDS, text);
    else if (edges->rule == PDX_ASCII_IDENTIFIERS)
        find_by_rule(edges, PDX_ASCII_IDENTIFIERS, text);
    else
        find_by_rule(edges, PDX_ASCII_PRINTABLE, text);
}
#endif

static void find_edges(pdx_edges *edges, pdx_bytes text)
{
#if PDX_X86
    if (edges->avx2) {
        find_avx2(edges, text);
        return;
    }
#endif
    find_portable(edges, text);
}

void pdx_edges_find(pdx_edges *edges, const uint8_t *text, size_t size_bytes, bool open_end)
{
    find_edges(edges, (pdx_bytes){text, PDX_MIN(size_bytes, (size_t)PDX_EDGE_WINDOW_BYTES)});
    size_t end = edges->done_bytes = edges->ascii_bytes;
    edges->closed = end == size_bytes && !open_end;
    edges->any_parts = false;
    if (edges->count % 2 != 0)
        edges->offsets[edges->count++] = (uint16_t)end;
    /* Under these rules a token may go on after one more byte, as "a." and "c+" do. */
    size_t doubt = edges->rule == PDX_ASCII_WORDS || edges->rule == PDX_ASCII_IDENTIFIERS;
    if (!edges->closed && edges->count > 0 && edges->offsets[edges->count - 1] + doubt >= end) {
        edges->count -= 2;
        edges->done_bytes = edges->offsets[edges->count];
    }
}
