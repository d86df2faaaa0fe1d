/* Reads the matcher of each segment in turn, and gives its live documents with their names.
 *
 * A matcher fetches all the blocks of the range that it is asked for. So a query with a limit asks
 * for short ranges, which grow with the way that it has come: it goes past its last match by at
 * most a sixteenth of that way, in a number of steps that is logarithmic. */
#include "query/match/matches.h"

#include "query/match/matcher.h"
#include "query/parser/lookup.h"

enum { OVERSHOOT_DIVISOR = 16 };

static uint64_t limit_of(const pdx_query *query)
{
    return query->options->limit != 0 ? query->options->limit : UINT64_MAX;
}

static bool wants_more(const pdx_query *query)
{
    return query->hits < limit_of(query) && !pdx_failed(query->err);
}

/* Stands between the matches and their receiver if not all of them count. */
typedef struct gate {
    pdx_query *query;
    pdx_match_fn *match; /* NULL if they are only counted */
    void *context;
} gate;

/* Counts the matches that it lets through, and returns false at the limit. */
static bool pass_gate(void *context, pdx_bytes id, uint64_t document, double score, pdx_error *err)
{
    const gate *self = context;
    pdx_query *query = self->query;
    if (query->options->skip_own_id && pdx_term_order(id, query->id) == 0)
        return true;
    query->hits++;
    return (self->match == NULL || self->match(self->context, id, document, score, err)) &&
           wants_more(query);
}

static void give_matches(const pdx_segment_context *ctx, const pdx_docset *set,
                         pdx_name_order *order, pdx_docname_reader *names, pdx_match_fn *match,
                         void *context)
{
    pdx_error *err = ctx->query->err;
    for (size_t i = 0; i < set->count; i++)
        for (uint64_t bits = set->bits[i]; bits != 0; bits &= bits - 1) {
            uint32_t doc = set->index[i] * 64 + (uint32_t)__builtin_ctzll(bits);
            pdx_bytes id;
            uint32_t place = 0;
            if (!pdx_name_place(order, doc, &place, err) ||
                !pdx_docname_reader_get(names, place, &id, err) ||
                !match(context, id, ctx->segment->first_document + doc, 0, err))
                return;
        }
}

/* The word at which the next range ends. It always has room for the matches that are missing. */
static uint32_t range_end(const pdx_segment_context *ctx, const pdx_matcher *root)
{
    const pdx_query *query = ctx->query;
    if (query->options->limit == 0)
        return ctx->words;
    uint64_t words = PDX_MAX((query->options->limit - query->hits) / 64,
                             (uint64_t)root->next_word / OVERSHOOT_DIVISOR + 1);
    return (uint32_t)PDX_MIN(root->next_word + words, (uint64_t)ctx->words);
}

static void match_segment(pdx_segment_context *ctx, pdx_match_fn *match, void *context)
{
    pdx_query *query = ctx->query;
    const pdx_query_options *options = query->options;
    pdx_matcher *root = pdx_matcher_for(ctx, query->root);
    pdx_docset set;
    if (root == NULL || !pdx_set_open(&set, query))
        return;
    bool shortcut = match == NULL && options->limit == 0 && ctx->segment->deleted == NULL &&
                    options->intersect == PDX_INTERSECT_AUTO;
    pdx_matcher *counted = shortcut ? pdx_union_take_largest(root) : NULL;
    query->hits += counted != NULL ? counted->cost : 0;
    pdx_name_order order = pdx_segment_name_order(ctx->segment, query->fetch);
    pdx_docname_reader names;
    pdx_docname_reader_open(&names, &ctx->segment->names, query->fetch, false);
    while (root->next_word != PDX_DOC_END && wants_more(query)) {
        pdx_matcher_read(root, 0, range_end(ctx, root), &set);
        if (counted != NULL)
            pdx_matcher_filter(counted, &set, false);
        pdx_set_drop_deleted(&set, ctx->segment->deleted);
        uint64_t hits = query->hits + pdx_set_size(&set);
        if (match != pass_gate)
            query->hits = PDX_MIN(hits, limit_of(query));
        if (match != NULL)
            give_matches(ctx, &set, &order, &names, match, context);
    }
    pdx_docname_reader_close(&names);
    pdx_view_release(&order.view);
    if (query->explaining && counted != NULL)
        counted->kind->explain(counted, "unite");
    if (query->explaining)
        root->kind->explain(root, "read");
}

void pdx_query_match(pdx_query *query, pdx_match_fn *match, void *context)
{
    const pdx_query_options *options = query->options;
    gate between = {query, match, context};
    if (options->skip_own_id || (options->limit != 0 && match != NULL)) {
        match = pass_gate;
        context = &between;
    }
    for (size_t i = options->from_segment; i < options->until_segment && wants_more(query); i++) {
        if (pdx_looks_up_late(options) && !pdx_look_up_in(query, i))
            return;
        pdx_segment_context ctx;
        pdx_context_begin(&ctx, query, i);
        match_segment(&ctx, match, context);
        if (query->explaining)
            pdx_explain_absent(&ctx);
        pdx_context_end(&ctx);
    }
}
