/* A passage has a core, which runs from one spot to another, and context around that.
 *
 * Each spot is tried as the start of the core, which takes all the spots that then fit a snippet.
 * The best core covers the most weight, where an aspect counts once however often it matches. So
 * one rare word beats any number of a common one, and two words beat one that is repeated. Among
 * equals, the core with more matches wins, and then the earlier. If it has several aspects, it then
 * sheds the repeats at its ends, so that the place where they meet comes to the middle.
 *
 * The context fills the room that is left: from the start of the sentence if that fits, or else a
 * third before the core and the rest after it. Both ends then move inwards to the edge of a word.
 */
#include "query/snippet/passage.h"

enum {
    LENGTH = PDX_SNIPPET_CHARACTERS,
    WORD_REACH = 16,  /* a spot grows this far to reach a space */
    SPACE_REACH = 40, /* an end moves this far to find a space, before a lesser edge will do */
};

/* Sums of the same weights may differ by this factor, as their order does. */
#define ROUNDING (1 + 1e-9)

static int compare_coverage(const pdx_passage *a, const pdx_passage *b)
{
    return (a->coverage > b->coverage * ROUNDING) - (b->coverage > a->coverage * ROUNDING);
}

bool pdx_passage_is_full(const pdx_passage *passage)
{
    return passage->until - passage->from >= LENGTH / 2;
}

bool pdx_passage_is_better(const pdx_passage *a, const pdx_passage *b)
{
    int order = compare_coverage(a, b);
    if (order != 0)
        return order > 0;
    if (a->spots == 0)
        return b->until == b->from && a->until > a->from;
    bool full = pdx_passage_is_full(a);
    return full != pdx_passage_is_full(b) ? full : a->spots > b->spots;
}

/* The core that starts at `first`, and takes the spots up to the character `reach`, or only until
 * it has `enough` aspects. A first spot that goes further counts all the same. */
static pdx_passage core_from(const pdx_spot *first, const pdx_spot *end, uint32_t reach,
                             uint32_t enough, pdx_wanted *wanted)
{
    pdx_passage core = {.from = first->from, .until = first->from};
    uint64_t stamp = ++wanted->stamps;
    for (const pdx_spot *spot = first; spot < end && spot->from < reach && core.aspects < enough;
         spot++) {
        pdx_aspect *aspect = &wanted->aspects[spot->aspect];
        if (spot->until > reach && spot != first)
            continue;
        core.until = PDX_MAX(core.until, (uint32_t)spot->until);
        core.spots++;
        if (aspect->stamp != stamp) {
            aspect->stamp = stamp;
            core.coverage += aspect->weight;
            core.aspects++;
        }
    }
    return core;
}

/* Shrinks a core that starts at `first` to the shortest stretch of it with all its aspects. */
static void tighten(pdx_passage *core, const pdx_spot *first, const pdx_spot *end,
                    pdx_wanted *wanted)
{
    for (uint32_t reach = core->until; first < end && first->from < reach; first++) {
        pdx_passage part = core_from(first, end, reach, core->aspects, wanted);
        if (part.aspects == core->aspects && part.until <= reach &&
            part.until - part.from < core->until - core->from) {
            core->from = part.from;
            core->until = part.until;
        }
    }
}

/* The first place from `at` towards `last` that is at least such an edge, or else UINT32_MAX. A
 * window's ends are edges unless the text goes on there. */
static uint32_t seek_edge(const pdx_shown_text *shown, const pdx_text_window *window, uint32_t at,
                          uint32_t last, pdx_edge least)
{
    for (;; at = at < last ? at + 1 : at - 1) {
        if (at == 0              ? window->own_from == 0
            : at == shown->count ? window->own_until == window->text.size
                                 : pdx_shown_edge(shown, at) >= least)
            return at;
        if (at == last)
            return UINT32_MAX;
    }
}

