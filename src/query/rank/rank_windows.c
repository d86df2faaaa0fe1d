/* Ranks a disjunction of many terms by block-max MaxScore (Turtle and Flood, 1995).
 *
 * The documents are taken in spans. In each, every term has a bound from its block-max entries. The
 * terms whose bounds together stay below the threshold are not essential: no document with only
 * those can be among the best. The essential lists are summed, one after another, in a window that
 * has a score for each of 4,096 documents. The documents that the other terms could still lift to
 * the threshold are then looked up in those terms' lists. */
#include "query/rank/ranker.h"

#include "base/insertion_sort.h"

enum { WINDOW_DOCS = PDX_MAX_CANDIDATES, WINDOW_WORDS = WINDOW_DOCS / 64 };

typedef struct windows {
    pdx_ranker *run;
    pdx_scorer **scorers; /* the `optional` ones, which are not essential, come last */
    size_t count, essential;
    pdx_score optional_bound, total_bound; /* over the span */

    uint32_t first_doc;             /* of the window, a multiple of 64 */
    uint64_t present[WINDOW_WORDS]; /* the documents that have a score in it */
    pdx_score scores[WINDOW_DOCS];  /* 0 for all others */
} windows;

/* Long lists with low bounds are the best to leave out. */
static bool is_worth_more(const pdx_scorer *a, const pdx_scorer *b)
{
    return a->limit * b->length > b->limit * a->length;
}

/* Bounds every term over the span, and makes them all essential, the least worthy last. */
static void bound_span(windows *self, uint32_t from, uint32_t until)
{
    pdx_scorer **scorers = self->scorers;
    self->total_bound = self->optional_bound = 0;
    self->essential = self->count;
    for (size_t i = 0; i < self->count; i++) {
        pdx_scorer *scorer = scorers[i];
        self->total_bound += scorer->limit = pdx_scorer_bound(scorer, from, until, false);
        PDX_SORT_LAST(scorers, i, is_worth_more);
    }
}

/* Makes as many terms optional as the threshold allows. */
static void demote(windows *self)
{
    for (size_t i = self->essential; i-- > 0;) {
        pdx_scorer *scorer = self->scorers[i];
        if (scorer->limit > 0 &&
            self->optional_bound + scorer->limit >= pdx_ranker_needed(self->run))
            continue;
        self->optional_bound += scorer->limit;
        self->scorers[i] = self->scorers[--self->essential];
        self->scorers[self->essential] = scorer;
    }
}

/* A span is at least a window, and otherwise ends with the first block of a term that was essential
 * in the span before. */
static uint32_t span_end(windows *self, uint32_t from)
{
    uint32_t end = self->run->ctx->words * 64, until = end;
    for (size_t i = 0; i < PDX_MAX(self->essential, 1U); i++) {
        pdx_scorer_reach(self->scorers[i], from);
        until = PDX_MIN(until, self->scorers[i]->end);
    }
    return PDX_MIN(PDX_MAX((until + 63) / 64 * 64, from + WINDOW_DOCS), end);
}

/* Whether the term's current block could reach the threshold with the other terms' help. */
static bool is_competitive(const windows *self, const pdx_scorer *scorer)
{
    return scorer->end != PDX_DOC_END &&
           self->total_bound - scorer->limit + scorer->bound >= pdx_ranker_needed(self->run);
}

/* The list's first document in [from, until) that lies in a competitive block, or `until`. */
static uint32_t first_competitive(const windows *self, const pdx_scorer *scorer, uint32_t from,
                                  uint32_t until)
{
    for (pdx_scorer ahead = *scorer; from < until; from = ahead.end) {
        pdx_scorer_reach(&ahead, from);
        if (is_competitive(self, &ahead)) {
            uint32_t doc = pdx_cursor_next_geq(scorer->list->cursor, from);
            pdx_context_rest(self->run->ctx, scorer->list);
            return PDX_MIN(doc, until);
        }
    }
    return until;
}

static void sum_list(windows *self, pdx_scorer *scorer, uint32_t from, uint32_t until)
{
    pdx_candidates *batch = self->run->batch;
    uint32_t ordinals[PDX_FREQ_BLOCK_POSTINGS];
    for (; from < until; from = scorer->end) {
        pdx_scorer_reach(scorer, from);
        if (!is_competitive(self, scorer))
            continue;
        batch->count = 0;
        pdx_candidates_decode(batch, scorer, from, PDX_MIN(until, scorer->end), ordinals);
        pdx_scoring_add(scorer->scoring, scorer->list->freqs, scorer->weight, batch->docs, ordinals,
                        batch->count, batch->scores);
        for (size_t i = 0; i < batch->count; i++) {
            uint32_t place = batch->docs[i] - self->first_doc;
            PDX_ASSERT(place < WINDOW_DOCS);
            self->present[place / 64] |= (uint64_t)1 << place % 64;
            self->scores[place] += batch->scores[i];
        }
    }
    pdx_context_rest(self->run->ctx, scorer->list);
}

/* Empties the window into the batch of candidates. */
static void list_candidates(windows *self, pdx_score needed)
{
    pdx_candidates *batch = self->run->batch;
    size_t count = 0;
    for (uint32_t word = 0; word < WINDOW_WORDS; word++) {
        for (uint64_t bits = self->present[word]; bits != 0; bits &= bits - 1) {
            uint32_t place = word * 64 + (uint32_t)__builtin_ctzll(bits);
            pdx_score score = batch->scores[count] = self->scores[place];
            batch->docs[count] = self->first_doc + place;
            self->scores[place] = 0;
            count += score >= needed;
        }
        self->present[word] = 0;
    }
    batch->count = count;
}

/* Ranks the next window of the span that has a candidate, and returns where it ends. */
static uint32_t rank_window(windows *self, uint32_t from, uint32_t until)
{
    uint32_t first = until;
    for (size_t i = 0; i < self->essential; i++)
        first = first_competitive(self, self->scorers[i], from, first);
    self->first_doc = first / 64 * 64;
    until = PDX_MIN(until, self->first_doc + WINDOW_DOCS);
    for (size_t i = 0; i < self->essential; i++)
        sum_list(self, self->scorers[i], first, until);
    list_candidates(self, pdx_ranker_needed(self->run) - self->optional_bound);
    pdx_ranker_finish_batch(self->run, self->scorers + self->essential,
                            self->count - self->essential);
    return until;
}

void pdx_rank_by_windows(pdx_ranker *run)
{
    PDX_ASSERT(run->finished < run->count && run->required == 0);
    size_t count = run->count - run->finished;
    windows *self = pdx_query_take_zeroed(run->ctx->query, sizeof *self);
    pdx_scorer **scorers = pdx_query_take(run->ctx->query, count * sizeof(pdx_scorer *));
    if (self == NULL || scorers == NULL)
        return;
    memcpy((void *)scorers, (void *)(run->scorers + run->finished), count * sizeof(pdx_scorer *));
    self->run = run;
    self->scorers = scorers;
    self->count = self->essential = count;
    for (uint32_t from = 0, until = 0; from < run->ctx->words * 64; from = until) {
        until = span_end(self, from);
        bound_span(self, from, until);
        for (demote(self); from < until && self->essential > 0; demote(self)) {
            from = rank_window(self, from, until);
            if (pdx_ranker_failed(run))
                return;
        }
    }
}
