/* Sums the essential terms' scores in a dense window of documents, and adds the others' by look-up.
 */
#include "query/rank/candidates.h"

uint32_t pdx_first_competitive(pdx_scorer *scorer, uint32_t from, uint32_t until, pdx_score needed)
{
    uint32_t doc = until;
    pdx_scorer ahead = *scorer;
    for (; from < until; from = ahead.end) {
        pdx_scorer_reach(&ahead, from);
        if (ahead.end != PDX_DOC_END && ahead.bound > needed) {
            doc = pdx_cursor_next_geq(scorer->list->cursor, from);
            break;
        }
    }
    pdx_context_rest(scorer->scoring->ctx, scorer->list);
    return PDX_MIN(doc, until);
}

static void gather_block(pdx_candidates *window, pdx_scorer *scorer, uint32_t from, uint32_t until)
{
    uint32_t docs[PDX_FREQ_BLOCK_POSTINGS];
    uint32_t ordinal = 0;
    size_t count = pdx_cursor_decode(scorer->list->cursor, from, until, docs,
                                     PDX_FREQ_BLOCK_POSTINGS, &ordinal);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t place = docs[i] - window->first_doc;
        uint64_t bit = (uint64_t)1 << place % 64;
        pdx_score before = window->present[place / 64] & bit ? window->scores[place] : 0;
        window->present[place / 64] |= bit;
        window->scores[place] = before + pdx_scorer_score(scorer, docs[i], ordinal + i);
    }
}

void pdx_candidates_gather(pdx_candidates *window, pdx_scorer *scorer, uint32_t from,
                           uint32_t until, pdx_score needed)
{
    for (; from < until; from = scorer->end) {
        pdx_scorer_reach(scorer, from);
        if (scorer->end != PDX_DOC_END && scorer->bound > needed)
            gather_block(window, scorer, from, PDX_MIN(until, scorer->end));
    }
    pdx_context_rest(scorer->scoring->ctx, scorer->list);
}

void pdx_candidates_list(pdx_candidates *window, const uint64_t *deleted, pdx_score needed)
{
    size_t count = 0;
    for (uint32_t word = 0; word < PDX_WINDOW_WORDS; word++) {
        uint64_t bits = window->present[word];
        if (bits == 0)
            continue;
        window->present[word] = 0;
        if (deleted != NULL)
            bits &= ~deleted[window->first_doc / 64 + word];
        for (; bits != 0; bits &= bits - 1) {
            uint32_t place = word * 64 + (uint32_t)__builtin_ctzll(bits);
            pdx_score score = window->scores[count] = window->scores[place];
            window->docs[count] = window->first_doc + place;
            count += score > needed;
        }
    }
    window->count = count;
}

void pdx_candidates_take(pdx_candidates *window, const pdx_docset *set)
{
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        for (uint64_t bits = set->bits[i]; bits != 0; bits &= bits - 1) {
            window->docs[count] = set->index[i] * 64 + (uint32_t)__builtin_ctzll(bits);
            window->scores[count++] = 0;
        }
    window->count = count;
}

void pdx_candidates_score(pdx_candidates *window, pdx_scorer *scorer, pdx_score needed)
{
    pdx_cursor *cursor = scorer->list->cursor;
    size_t kept = 0;
    for (size_t i = 0; i < window->count; i++) {
        uint32_t doc = window->docs[i];
        pdx_score score = window->scores[i];
        pdx_scorer_reach(scorer, doc);
        if (score + scorer->bound <= needed)
            continue;
        uint32_t ordinal =
            scorer->end == PDX_DOC_END ? PDX_DOC_END : pdx_cursor_locate(cursor, doc);
        if (ordinal != PDX_DOC_END)
            score += pdx_scorer_score(scorer, doc, ordinal);
        window->docs[kept] = doc;
        window->scores[kept] = score;
        kept += score > needed;
    }
    window->count = kept;
    pdx_context_rest(scorer->scoring->ctx, scorer->list);
}

void pdx_candidates_filter(pdx_candidates *window, pdx_matcher *matcher, pdx_docset *set)
{
    uint64_t words[PDX_WINDOW_WORDS] = {0};
    uint32_t first_word = window->first_doc / 64;
    for (size_t i = 0; i < window->count; i++)
        words[window->docs[i] / 64 - first_word] |= (uint64_t)1 << window->docs[i] % 64;
    pdx_set_gather(set, words, first_word, PDX_WINDOW_WORDS);
    pdx_matcher_filter(matcher, set, true);
    memset(words, 0, sizeof words);
    for (size_t i = 0; i < set->count; i++)
        words[set->index[i] - first_word] = set->bits[i];
    size_t kept = 0;
    for (size_t i = 0; i < window->count; i++) {
        window->docs[kept] = window->docs[i];
        window->scores[kept] = window->scores[i];
        kept += pdx_bitmap_has(words, window->docs[i] - window->first_doc);
    }
    window->count = kept;
}
