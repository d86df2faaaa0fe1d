/* Computes BM25 for many postings at once, exactly or as Lucene's BM25Similarity does for Anserini.
 *
 * The exact scoring has a vector path and a portable one. They do the same IEEE operations in the
 * same order, so they give the same scores to the last bit.
 *
 * Lucene keeps a length in one byte, and works in single precision. The index's bounds were made
 * from exact lengths, and still hold: a one-byte length is at most the exact one and more than 8/9
 * of it, and the rounding errors of a score stay below a millionth of the term's weight. */
#include "query/rank/scoring.h"

#if PDX_X86
#include <immintrin.h>
#endif

#include "query/rank/weights.h"

enum {
    SCORED_AT_ONCE = 256,
    /* A one-byte length below this is itself. Of the excess over it, the top four bits are kept. */
    PLAIN_LENGTHS = 24,
    LENGTH_CODES = 256,
};

#define LEAST_KEPT_LENGTH (8.0 / 9)
#define FLOAT_ERROR 1e-6

static inline uint32_t length_code(uint32_t length)
{
    uint32_t excess = PDX_MIN(length, (uint32_t)INT32_MAX) - PLAIN_LENGTHS;
    if (length < PLAIN_LENGTHS + 8)
        return length;
    unsigned shift = pdx_bit_width(excess) - 4;
    return PLAIN_LENGTHS + 8 * shift + (excess >> shift);
}

static uint32_t length_of_code(uint32_t code)
{
    if (code < PLAIN_LENGTHS + 8)
        return code;
    return PLAIN_LENGTHS + ((8 + code % 8) << ((code - PLAIN_LENGTHS) / 8 - 1));
}

/* As in pdx_penalty_for, every document counts as of mean length where none is known. */
static const float *make_inverse_norms(pdx_query *query, pdx_field_totals field)
{
    float *norms = pdx_query_take(query, LENGTH_CODES * sizeof *norms);
    float k1 = (float)query->options->k1, b = (float)query->options->b;
    float mean = (float)((double)field.length / (double)PDX_MAX(field.documents, 1U));
    for (uint32_t code = 0; norms != NULL && code < LENGTH_CODES; code++) {
        float norm = k1 * ((1 - b) + (mean > 0 ? b * (float)length_of_code(code) / mean : b));
        norms[code] = norm > 0 ? 1 / norm : __builtin_inff();
    }
    return norms;
}

static void open_scoring(pdx_scoring *scoring)
{
    pdx_query *query = scoring->ctx->query;
    const pdx_freq_store *store = &scoring->ctx->segment->freq_store;
    pdx_field_totals field = pdx_statistics_of(query, scoring->field);
    bool anserini = query->options->scoring == PDX_SCORING_ANSERINI;
    double k1 = query->options->k1, b = query->options->b;
    pdx_penalty reference = store->references[scoring->field];
    scoring->lengths = pdx_lengths_open(store, query->fetch, query->err);
    pdx_lengths_select(&scoring->lengths, store, scoring->field);
    scoring->penalty = pdx_penalty_for(anserini ? (float)k1 : k1, anserini ? (float)b : b,
                                       field.length, field.documents);
    scoring->growth = pdx_penalty_growth(reference, scoring->penalty);
    if (anserini) {
        scoring->penalty.c *= LEAST_KEPT_LENGTH;
        scoring->error = FLOAT_ERROR;
        scoring->inverse_norms = make_inverse_norms(query, field);
    }
    scoring->factors = pdx_bound_factors(reference, scoring->penalty);
    scoring->tight = scoring->factors.inverse == 0 && scoring->factors.ratio == 0;
}

pdx_scoring *pdx_scoring_of(pdx_scorings *scorings, uint32_t field)
{
    pdx_query *query = scorings->ctx->query;
    for (pdx_scoring *scoring = scorings->first; scoring != NULL; scoring = scoring->next)
        if (scoring->field == field)
            return scoring;
    pdx_scoring *scoring = pdx_query_take(query, sizeof *scoring);
    if (scoring == NULL)
        return NULL;
    *scoring = (pdx_scoring){scorings->ctx, field, .next = scorings->first};
    scorings->first = scoring;
    open_scoring(scoring);
    return pdx_failed(query->err) ? NULL : scoring;
}

void pdx_scorings_close(pdx_scorings *scorings)
{
    for (pdx_scoring *scoring = scorings->first; scoring != NULL; scoring = scoring->next)
        pdx_view_release(&scoring->lengths.array.view);
}

#if PDX_X86
/* Putting a number in the low bits of the double 2^52 adds it to that. */
PDX_TARGET_AVX2 static inline __m256d four_doubles(const uint32_t *numbers)
{
    const __m256d base = _mm256_set1_pd(0x1p52);
    __m256i wide = _mm256_cvtepu32_epi64(_mm_loadu_si128((const void *)numbers));
    return _mm256_or_pd(_mm256_castsi256_pd(wide), base) - base;
}

/* Scores four postings at a time, and returns how many it has scored. */
PDX_TARGET_AVX2 static size_t add_fours(pdx_penalty penalty, double weight, const uint32_t *freqs,
                                        const uint32_t *lengths, size_t count, pdx_score *scores)
{
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        __m256d freq = four_doubles(freqs + i);
        __m256d share = freq / (freq + (penalty.a + penalty.c * four_doubles(lengths + i)));
        _mm256_storeu_pd(scores + i, _mm256_loadu_pd(scores + i) + _mm256_floor_pd(weight * share));
    }
    return i;
}
#endif

static void add_exact(pdx_penalty penalty, double weight, const uint32_t *freqs,
                      const uint32_t *lengths, size_t count, pdx_score *scores)
{
    size_t i = 0;
#if PDX_X86
    if (count >= 4 && pdx_cpu_is_fast())
        i = add_fours(penalty, weight, freqs, lengths, count, scores);
#endif
    for (; i < count; i++) {
        double freq = freqs[i];
        double share = freq / (freq + (penalty.a + penalty.c * lengths[i]));
        scores[i] += (pdx_score)(int64_t)(weight * share);
    }
}

/* The weight is a float times a power of two, which changes no rounding. The product stands alone
 * so that it is not fused with the sum. */
static void add_as_lucene(const float *inverse_norms, float weight, const uint32_t *freqs,
                          const uint32_t *lengths, size_t count, pdx_score *scores)
{
    for (size_t i = 0; i < count; i++) {
        float gain = (float)freqs[i] * inverse_norms[length_code(lengths[i])];
        scores[i] += (pdx_score)(int64_t)(weight - weight / (1 + gain));
    }
}

void pdx_scoring_add(pdx_scoring *scoring, pdx_freq_cursor *list, double weight,
                     const uint32_t *docs, const uint32_t *ordinals, size_t count,
                     pdx_score *scores)
{
    uint32_t freqs[SCORED_AT_ONCE], lengths[SCORED_AT_ONCE];
    for (size_t done = 0; done < count; done += SCORED_AT_ONCE) {
        size_t part = PDX_MIN(count - done, (size_t)SCORED_AT_ONCE);
        pdx_lengths_gather(&scoring->lengths, docs + done, part, lengths);
        pdx_freq_cursor_gather(list, ordinals + done, part, freqs);
        if (scoring->inverse_norms == NULL)
            add_exact(scoring->penalty, weight, freqs, lengths, part, scores + done);
        else
            add_as_lucene(scoring->inverse_norms, (float)weight, freqs, lengths, part,
                          scores + done);
    }
}
