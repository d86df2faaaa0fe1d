/* Intersections and unions of matchers.
 *
 * An intersection is "set versus set": its cheapest child, the lead, gives a set of candidates, and
 * each other child takes out what it does not allow. The set only shrinks, so later and longer
 * lists are asked about few documents, and fetch few blocks.
 *
 * A union sets its children's documents in a window of a plain bitmap, which removes repeats
 * without a heap. */
#include "query/match/matcher.h"

enum { WINDOW_WORDS = PDX_RING_WORDS / 2 };

typedef struct group {
    pdx_matcher base;
    pdx_matcher *lead; /* the child that gives an intersection's candidates; with NULL, as for NOT
                          a, every document is one */
    pdx_matcher *children; /* the others, in the order of work */
} group;

/* The order of work. What narrows a set most goes first: short lists among the required, long ones
 * among the excluded. Matchers that read positions go last. */
static bool goes_before(const pdx_matcher *a, const pdx_matcher *b, bool shortest_first)
{
    if (a->last != b->last)
        return b->last;
    if (a->excluded != b->excluded)
        return b->excluded;
    return shortest_first && !a->excluded ? a->cost <= b->cost : a->cost >= b->cost;
}

static group *make(pdx_segment_context *ctx, const pdx_matcher_kind *kind, pdx_matcher *children,
                   bool shortest_first)
{
    group *self = (group *)pdx_matcher_make(ctx, kind, sizeof *self, 0);
    while (self != NULL && children != NULL) {
        pdx_matcher *child = children;
        pdx_matcher **place = &self->children;
        while (*place != NULL && !goes_before(child, *place, shortest_first))
            place = &(*place)->next;
        children = child->next;
        child->next = *place;
        *place = child;
        self->base.last |= child->last;
    }
    return self;
}

static void filter_by_others(const group *self, pdx_docset *set)
{
    for (pdx_matcher *child = self->children; child != NULL && set->count > 0; child = child->next)
        pdx_matcher_filter(child, set, !child->excluded);
}

static uint32_t read_all(const pdx_segment_context *ctx, uint32_t from_word, uint32_t until_word,
                         pdx_docset *set)
{
    uint32_t documents = ctx->segment->documents;
    set->count = PDX_MIN(until_word - from_word, set->capacity);
    for (uint32_t i = 0; i < set->count; i++) {
        set->index[i] = from_word + i;
        set->bits[i] =
            from_word + i < documents / 64 ? UINT64_MAX : pdx_low_bits(UINT64_MAX, documents % 64);
    }
    return from_word + (uint32_t)set->count;
}

static uint32_t read_intersection(pdx_matcher *base, uint32_t from_word, uint32_t until_word,
                                  pdx_docset *set)
{
    const group *self = (group *)base;
    if (self->lead != NULL)
        pdx_matcher_read(self->lead, from_word, until_word, set);
    uint32_t next_word = self->lead != NULL ? self->lead->next_word
                                            : read_all(base->ctx, from_word, until_word, set);
    filter_by_others(self, set);
    return next_word;
}

static void keep_intersection(pdx_matcher *base, pdx_docset *set)
{
    const group *self = (group *)base;
    if (self->lead != NULL)
        pdx_matcher_filter(self->lead, set, true);
    filter_by_others(self, set);
}

static void explain_intersection(pdx_matcher *base, const char *action)
{
    const group *self = (group *)base;
    if (self->lead != NULL)
        self->lead->kind->explain(self->lead, action);
    for (pdx_matcher *child = self->children; child != NULL; child = child->next)
        child->kind->explain(child, child->excluded ? "exclude" : "intersect");
}

pdx_matcher *pdx_intersection_matcher(pdx_segment_context *ctx, pdx_matcher *children)
{
    static const pdx_matcher_kind kind = {read_intersection, keep_intersection, NULL,
                                          explain_intersection, NULL};
    group *self = make(ctx, &kind, children, true);
    if (self == NULL)
        return NULL;
    pdx_matcher **lead = &self->children;
    while (*lead != NULL && ((*lead)->excluded || (*lead)->kind->read == NULL))
        lead = &(*lead)->next;
    self->lead = *lead;
    self->base.cost = *lead != NULL ? (*lead)->cost : ctx->segment->documents;
    if (*lead != NULL)
        *lead = (*lead)->next;
    return &self->base;
}

static uint32_t read_union(pdx_matcher *base, uint32_t from_word, uint32_t until_word,
                           pdx_docset *set)
{
    const group *self = (group *)base;
    if (self->children->next == NULL) {
        pdx_matcher_read(self->children, from_word, until_word, set);
        return self->children->next_word;
    }
    pdx_scratch *window = pdx_scratch_borrow(base->ctx);
    if (window == NULL)
        return PDX_DOC_END;
    uint32_t next_word = PDX_DOC_END;
    /* The window does not wrap around the ring, and leaves it room at either end. */
    uint64_t *words = window->words + from_word % PDX_RING_WORDS;
    until_word = PDX_MIN(until_word, from_word / WINDOW_WORDS * WINDOW_WORDS + WINDOW_WORDS);
    memset(words, 0, (until_word - from_word) * sizeof *words);
    for (pdx_matcher *child = self->children; child != NULL; child = child->next) {
        if (child->kind->paint != NULL && child->next_word < until_word)
            child->next_word = child->kind->paint(child, PDX_MAX(from_word, child->next_word),
                                                  until_word, window->words);
        while (child->next_word < until_word) {
            pdx_matcher_read(child, from_word, until_word, set);
            for (size_t i = 0; i < set->count; i++)
                words[set->index[i] - from_word] |= set->bits[i];
        }
        next_word = PDX_MIN(next_word, child->next_word);
    }
    pdx_set_gather(set, words, from_word, until_word - from_word);
    pdx_scratch_return(base->ctx, window);
    return next_word;
}

static void drop_union(pdx_matcher *base, pdx_docset *set)
{
    for (pdx_matcher *child = ((group *)base)->children; child != NULL && set->count > 0;
         child = child->next)
        pdx_matcher_filter(child, set, false);
}

static void explain_union(pdx_matcher *base, const char *action)
{
    for (pdx_matcher *child = ((group *)base)->children; child != NULL; child = child->next)
        child->kind->explain(child, strcmp(action, "exclude") == 0 ? action : "unite");
}

static const pdx_matcher_kind union_kind = {read_union, NULL, drop_union, explain_union, NULL};

pdx_matcher *pdx_union_take_largest(pdx_matcher *matcher)
{
    group *self = (group *)matcher;
    if (matcher->kind != &union_kind || !self->children->exact)
        return NULL;
    pdx_matcher *largest = self->children;
    self->children = largest->next;
    return largest;
}

pdx_matcher *pdx_union_matcher(pdx_segment_context *ctx, pdx_matcher *children)
{
    group *self = make(ctx, &union_kind, children, false);
    if (self == NULL)
        return NULL;
    for (const pdx_matcher *child = self->children; child != NULL; child = child->next)
        self->base.cost += child->cost;
    return &self->base;
}
