/* Adds to a window's scores, and finds the high ones 64 at a time. Each loop is compiled for both
 * widths of a score. */
#include "query/impact/accumulators.h"

#include "base/lanes.h"

enum {
    MOST_BYTES = 128 * 1024, /* so that they stay in the processor's second-level cache */
    SAMPLED_WORDS = 16,      /* an estimate looks at so many stretches of 64 documents */
};

static size_t bytes_of(const pdx_accumulators *self, size_t documents)
{
    return documents * (self->wide ? sizeof(uint64_t) : sizeof(uint32_t));
}

static void *sums_from(const pdx_accumulators *self, uint32_t doc)
{
    return (char *)self->sums + bytes_of(self, doc & (self->capacity - 1));
}

bool pdx_accumulators_open(pdx_accumulators *self, pdx_segment_context *ctx, uint64_t most_score)
{
    *self = (pdx_accumulators){.wide = most_score >= INT32_MAX, .capacity = 64};
    while (self->capacity < ctx->segment->documents && bytes_of(self, self->capacity) < MOST_BYTES)
        self->capacity *= 2;
    self->sums = pdx_query_take_zeroed(ctx->query, bytes_of(self, self->capacity));
    return self->sums != NULL;
}

void pdx_accumulators_add(pdx_accumulators *self, const uint32_t *docs, const uint32_t *weights,
                          size_t count, uint64_t factor)
{
    uint32_t mask = self->capacity - 1;
    if (self->wide) {
        uint64_t *sums = self->sums;
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            sums[docs[i] & mask] += factor * weights[i];
    } else {
        uint32_t *sums = self->sums;
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            sums[docs[i] & mask] += (uint32_t)factor * weights[i];
    }
}

static uint64_t sum_at(const void *sums, bool wide, size_t i)
{
    return wide ? ((const uint64_t *)sums)[i] : ((const uint32_t *)sums)[i];
}

#if PDX_X86
PDX_TARGET_AVX2 static uint64_t reaching_avx2(const void *sums, bool wide, uint64_t needed)
{
    const __m256i *lanes = sums;
    uint64_t bits = 0;
    if (wide) {
        const __m256i below = _mm256_set1_epi64x((long long)needed - 1);
        for (unsigned i = 0; i < 16; i++) {
            __m256i above = _mm256_cmpgt_epi64(_mm256_loadu_si256(lanes + i), below);
            bits |= (uint64_t)_mm256_movemask_pd(_mm256_castsi256_pd(above)) << 4 * i;
        }
    } else {
        const __m256i below = _mm256_set1_epi32((int)PDX_MIN(needed - 1, (uint64_t)INT32_MAX));
        for (unsigned i = 0; i < 8; i++) {
            __m256i above = _mm256_cmpgt_epi32(_mm256_loadu_si256(lanes + i), below);
            bits |= (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(above)) << 8 * i;
        }
    }
    return bits;
}
#endif

/* Bit i tells whether the ith of 64 scores is at least `needed`. */
static uint64_t reaching(const void *sums, bool wide, uint64_t needed)
{
    uint64_t bits = 0;
#if PDX_X86
    if (pdx_cpu_is_fast())
        return reaching_avx2(sums, wide, needed);
#endif
    for (unsigned i = 0; i < 64; i++)
        bits |= (uint64_t)(sum_at(sums, wide, i) >= needed) << i;
    return bits;
}

uint32_t pdx_accumulators_estimate(const pdx_accumulators *self, uint64_t needed)
{
    uint32_t stride = PDX_MAX((self->until - self->from) / 64 / SAMPLED_WORDS, 1U), found = 0;
    for (uint32_t doc = self->from; doc < self->until; doc += 64 * stride)
        found += pdx_count_ones(reaching(sums_from(self, doc), self->wide, needed));
    return found * stride;
}

void pdx_accumulators_drain(pdx_accumulators *self, uint64_t needed, pdx_candidates *batch)
{
    PDX_ASSERT(needed > 0);
    uint32_t doc = self->from;
    size_t count = 0;
    for (; doc < self->until && count + 64 <= PDX_MAX_CANDIDATES; doc += 64) {
        const void *sums = sums_from(self, doc);
        for (uint64_t bits = reaching(sums, self->wide, needed); bits != 0; bits &= bits - 1) {
            unsigned i = (unsigned)__builtin_ctzll(bits);
            batch->docs[count] = doc + i;
            batch->scores[count++] = (pdx_score)(int64_t)sum_at(sums, self->wide, i);
        }
    }
    memset(sums_from(self, self->from), 0, bytes_of(self, doc - self->from));
    self->from = doc;
    batch->count = count;
}
