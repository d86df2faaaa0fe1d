/* Computes BM25 for many postings at once, and turns block-max entries into bounds on it.
 *
 * The vector path and the portable one do the same IEEE operations in the same order, so they give
 * the same scores to the last bit. */
#include "query/rank/scorer.h"

#if PDX_X86
#include <immintrin.h>
#endif

enum {
    /* A range of more blocks than this takes the bound of the whole list, which is hardly looser.
     */
    MOST_BOUNDED_BLOCKS = 8,
    NEAR_BLOCKS = 2,
    SCORED_AT_ONCE = 256,
};

void pdx_scoring_open(pdx_scoring *scoring, pdx_segment_context *ctx)
{
    const pdx_query *query = ctx->query;
    const pdx_segments *segments = &query->index->segments;
    const pdx_freq_store *store = &ctx->segment->freq_store;
    scoring->ctx = ctx;
    scoring->penalty = pdx_penalty_for(query->options->k1, query->options->b, segments->live_length,
                                       segments->live_documents);
    scoring->factors = pdx_bound_factors(store->reference, scoring->penalty);
    scoring->tight = scoring->factors.inverse == 0 && scoring->factors.ratio == 0;
    scoring->lengths = pdx_lengths_open(store, query->fetch, query->err);
}

void pdx_scoring_close(pdx_scoring *scoring)
{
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

static void add_scores(pdx_penalty penalty, double weight, const uint32_t *freqs,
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

void pdx_scoring_add(pdx_scoring *scoring, pdx_freq_cursor *list, double weight,
                     const uint32_t *docs, const uint32_t *ordinals, size_t count,
                     pdx_score *scores)
{
    uint32_t freqs[SCORED_AT_ONCE], lengths[SCORED_AT_ONCE];
    for (size_t done = 0; done < count; done += SCORED_AT_ONCE) {
        size_t part = PDX_MIN(count - done, (size_t)SCORED_AT_ONCE);
        pdx_lengths_gather(&scoring->lengths, docs + done, part, lengths);
        pdx_freq_cursor_gather(list, ordinals + done, part, freqs);
        add_scores(scoring->penalty, weight, freqs, lengths, part, scores + done);
    }
}

/* A score that no posting with at least this penalty exceeds, whatever the rounding. */
static pdx_score bound_for(const pdx_scorer *scorer, double penalty)
{
    return (pdx_score)((int64_t)(scorer->weight * (1 + 1e-9) / (1 + PDX_MAX(penalty, 0.0))) + 1);
}

PDX_INLINE float entry_penalty(const pdx_scorer *scorer, uint32_t entry)
{
    const pdx_scoring *scoring = scorer->scoring;
    uint32_t code = pdx_freq_cursor_bound(scorer->list->freqs, entry);
    return scoring->tight ? pdx_bound_get(code).penalty * scoring->factors.penalty
                          : pdx_bound_penalty(code, scoring->factors);
}

PDX_INLINE void enter(pdx_scorer *scorer, uint32_t block)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    bool past = block >= freqs->blocks;
    scorer->block = block;
    scorer->end = past ? PDX_DOC_END : pdx_freq_cursor_last_doc(freqs, block) + 1;
    scorer->bound = past ? 0 : bound_for(scorer, entry_penalty(scorer, block));
}

static void enter_first(pdx_scorer *scorer)
{
    if (scorer->list->freqs->blocks > 1) {
        enter(scorer, 0);
    } else {
        scorer->block = 0;
        scorer->end = scorer->scoring->ctx->segment->documents;
        scorer->bound = scorer->most;
    }
    pdx_context_rest(scorer->scoring->ctx, scorer->list);
}

bool pdx_scorer_open(pdx_scorer *scorer, pdx_scoring *scoring, const pdx_query_term *term)
{
    const pdx_open_list *list = pdx_context_open(scoring->ctx, term, (pdx_cursor_options){0}, true);
    if (list == NULL)
        return false;
    const pdx_freq_cursor *freqs = list->freqs;
    *scorer = (pdx_scorer){scoring, list, term->weight, .length = freqs->length};
    /* A list of one block has no entry, but the sum of its frequencies limits each of them. */
    double most_freq = (double)(freqs->ref.occurrences - freqs->length + 1);
    scorer->most = bound_for(scorer, freqs->blocks > 1 ? entry_penalty(scorer, freqs->blocks)
                                                       : scoring->penalty.a / most_freq);
    enter_first(scorer);
    return !pdx_failed(scoring->ctx->query->err);
}

void pdx_scorer_rewind(pdx_scorer *scorer)
{
    pdx_cursor_rewind(scorer->list->cursor);
    enter_first(scorer);
}

/* The first block from `block` on that ends at or after `doc`, or one past the last. It is mostly
 * near, so the search takes a few single steps before it gallops. */
PDX_INLINE uint32_t find_block(pdx_freq_cursor *freqs, uint32_t block, uint32_t doc)
{
    uint32_t blocks = freqs->blocks, step = 1;
    for (uint32_t near = block + NEAR_BLOCKS; block < near; block++)
        if (block >= blocks || pdx_freq_cursor_last_doc(freqs, block) >= doc)
            return block;
    for (block--; block + step < blocks && pdx_freq_cursor_last_doc(freqs, block + step) < doc;
         step *= 2)
        block += step;
    while ((step /= 2) > 0)
        if (block + step < blocks && pdx_freq_cursor_last_doc(freqs, block + step) < doc)
            block += step;
    return block + 1;
}

PDX_INLINE void move(pdx_scorer *scorer, uint32_t doc)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    enter(scorer, find_block(freqs, scorer->block + 1, doc));
    /* Entries that are damaged, or that could not be read, must not stall the search. */
    if (PDX_UNLIKELY(scorer->end <= doc))
        enter(scorer, freqs->blocks);
}