/* Moves an end of the passage to an edge, but not past `inner`. Without one it is `otherwise`. */
static uint32_t to_edge(const pdx_shown_text *shown, const pdx_text_window *window, uint32_t at,
                        uint32_t inner, uint32_t otherwise)
{
    uint32_t near = at < inner ? PDX_MIN(at + SPACE_REACH, inner)
                               : PDX_MAX(at, inner + SPACE_REACH) - SPACE_REACH;
    uint32_t edge = seek_edge(shown, window, at, near, PDX_EDGE_WORD);
    if (edge == UINT32_MAX)
        edge = seek_edge(shown, window, at, inner, PDX_EDGE_TOKEN);
    return edge != UINT32_MAX ? edge : otherwise;
}

static void add_context(pdx_passage *passage, const pdx_shown_text *shown,
                        const pdx_text_window *window)
{
    uint32_t core = passage->from, size = passage->until - core;
    uint32_t spare = LENGTH - PDX_MIN(size, (uint32_t)LENGTH);
    /* From later than this, the text would end before the passage is full. */
    uint32_t latest = PDX_MIN(core, shown->count - PDX_MIN(shown->count, (uint32_t)LENGTH));
    uint32_t earliest = PDX_MIN(latest, core - PDX_MIN(core, spare / 3 * 2));
    uint32_t from = seek_edge(shown, window, latest, earliest, PDX_EDGE_SENTENCE);
    if (from == UINT32_MAX)
        from = to_edge(shown, window, PDX_MIN(latest, core - PDX_MIN(core, spare / 3)), core, core);
    if (from < core && pdx_shown_at(shown, from) == ' ')
        from++;
    uint32_t until = PDX_MIN(from + LENGTH, shown->count);
    /* A core that had to be cut may lose more, and a passage that is one word is cut within it. */
    uint32_t inner = size > 0 && size <= LENGTH ? passage->until : from + 1;
    until = to_edge(shown, window, until, inner, until);
    passage->from = from;
    passage->until = until - (pdx_shown_at(shown, until - 1) == ' ');
}

/* A spot takes in the rest of what stands between two spaces, as `mail` does of "e-mail,", if that
 * is not far. */
static uint16_t word_start(const pdx_shown_text *shown, uint32_t from)
{
    for (uint32_t at = from; from - at <= WORD_REACH; at--)
        if (at == 0 || pdx_shown_at(shown, at - 1) == ' ')
            return (uint16_t)at;
    return (uint16_t)from;
}

static uint16_t word_end(const pdx_shown_text *shown, uint32_t until)
{
    for (uint32_t at = until; at - until <= WORD_REACH; at++)
        if (at == shown->count || pdx_shown_at(shown, at) == ' ')
            return (uint16_t)at;
    return (uint16_t)until;
}

pdx_passage pdx_passage_choose(pdx_spots *spots, pdx_wanted *wanted, const pdx_shown_text *shown,
                               const pdx_text_window *window)
{
    uint32_t own_from = pdx_shown_before(shown, window->own_from);
    uint32_t own_until = pdx_shown_before(shown, window->own_until);
    pdx_spot *end = spots->at;
    for (size_t i = 0; i < spots->count; i++) {
        uint32_t from = pdx_shown_before(shown, spots->at[i].from);
        uint32_t until = pdx_shown_before(shown, spots->at[i].until);
        if (from < until)
            *end++ =
                (pdx_spot){word_start(shown, from), word_end(shown, until), spots->at[i].aspect};
    }
    pdx_passage best = {.from = own_from, .until = own_from};
    const pdx_spot *best_first = end;
    for (const pdx_spot *first = spots->at; first < end && first->from < own_until; first++) {
        pdx_passage core =
            core_from(first, end, first->from + (uint32_t)LENGTH, UINT32_MAX, wanted);
        int order = compare_coverage(&core, &best);
        if (first->until > own_from && (order > 0 || (order == 0 && core.spots > best.spots))) {
            best = core;
            best_first = first;
        }
    }
    if (best.aspects > 1 && best.until - best.from <= LENGTH)
        tighten(&best, best_first, end, wanted);
    if (best.from < own_until)
        add_context(&best, shown, window);
    return best;
}
