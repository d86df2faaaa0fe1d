/* Turns block-max entries into bounds on a term's scores, and moves from block to block. */
#include "query/rank/scorer.h"

enum {
    /* A range of more blocks takes the bound of the whole list, which is hardly looser. */
    MOST_BOUNDED_BLOCKS = 8,
    NEAR_BLOCKS = 2,
};

/* A score that no posting with at least this penalty exceeds, whatever the rounding. */
static pdx_score bound_for(const pdx_scorer *scorer, double penalty)
{
    return (pdx_score)((int64_t)(scorer->weight * (1 + 1e-9) / (1 + PDX_MAX(penalty, 0.0))) +
                       scorer->slack);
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

bool pdx_scorer_open(pdx_scorer *scorer, pdx_scorings *scorings, const pdx_query_term *term)
{
    pdx_scoring *scoring = pdx_scoring_of(scorings, term->field);
    const pdx_open_list *list =
        pdx_context_open(scorings->ctx, term, (pdx_cursor_options){0}, true);
    if (scoring == NULL || list == NULL)
        return false;
    const pdx_freq_cursor *freqs = list->freqs;
    *scorer = (pdx_scorer){scoring, list, term->weight,
                           .slack = 1 + (int64_t)(term->weight * scoring->error),
                           .length = freqs->length};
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
    needed -= scorer->weight * scorer->scoring->error;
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
    pdx_context_rest(scoring->ctx, scorer->list);
    if (stored == 0 || scoring->growth < 0)
        return 0;
    return (pdx_score)(int64_t)(scorer->weight *
                                ((1 - 1e-9) / (1 + stored * scoring->growth) - scoring->error));
}