/* With `ahead` it ends in the block that until - 1 falls in, where the next range will begin. */
PDX_INLINE pdx_score bound(pdx_scorer *scorer, uint32_t from, uint32_t until, bool ahead)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    if (from >= scorer->end)
        move(scorer, from);
    uint32_t block = scorer->block, far = block + MOST_BOUNDED_BLOCKS;
    if (scorer->end >= until || block + 1 >= freqs->blocks)
        return scorer->bound;
    if (far < freqs->blocks && pdx_freq_cursor_last_doc(freqs, far) < until)
        return scorer->most;
    float least = PDX_NO_BOUND.penalty;
    do {
        float penalty = entry_penalty(scorer, ++block);
        least = PDX_MIN(least, penalty);
    } while (pdx_freq_cursor_last_doc(freqs, block) + 1 < until && block + 1 < freqs->blocks);
    pdx_score first = scorer->bound, later = bound_for(scorer, least);
    if (ahead)
        enter(scorer, block);
    return PDX_MAX(first, later);
}

PDX_TARGET_AVX2 static pdx_score bound_fast(pdx_scorer *scorer, uint32_t from, uint32_t until,
                                            bool ahead)
{
    return bound(scorer, from, until, ahead);
}

pdx_score pdx_scorer_bound(pdx_scorer *scorer, uint32_t from, uint32_t until, bool ahead)
{
    pdx_score most = pdx_cpu_is_fast() ? bound_fast(scorer, from, until, ahead)
                                       : bound(scorer, from, until, ahead);
    pdx_context_rest(scorer->scoring->ctx, scorer->list);
    return most;
}

/* The penalty is a / freq + c * length / freq, and the block's entry bounds the second part. */
uint32_t pdx_scorer_hopeless_freq(const pdx_scorer *scorer, pdx_score needed)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    pdx_penalty penalty = scorer->scoring->penalty;
    if (needed <= 0 || freqs->blocks == 1)
        return 0;
    double ratio = pdx_bound_get(pdx_freq_cursor_bound(freqs, scorer->block)).ratio;
    double allowed = scorer->weight * (1 + 1e-9) / needed - 1 - penalty.c * ratio * (1 - 1e-5);
    return allowed <= 0 ? 0 : (uint32_t)PDX_MIN(penalty.a / allowed * (1 - 1e-9), 1e9);
}

pdx_score pdx_scorer_sure_score(const pdx_scorer *scorer, uint64_t documents)
{
    const pdx_scoring *scoring = scorer->scoring;
    const pdx_segment *segment = scoring->ctx->segment;
    /* Any of the list's best postings may be that of a deleted document. */
    float stored = pdx_freq_cursor_kth_penalty(scorer->list->freqs,
                                               documents + segment->record.deleted.documents);
    double scale = pdx_penalty_growth(segment->freq_store.reference, scoring->penalty);
    pdx_context_rest(scoring->ctx, scorer->list);
    if (stored == 0 || scale < 0)
        return 0;
    return (pdx_score)(int64_t)(scorer->weight * (1 - 1e-9) / (1 + stored * scale));
}
