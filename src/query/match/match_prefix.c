/* The matcher of a prefix that too many terms have for each to keep a cursor open.
 *
 * The lists are read one after another into a bitmap, the slab, which covers a range of up to 8
 * million documents. For the next range they are all read again. So memory depends neither on the
 * number of terms nor on the size of the segment. A query that may stop early begins with a short
 * range, and lets the ranges grow. */
#include "query/match/matcher.h"
#include "query/parser/lookup.h"

enum { SLAB_WORDS = 1 << 17, FIRST_RANGE_WORDS = 64, RANGE_GROWTH = 8 };

typedef struct prefix_node {
    pdx_matcher base;
    pdx_bytes prefix;
    pdx_cursor *cursor;
    uint64_t *slab;
    pdx_scratch *scratch;          /* borrowed while the slab is painted */
    uint32_t first_word, end_word; /* the range that the slab covers */
    uint32_t range_words;          /* the size of the next range */
    pdx_query_step step;           /* of all the lists together */
} prefix_node;

static bool paint_list(void *context, pdx_bytes term, const pdx_term_info *info)
{
    (void)term;
    prefix_node *self = context;
    pdx_docset *set = &self->scratch->set;
    pdx_segment_context *ctx = self->base.ctx;
    pdx_query *query = ctx->query;
    pdx_cursor_options options = {.max_blocks = pdx_context_max_blocks(ctx)};
    pdx_cursor_open(self->cursor, ctx->segment->lists, &info->list, query->fetch, &options,
                    query->err);
    for (uint32_t word = self->first_word; word < self->end_word;) {
        word = pdx_cursor_read(self->cursor, word, self->end_word, set);
        for (size_t i = 0; i < set->count; i++)
            self->slab[set->index[i] - self->first_word] |= set->bits[i];
    }
    self->step.fetched_blocks += pdx_cursor_pages_fetched(self->cursor);
    pdx_cursor_close(self->cursor);
    return true;
}

static bool count_list(void *context, pdx_bytes term, const pdx_term_info *info)
{
    (void)term;
    prefix_node *self = context;
    const pdx_list_ref *ref = &info->list;
    self->step.documents += ref->length;
    self->step.size_bytes += ref->size_bytes;
    self->step.blocks += pdx_list_blocks(ref, self->base.ctx->segment->file->payload_bytes);
    return true;
}

/* Unless the slab covers `from_word`, moves it to begin there. */
static void cover(prefix_node *self, uint32_t from_word)
{
    pdx_segment_context *ctx = self->base.ctx;
    if (from_word < self->end_word)
        return;
    self->first_word = from_word;
    self->end_word = PDX_MIN(from_word + self->range_words, ctx->words);
    self->range_words = PDX_MIN(RANGE_GROWTH * self->range_words, (uint32_t)SLAB_WORDS);
    memset(self->slab, 0, (self->end_word - from_word) * sizeof *self->slab);
    self->scratch = pdx_scratch_borrow(ctx);
    if (self->scratch == NULL)
        return;
    pdx_each_prefixed(ctx->query, ctx->number, self->prefix, paint_list, self);
    pdx_scratch_return(ctx, self->scratch);
}

static uint32_t read_slab(pdx_matcher *base, uint32_t from_word, uint32_t until_word,
                          pdx_docset *set)
{
    prefix_node *self = (prefix_node *)base;
    cover(self, from_word);
    until_word = PDX_MIN(PDX_MIN(until_word, self->end_word), from_word + PDX_SET_WORDS);
    pdx_set_gather(set, self->slab + (from_word - self->first_word), from_word,
                   until_word - from_word);
    return until_word;
}

static void keep_in_slab(pdx_matcher *base, pdx_docset *set)
{
    prefix_node *self = (prefix_node *)base;
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        uint32_t word = set->index[kept] = set->index[i];
        cover(self, word);
        set->bits[kept] = set->bits[i] & self->slab[word - self->first_word];
        kept += set->bits[kept] != 0;
    }
    set->count = kept;
}

static void explain(pdx_matcher *base, const char *action)
{
    (void)action;
    prefix_node *self = (prefix_node *)base;
    self->step.action = "prefix";
    self->step.term = self->prefix;
    self->step.fetched_blocks = PDX_MIN(self->step.fetched_blocks, self->step.blocks);
    pdx_explain(base->ctx, &self->step);
}

pdx_matcher *pdx_prefix_matcher(pdx_segment_context *ctx, pdx_bytes prefix)
{
    static const pdx_matcher_kind kind = {read_slab, keep_in_slab, NULL, explain, NULL};
    prefix_node *self = (prefix_node *)pdx_matcher_make(ctx, &kind, sizeof *self, 0);
    if (self == NULL)
        return NULL;
    self->prefix = prefix;
    self->range_words = pdx_stops_early(ctx->query->options) ? FIRST_RANGE_WORDS : SLAB_WORDS;
    pdx_each_prefixed(ctx->query, ctx->number, prefix, count_list, self);
    self->base.cost = self->step.documents;
    ctx->query->full_list_blocks += self->step.blocks;
    self->cursor = pdx_query_take(ctx->query, pdx_cursor_bytes());
    self->slab =
        pdx_query_take(ctx->query, PDX_MIN(ctx->words, (uint32_t)SLAB_WORDS) * sizeof *self->slab);
    return self->base.cost > 0 && !pdx_failed(ctx->query->err) ? &self->base : NULL;
}
