/* Checks "a b c"~N in documents that are known to have all its terms: they stand in this order, and
 * at most N other positions lie between them in all.
 *
 * From a position of the first term, taking the earliest possible position of each next term gives
 * the shortest match that starts there. If that is too long, its end tells how far the first term
 * must move at least, and the terms after it can then only move on too. So each posting is read
 * once, forwards, and only as far as the first match.
 *
 * For "a b"~1 with a at 2, 7 and b at 9: from 2, b is 6 too far. The start must be at 7 or later,
 * and from there b, which has not moved, is near enough.
 *
 * A term that the phrase repeats has a cursor for each time. A stop word in the phrase takes up one
 * position, as in an exact phrase. */
#include "query/match/matcher.h"
#include "query/match/position_join.h"

enum { LOCATED_DOCS = 128 };

/* Beyond every position, even after an offset has been taken off. */
#define PAST_END INT64_MAX

/* One term of the phrase. */
typedef struct member {
    const pdx_open_list *list;
    uint32_t offset;                 /* its position in the phrase */
    pdx_position_piece piece;        /* those of its positions that are read and not yet passed */
    uint32_t ordinals[LOCATED_DOCS]; /* in its list, of the documents that are being checked */
} member;

typedef struct proximity {
    pdx_matcher base;
    uint32_t slop; /* the N */
    size_t count;
    member members[]; /* in the phrase's order */
} proximity;

/* A term's position less its offset is where the phrase would start if it were exact. This moves
 * the term on until that is at least `least`, and returns it. */
static int64_t advance(const proximity *self, member *term, int64_t least)
{
    for (pdx_position_piece *piece = &term->piece;;) {
        for (; piece->count > 0; piece->sums++, piece->count--) {
            int64_t start = (int64_t)pdx_position_at(*piece, 0) - term->offset;
            if (start >= least)
                return start;
        }
        *piece = pdx_position_cursor_piece(term->list->positions, PDX_GOLOMB_VALUES);
        pdx_context_rest(self->base.ctx, term->list);
        if (piece->count == 0)
            return PAST_END;
    }
}

/* `at` is the document's index in each term's `ordinals`. A term's positions are not touched until
 * the terms before it are near enough. */
static bool occurs(proximity *self, size_t at)
{
    int64_t first = 0, reached = INT64_MIN;
    for (size_t i = 0, begun = 0; i < self->count;) {
        member *term = &self->members[i];
        if (i == begun) {
            pdx_position_cursor_seek(term->list->positions, term->ordinals[at]);
            term->piece.count = 0;
            begun++;
        }
        reached = advance(self, term, reached);
        if (reached == PAST_END)
            return false;
        if (i++ == 0)
            first = reached;
        if (reached - first > self->slop) {
            reached -= self->slop;
            i = 0;
        }
    }
    return true;
}

static void check(void *context, const uint32_t *docs, size_t count, bool *stays)
{
    proximity *self = context;
    pdx_segment_context *ctx = self->base.ctx;
    for (size_t done = 0; done < count; done += LOCATED_DOCS) {
        size_t part = PDX_MIN(count - done, (size_t)LOCATED_DOCS);
        for (size_t i = 0; i < self->count; i++) {
            member *term = &self->members[i];
            pdx_cursor_locate_all(term->list->cursor, docs + done, part, term->ordinals);
            if (i < 2) /* these two are read in every document */
                pdx_position_cursor_ahead(term->list->positions, term->ordinals, part);
            pdx_context_rest(ctx, term->list);
        }
        for (size_t at = 0; at < part; at++)
            stays[done + at] = !pdx_failed(ctx->query->err) && occurs(self, at);
    }
}

static void keep(pdx_matcher *base, pdx_docset *set)
{
    pdx_set_drop_deleted(set, base->ctx->segment->deleted);
    pdx_set_sieve(set, check, base);
}

static void explain(pdx_matcher *base, const char *action)
{
    (void)action;
    const proximity *self = (proximity *)base;
    for (size_t i = 0; i < self->count; i++)
        pdx_explain_list(base->ctx, "proximity", self->members[i].list);
}

pdx_matcher *pdx_proximity_matcher(pdx_segment_context *ctx, const pdx_clause *clause)
{
    static const pdx_matcher_kind kind = {NULL, keep, NULL, explain, NULL};
    size_t size_bytes = sizeof(proximity) + pdx_clause_children(clause) * sizeof(member);
    proximity *self = (proximity *)pdx_matcher_make(ctx, &kind, size_bytes, 0);
    if (self == NULL)
        return NULL;
    self->base.last = true;
    self->slop = clause->slop;
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next) {
        member *term = &self->members[self->count++];
        term->offset = child->offset;
        term->list = pdx_context_open_positions(ctx, child->term);
        if (term->list == NULL)
            return NULL;
    }
    return &self->base;
}
