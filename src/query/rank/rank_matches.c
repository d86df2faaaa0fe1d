/* Ranks whatever a matcher gives, a window of documents at a time. It serves the queries whose
 * operators allow far fewer documents than any one list holds, those that match documents without
 * any term, such as NOT a, and those with a prefix of many terms. */
#include "query/rank/prefix_scores.h"
#include "query/rank/ranker.h"

/* Windows start short, so that a threshold is soon known. */
enum { FIRST_WINDOW_WORDS = 2, MOST_WINDOW_WORDS = PDX_MAX_CANDIDATES / 64 };

void pdx_rank_matches(pdx_ranker *run, pdx_matcher *matcher)
{
    pdx_segment_context *ctx = run->ctx;
    pdx_prefix_scores *prefixes = pdx_prefix_scores_open(&run->scorings);
    pdx_docset set;
    if (!pdx_set_open(&set, ctx->query))
        return;
    /* Where nothing scores, the first matches are the best, unless ties go by name. */
    bool scoreless = run->count == 0 && prefixes == NULL && !ctx->query->options->exhaustive &&
                     !run->top->anserini;
    for (uint32_t word = 0, words = FIRST_WINDOW_WORDS;
         word < ctx->words && !pdx_ranker_failed(run) &&
         !(scoreless && run->top->count >= run->top->wanted);
         words = PDX_MIN(2 * words, (uint32_t)MOST_WINDOW_WORDS)) {
        uint32_t until_word = PDX_MIN(word + words, ctx->words);
        for (size_t i = 0; i < run->count; i++)
            run->scorers[i]->limit =
                pdx_scorer_bound(run->scorers[i], word * 64, until_word * 64, false);
        pdx_score needed = pdx_ranker_needed(run) - pdx_sum_limits(run->scorers, run->count);
        if (prefixes == NULL && needed > 0) {
            word = until_word;
            continue;
        }
        pdx_matcher_read(matcher, word, until_word, &set);
        word = matcher->next_word;
        pdx_candidates_take(run->batch, &set);
        if (prefixes != NULL)
            pdx_prefix_scores_add(prefixes, run->batch);
        pdx_candidates_prune(run->batch, 0, needed);
        pdx_ranker_finish_batch(run, run->scorers, run->count);
    }
}
