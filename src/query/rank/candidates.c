/* The steps over a batch of candidates. Each loop writes every candidate back and counts only those
 * that stay, since whether one stays cannot be predicted. */
#include "query/rank/candidates.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { LOCATED_AT_ONCE = 256 };

static void rest(const pdx_scorer *scorer)
{
    pdx_context_rest(scorer->scoring->ctx, scorer->list);
}

size_t pdx_candidates_decode(pdx_candidates *batch, pdx_scorer *scorer, uint32_t from,
                             uint32_t until, uint32_t *ordinals)
{
    PDX_ASSERT(batch->count + PDX_FREQ_BLOCK_POSTINGS <= PDX_MAX_CANDIDATES);
    uint32_t first = 0;
    size_t count = pdx_cursor_decode(scorer->list->cursor, from, until, batch->docs + batch->count,
                                     PDX_FREQ_BLOCK_POSTINGS, &first);
    for (uint32_t i = 0; i < PDX_FREQ_BLOCK_POSTINGS; i++)
        ordinals[i] = first + i;
    memset(batch->scores + batch->count, 0, count * sizeof *batch->scores);
    batch->count += count;
    rest(scorer);
    return count;
}

/* Bit i tells whether freqs[i] exceeds `most`, for 64 of them. */
static uint64_t exceeding(const uint32_t *freqs, uint32_t most)
{
    uint64_t bits = 0;
#ifdef __SSE2__
    /* Packing saturates, and a frequency too large for a signed number becomes negative. */
    const __m128i bound = _mm_set1_epi8((char)PDX_MIN(most, 126U));
    for (unsigned i = 0; i < 64; i += 16) {
        const __m128i *from = (const void *)(freqs + i);
        __m128i bytes =
            _mm_packs_epi16(_mm_packs_epi32(_mm_loadu_si128(from), _mm_loadu_si128(from + 1)),
                            _mm_packs_epi32(_mm_loadu_si128(from + 2), _mm_loadu_si128(from + 3)));
        bits |= (uint64_t)_mm_movemask_epi8(_mm_or_si128(_mm_cmpgt_epi8(bytes, bound), bytes)) << i;
    }
#else
    for (unsigned i = 0; i < 64; i++)
        bits |= (uint64_t)(freqs[i] > most) << i;
#endif
    return bits;
}

size_t pdx_candidates_select(pdx_candidates *batch, pdx_scorer *scorer, uint32_t from,
                             pdx_score needed, uint32_t *ordinals)
{
    pdx_freq_cursor *list = scorer->list->freqs;
    uint32_t hopeless = pdx_scorer_hopeless_freq(scorer, needed);
    uint32_t first = scorer->block * PDX_FREQ_BLOCK_POSTINGS;
    size_t count = 0;
    if (hopeless == 0)
        return pdx_candidates_decode(batch, scorer, from, scorer->end, ordinals);
    (void)pdx_freq_cursor_freq(list, first);
    for (uint32_t i = 0; i < PDX_FREQ_BLOCK_POSTINGS; i += 64)
        for (uint64_t bits = exceeding(list->freqs + i, hopeless); bits != 0; bits &= bits - 1)
            ordinals[count++] = first + i + (uint32_t)__builtin_ctzll(bits);
    while (count > 0 && ordinals[count - 1] >= scorer->length)
        count--;
    if (count > 0 && !pdx_cursor_select(scorer->list->cursor, from, scorer->end, ordinals, count,
                                        batch->docs + batch->count))
        count = 0;
    memset(batch->scores + batch->count, 0, count * sizeof *batch->scores);
    batch->count += count;
    rest(scorer);
    return count;
}

/* Moves candidate `from` to index `to`, and returns the next index to fill. */
PDX_INLINE size_t keep_if(pdx_candidates *batch, size_t to, size_t from, bool stays)
{
    batch->docs[to] = batch->docs[from];
    batch->scores[to] = batch->scores[from];
    return to + stays;
}

void pdx_candidates_prune(pdx_candidates *batch, size_t first, pdx_score needed)
{
    size_t kept = first;
    if (needed <= 0)
        return;
    size_t count = batch->count;
#pragma GCC unroll 4
    for (size_t i = first; i < count; i++)
        kept = keep_if(batch, kept, i, batch->scores[i] >= needed);
    batch->count = kept;
}

void pdx_candidates_take(pdx_candidates *batch, const pdx_docset *set)
{
    size_t count = 0;
    PDX_ASSERT(set->count <= PDX_MAX_CANDIDATES / 64);
    for (size_t i = 0; i < set->count; i++)
        count += pdx_set_docs(set, i, batch->docs + count);
    memset(batch->scores, 0, count * sizeof *batch->scores);
    batch->count = count;
}

/* Keeps the candidates at these places, and their ordinals in the scorers' lists. */
static void keep_places(pdx_candidates *batch, pdx_scorer *const *scorers, size_t count,
                        size_t kept)
{
    const uint16_t *places = batch->places;
    if (kept == batch->count)
        return;
    batch->count = kept;
    for (size_t i = 0; i < kept; i++)
        (void)keep_if(batch, i, places[i], true);
    for (size_t term = 0; term < count; term++)
        for (size_t i = 0; i < kept; i++)
            scorers[term]->ordinals[i] = scorers[term]->ordinals[places[i]];
}

