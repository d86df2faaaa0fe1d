/* Writes and reads Rice blocks. The limits on k and on the unary parts keep all sums below 2^31. */
#include "codec/docids/rice_block.h"

#include "base/lanes.h"

enum { HEAD_BITS = 5, MOST_LOW_BITS = 22, MOST_UNARY_BITS = 7 * PDX_BITS_MAX_FIELD };

uint32_t pdx_rice_block_bits(const uint32_t *gaps, unsigned *low_bits)
{
    uint64_t sum = 0;
    uint32_t best = UINT32_MAX;
    for (size_t i = 0; i < PDX_RICE_POSTINGS; i++)
        sum += gaps[i] - 1;
    /* The best 2^k is the power of two just below the mean gap, or half of that. */
    unsigned most = pdx_log2(sum / PDX_RICE_POSTINGS | 1);
    for (unsigned k = most - (most > 0); k <= most && most <= MOST_LOW_BITS; k++) {
        uint32_t unary = PDX_RICE_POSTINGS;
        for (size_t i = 0; i < PDX_RICE_POSTINGS; i++)
            unary += (gaps[i] - 1) >> k;
        PDX_ASSERT(unary <= MOST_UNARY_BITS);
        if (HEAD_BITS + k * PDX_RICE_POSTINGS + unary < best) {
            best = HEAD_BITS + k * PDX_RICE_POSTINGS + unary;
            *low_bits = k;
        }
    }
    return best;
}

void pdx_rice_block_put(pdx_bit_writer *out, const uint32_t *gaps, unsigned low_bits)
{
    pdx_bit_writer bits = *out;
    pdx_bits_put(&bits, low_bits, HEAD_BITS);
    for (size_t i = 0; i < PDX_RICE_POSTINGS; i++)
        pdx_bits_put(&bits, pdx_low_bits(gaps[i] - 1, low_bits), low_bits);
    for (size_t i = 0; i < PDX_RICE_POSTINGS; i++) {
        uint32_t zeros = (gaps[i] - 1) >> low_bits;
        for (; zeros >= PDX_BITS_MAX_FIELD; zeros -= PDX_BITS_MAX_FIELD)
            pdx_bits_put(&bits, 0, PDX_BITS_MAX_FIELD);
        pdx_bits_put(&bits, (uint64_t)1 << zeros, zeros + 1);
    }
    *out = bits;
}

/* A block whose head has been checked. */
typedef struct block {
    const uint8_t *data;
    unsigned low_bits;
    uint32_t lows, unary, end; /* where the two parts begin, and where the second ends */
} block;

static bool get_portable(const block *in, uint32_t least, uint32_t *docs)
{
    uint32_t count = 0, doc = least - 1;
    for (uint32_t bit = in->unary; bit < in->end; bit += PDX_BITS_MAX_FIELD) {
        uint64_t word =
            pdx_bits_get(in->data, bit, PDX_MIN(in->end - bit, (uint32_t)PDX_BITS_MAX_FIELD));
        for (; word != 0; word &= word - 1, count++) {
            if (count == PDX_RICE_POSTINGS)
                return false;
            uint32_t zeros = bit - in->unary + (uint32_t)__builtin_ctzll(word) - count;
            doc +=
                (uint32_t)pdx_bits_get(in->data, in->lows + count * in->low_bits, in->low_bits) + 1;
            docs[count] = doc + (zeros << in->low_bits);
        }
    }
    return count == PDX_RICE_POSTINGS;
}

#if PDX_X86
PDX_TARGET_AVX2 static bool get_avx2(const block *in, uint32_t least, uint32_t *docs)
{
    uint32_t ends[PDX_RICE_POSTINGS + PDX_ONES_SLACK];
    if (pdx_lanes_find_ones(in->data, in->unary, in->end, PDX_RICE_POSTINGS, ends) !=
        PDX_RICE_POSTINGS)
        return false;
    const __m256i ramp = _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8);
    const __m256i low_bits = _mm256_set1_epi32((int)in->low_bits);
    const __m256i mask = _mm256_set1_epi32((1 << in->low_bits) - 1);
    const __m256i offsets = _mm256_add_epi32(_mm256_mullo_epi32(ramp, low_bits),
                                             _mm256_set1_epi32((int)(in->lows % 8 - in->low_bits)));
    __m256i before = _mm256_set1_epi32((int)least - 1), counts = ramp;
    const uint8_t *lows = in->data + in->lows / 8;
    for (size_t i = 0; i < PDX_RICE_POSTINGS; i += 8, lows += in->low_bits) {
        __m256i low = pdx_lanes_bits_at(_mm256_loadu_si256((const void *)lows), offsets);
        __m256i sums = pdx_lanes_running_sums(_mm256_and_si256(low, mask));
        __m256i zeros = _mm256_sub_epi32(_mm256_loadu_si256((const void *)(ends + i)), counts);
        __m256i rest = _mm256_add_epi32(_mm256_sllv_epi32(zeros, low_bits), counts);
        _mm256_storeu_si256((void *)(docs + i),
                            _mm256_add_epi32(_mm256_add_epi32(sums, before), rest));
        before = _mm256_add_epi32(before, _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
        counts = _mm256_add_epi32(counts, _mm256_set1_epi32(8));
    }
    return true;
}
#else
#define get_avx2 get_portable
#endif

bool pdx_rice_block_get(const uint8_t *data, uint32_t bit, uint32_t end_bit, uint32_t least,
                        uint32_t end_doc, uint32_t *docs)
{
    block in = {data, (unsigned)pdx_bits_get(data, bit, HEAD_BITS), bit + HEAD_BITS,
                .end = end_bit};
    in.unary = in.lows + in.low_bits * PDX_RICE_POSTINGS;
    if (in.low_bits > MOST_LOW_BITS || in.unary + PDX_RICE_POSTINGS > end_bit ||
        end_bit - in.unary > MOST_UNARY_BITS ||
        !(pdx_cpu_is_fast() ? get_avx2(&in, least, docs) : get_portable(&in, least, docs)))
        return false;
    memset(docs + PDX_RICE_POSTINGS, 0xFF, PDX_RICE_SLACK * sizeof *docs);
    return docs[PDX_RICE_POSTINGS - 1] < end_doc;
}
