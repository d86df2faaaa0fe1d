/* The matcher of one term's list. By default it filters whole sets of candidates. Under --intersect
 * it goes one candidate at a time, by merging or by one of the searches of the Re-Pair paper. */
#include "query/match/matcher.h"

enum { MERGED_DOCS = 128 };

typedef struct leaf {
    pdx_matcher base;
    const pdx_open_list *list;
    /* For a merge: docs[at] to docs[count - 1] are decoded and not yet passed, and decoding goes on
     * from the document `resume`. */
    uint32_t *docs;
    size_t at, count;
    uint32_t resume;
} leaf;

static uint32_t read_list(pdx_matcher *base, uint32_t from_word, uint32_t until_word,
                          pdx_docset *set)
{
    const leaf *self = (leaf *)base;
    uint32_t next_word = pdx_cursor_read(self->list->cursor, from_word, until_word, set);
    pdx_context_rest(base->ctx, self->list);
    return next_word;
}

static uint32_t paint(pdx_matcher *base, uint32_t from_word, uint32_t until_word, uint64_t *ring)
{
    const leaf *self = (leaf *)base;
    uint32_t next_word = pdx_cursor_paint(self->list->cursor, from_word, until_word, ring);
    pdx_context_rest(base->ctx, self->list);
    return next_word;
}

static void keep_by_sets(pdx_matcher *base, pdx_docset *set)
{
    pdx_cursor_keep(((leaf *)base)->list->cursor, set);
    pdx_context_rest(base->ctx, ((leaf *)base)->list);
}

static void drop_by_sets(pdx_matcher *base, pdx_docset *set)
{
    pdx_cursor_drop(((leaf *)base)->list->cursor, set);
    pdx_context_rest(base->ctx, ((leaf *)base)->list);
}

static void probe(void *context, const uint32_t *docs, size_t count, bool *held)
{
    pdx_cursor_probe(((leaf *)context)->list->cursor, docs, count, held);
}

static void keep_by_probing(pdx_matcher *base, pdx_docset *set)
{
    pdx_set_sieve(set, probe, base);
    pdx_context_rest(base->ctx, ((leaf *)base)->list);
}

/* Every posting before a candidate is decoded, and no sample is used. */
static void merge(void *context, const uint32_t *docs, size_t count, bool *held)
{
    leaf *self = context;
    for (size_t i = 0; i < count; i++) {
        while (self->resume <= docs[i]) {
            self->count = pdx_cursor_decode(self->list->cursor, self->resume, PDX_DOC_END,
                                            self->docs, MERGED_DOCS, NULL);
            self->docs[self->count] = PDX_DOC_END;
            self->resume =
                self->count == MERGED_DOCS ? self->docs[MERGED_DOCS - 1] + 1 : PDX_DOC_END;
            self->at = 0;
        }
        while (self->docs[self->at] < docs[i])
            self->at++;
        held[i] = self->docs[self->at] == docs[i];
    }
}

static void keep_by_merging(pdx_matcher *base, pdx_docset *set)
{
    pdx_set_sieve(set, merge, base);
    pdx_context_rest(base->ctx, ((leaf *)base)->list);
}

static void explain(pdx_matcher *base, const char *action)
{
    pdx_explain_list(base->ctx, action, ((leaf *)base)->list);
}

pdx_matcher *pdx_term_matcher(pdx_segment_context *ctx, const pdx_query_term *term)
{
    static const pdx_matcher_kind by_sets = {read_list, keep_by_sets, drop_by_sets, explain, paint};
    static const pdx_matcher_kind by_merging = {read_list, keep_by_merging, NULL, explain, paint};
    static const pdx_matcher_kind by_probing = {read_list, keep_by_probing, NULL, explain, paint};
    static const struct {
        const pdx_matcher_kind *kind;
        pdx_search search;
    } ways[] = {
        [PDX_INTERSECT_AUTO] = {&by_sets, PDX_SEARCH_AUTO},
        [PDX_INTERSECT_MERGE] = {&by_merging, PDX_SEARCH_SEQUENTIAL},
        [PDX_INTERSECT_SKIP] = {&by_probing, PDX_SEARCH_NONE},
        [PDX_INTERSECT_SVS_SEQUENTIAL] = {&by_probing, PDX_SEARCH_SEQUENTIAL},
        [PDX_INTERSECT_SVS_BINARY] = {&by_probing, PDX_SEARCH_BINARY},
        [PDX_INTERSECT_SVS_EXPONENTIAL] = {&by_probing, PDX_SEARCH_EXPONENTIAL},
        [PDX_INTERSECT_LOOKUP] = {&by_probing, PDX_SEARCH_LOOKUP},
        [PDX_INTERSECT_BY] = {&by_probing, PDX_SEARCH_MEDIAN},
    };
    pdx_intersect way = ctx->query->options->intersect;
    size_t extra_bytes = way == PDX_INTERSECT_MERGE ? (MERGED_DOCS + 1) * sizeof(uint32_t) : 0;
    leaf *self = (leaf *)pdx_matcher_make(ctx, ways[way].kind, sizeof *self + extra_bytes,
                                          term->infos[ctx->number].list.length);
    if (self == NULL)
        return NULL;
    self->base.exact = true;
    self->docs = (uint32_t *)(self + 1);
    self->list =
        pdx_context_open(ctx, term, (pdx_cursor_options){.search = ways[way].search}, false);
    return self->list != NULL ? &self->base : NULL;
}