void pdx_candidates_require(pdx_candidates *batch, pdx_scorer *const *scorers, size_t count)
{
    uint16_t *places = batch->places;
    size_t kept = 0;
    uint32_t *ordinals = scorers[count - 1]->ordinals;
    PDX_ASSERT(batch->count <= PDX_MAX_LED_CANDIDATES);
    pdx_cursor_locate_all(scorers[count - 1]->list->cursor, batch->docs, batch->count, ordinals);
    rest(scorers[count - 1]);
#pragma GCC unroll 4
    for (size_t i = 0; i < batch->count; i++) {
        places[kept] = (uint16_t)i;
        kept += ordinals[i] != PDX_DOC_END;
    }
    keep_places(batch, scorers, count, kept);
}

void pdx_candidates_add_required(pdx_candidates *batch, pdx_scorer *const *scorers, size_t count,
                                 pdx_score needed)
{
    uint16_t *places = batch->places;
    pdx_scorer *scorer = scorers[0];
    size_t kept = 0;
    pdx_scoring_add(scorer->scoring, scorer->list->freqs, scorer->weight, batch->docs,
                    scorer->ordinals, batch->count, batch->scores);
    rest(scorer);
    if (needed <= 0)
        return;
#pragma GCC unroll 4
    for (size_t i = 0; i < batch->count; i++) {
        places[kept] = (uint16_t)i;
        kept += batch->scores[i] >= needed;
    }
    keep_places(batch, scorers + 1, count - 1, kept);
}

/* Scores those of up to LOCATED_AT_ONCE documents that the list has. */
static void add_where_present(pdx_scorer *scorer, const uint32_t *docs, size_t count,
                              pdx_score *scores)
{
    uint32_t ordinals[LOCATED_AT_ONCE], present[LOCATED_AT_ONCE], places[LOCATED_AT_ONCE];
    pdx_score shares[LOCATED_AT_ONCE];
    size_t found = 0;
    pdx_cursor_locate_all(scorer->list->cursor, docs, count, ordinals);
    for (size_t i = 0; i < count; i++) {
        uint32_t ordinal = ordinals[found] = ordinals[i];
        present[found] = docs[i];
        places[found] = (uint32_t)i;
        shares[found] = 0;
        found += ordinal != PDX_DOC_END;
    }
    pdx_scoring_add(scorer->scoring, scorer->list->freqs, scorer->weight, present, ordinals, found,
                    shares);
    for (size_t i = 0; i < found; i++)
        scores[places[i]] += shares[i];
}

void pdx_candidates_add_optional(pdx_candidates *batch, pdx_scorer *scorer, pdx_score needed)
{
    for (size_t done = 0; done < batch->count; done += LOCATED_AT_ONCE)
        add_where_present(scorer, batch->docs + done,
                          PDX_MIN(batch->count - done, (size_t)LOCATED_AT_ONCE),
                          batch->scores + done);
    pdx_candidates_prune(batch, 0, needed);
    rest(scorer);
}

void pdx_candidates_exclude(pdx_candidates *batch, pdx_scorer *scorer)
{
    uint32_t ordinals[LOCATED_AT_ONCE];
    size_t kept = 0;
    for (size_t done = 0; done < batch->count; done += LOCATED_AT_ONCE) {
        size_t part = PDX_MIN(batch->count - done, (size_t)LOCATED_AT_ONCE);
        pdx_cursor_locate_all(scorer->list->cursor, batch->docs + done, part, ordinals);
        for (size_t i = 0; i < part; i++)
            kept = keep_if(batch, kept, done + i, ordinals[i] == PDX_DOC_END);
    }
    batch->count = kept;
    rest(scorer);
}

void pdx_candidates_drop_deleted(pdx_candidates *batch, const uint64_t *deleted)
{
    size_t kept = 0;
    if (deleted == NULL)
        return;
    for (size_t i = 0; i < batch->count; i++)
        kept = keep_if(batch, kept, i, !pdx_bitmap_has(deleted, batch->docs[i]));
    batch->count = kept;
}

void pdx_candidates_filter(pdx_candidates *batch, pdx_matcher *matcher, pdx_scorer *const *scorers,
                           size_t count)
{
    pdx_scratch *scratch = pdx_scratch_borrow(matcher->ctx);
    size_t kept = 0;
    if (scratch == NULL)
        return;
    pdx_docset *set = &scratch->set;
    set->count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t word = batch->docs[i] / 64;
        bool fresh = set->count == 0 || set->index[set->count - 1] != word;
        PDX_ASSERT(set->count + fresh <= set->capacity);
        set->count += fresh;
        set->index[set->count - 1] = word;
        set->bits[set->count - 1] =
            (fresh ? 0 : set->bits[set->count - 1]) | (uint64_t)1 << batch->docs[i] % 64;
    }
    pdx_matcher_filter(matcher, set, true);
    for (size_t i = 0, at = 0; i < batch->count && at < set->count; i++) {
        uint32_t doc = batch->docs[i];
        at += set->index[at] < doc / 64;
        batch->places[kept] = (uint16_t)i;
        kept += at < set->count && set->index[at] == doc / 64 && (set->bits[at] >> doc % 64 & 1);
    }
    keep_places(batch, scorers, count, kept);
    pdx_scratch_return(matcher->ctx, scratch);
}
