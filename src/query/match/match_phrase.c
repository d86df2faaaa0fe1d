/* Checks that a phrase's terms stand in order, in documents that are known to have them all.
 *
 * The term with the fewest occurrences leads. Its positions are taken eight at a time, moved by the
 * distance to each other term, and compared with eight of that term's at once. For "black cat" with
 * black at 3, 20 and cat, the lead, at 9, 21, black is wanted at 8 or 20, and the second is there.
 *
 * Every term's positions only move forward, and a term's are not even located until the terms
 * before it have left a lane alive. The search stops at the first occurrence. */
#include "query/match/matcher.h"

enum { LANES = PDX_FIND_SLACK + 1 };

/* Functions take these by address, as their calling convention depends on the processor. */
typedef uint32_t lanes __attribute__((vector_size(LANES * sizeof(uint32_t))));
typedef int32_t lane_mask __attribute__((vector_size(sizeof(lanes))));

/* One term of the phrase. */
typedef struct member {
    const pdx_open_list *list;
    uint32_t offset;        /* its position in the phrase */
    pdx_position_span span; /* its next positions in the current document */
} member;

typedef struct phrase {
    pdx_matcher base;
    size_t count;
    member members[]; /* by increasing number of occurrences; the first is the lead */
} phrase;

/* Takes the term's next decoded positions. False if the document has no more. */
PDX_INLINE bool refill(const phrase *self, member *term)
{
    term->span = pdx_freq_cursor_span(term->list->freqs, UINT32_MAX);
    pdx_context_rest(self->base.ctx, term->list);
    return term->span.count > 0;
}

PDX_INLINE bool seek(const phrase *self, member *term, uint32_t doc)
{
    uint32_t ordinal = pdx_cursor_locate(term->list->cursor, doc);
    if (ordinal == PDX_DOC_END)
        return false;
    pdx_freq_cursor_seek(term->list->freqs, ordinal);
    return refill(self, term);
}

PDX_INLINE bool any_lane(const lane_mask *mask)
{
    uint64_t parts[sizeof *mask / 8];
    memcpy(parts, mask, sizeof parts);
    return (parts[0] | parts[1] | parts[2] | parts[3]) != 0;
}

/* Gives the term's next positions, with the last of them repeated to fill the lanes, and returns
 * that one. */
PDX_INLINE uint32_t peek(const member *term, lanes *positions)
{
    int32_t count = (int32_t)PDX_MIN(term->span.count, (uint32_t)LANES);
    uint32_t last = term->span.sums[count - 1];
    lanes present = (lanes)((lane_mask){0, 1, 2, 3, 4, 5, 6, 7} < count);
    memcpy(positions, term->span.sums, sizeof *positions);
    *positions = ((*positions & present) | (last & ~present)) - term->span.base;
    return last - term->span.base;
}

/* Moves past the positions that `peek` would give. False if the document has no more. */
PDX_INLINE bool pass(const phrase *self, member *term)
{
    if (term->span.count <= LANES)
        return refill(self, term);
    term->span.sums += LANES;
    term->span.count -= LANES;
    return true;
}

/* Of the lead's positions, which end with `last`, keeps those that have this term in its place. */
PDX_INLINE void narrow(const phrase *self, member *term, const lanes *leads, uint32_t last,
                       lane_mask *kept)
{
    int64_t distance = (int64_t)term->offset - self->members->offset;
    lanes wanted = *leads + (uint32_t)distance;
    lane_mask found = {0};
    for (bool more = term->span.count > 0; more;) {
        lanes positions;
        uint32_t reached = peek(term, &positions);
#pragma GCC unroll 8
        for (int i = 0; i < LANES; i++)
            found |= wanted == positions[i];
        more = reached < last + distance && pass(self, term);
    }
    lane_mask wrapped = (wanted < *leads) ^ -(distance < 0);
    *kept &= found & ~wrapped;
}

PDX_INLINE bool occurs(phrase *self, uint32_t doc)
{
    member *lead = self->members;
    size_t sought = 1;
    for (bool more = seek(self, lead, doc); more; more = pass(self, lead)) {
        lanes leads;
        lane_mask kept = ~(lane_mask){0};
        uint32_t last = peek(lead, &leads);
        for (size_t i = 1; i < self->count && any_lane(&kept); i++) {
            if (i == sought && !seek(self, &self->members[sought++], doc))
                return false;
            narrow(self, &self->members[i], &leads, last, &kept);
            if (self->members[i].span.count == 0 && !any_lane(&kept))
                return false;
        }
        if (any_lane(&kept))
            return true;
    }
    return false;
}

PDX_INLINE void check_each(phrase *self, const uint32_t *docs, size_t count, bool *stays)
{
    for (size_t i = 0; i < count; i++)
        stays[i] = occurs(self, docs[i]);
}

static void check(void *context, const uint32_t *docs, size_t count, bool *stays)
{
    check_each(context, docs, count, stays);
}

PDX_TARGET_AVX2 static void check_fast(void *context, const uint32_t *docs, size_t count,
                                       bool *stays)
{
    check_each(context, docs, count, stays);
}

static void keep(pdx_matcher *base, pdx_docset *set)
{
    pdx_set_drop_deleted(set, base->ctx->segment->deleted);
    pdx_set_sieve(set, pdx_cpu_is_fast() ? check_fast : check, base);
}

static void explain(pdx_matcher *base, const char *action)
{
    (void)action;
    const phrase *self = (phrase *)base;
    for (size_t i = 0; i < self->count; i++)
        pdx_explain_list(base->ctx, "phrase", self->members[i].list);
}

pdx_matcher *pdx_phrase_matcher(pdx_segment_context *ctx, const pdx_clause *clause)
{
    static const pdx_matcher_kind kind = {NULL, keep, NULL, explain};
    size_t count = 0;
    for (const pdx_clause *term = clause->first; term != NULL; term = term->next)
        count++;
    phrase *self = (phrase *)pdx_matcher_make(ctx, &kind, sizeof *self + count * sizeof(member), 0);
    if (self == NULL)
        return NULL;
    self->base.last = true;
    for (const pdx_clause *term = clause->first; term != NULL; term = term->next) {
        const pdx_open_list *list =
            pdx_context_open(ctx, term->term, (pdx_cursor_options){0}, true);
        if (list == NULL)
            return NULL;
        member *at = self->members + self->count++;
        for (; at > self->members &&
               at[-1].list->info->freqs.occurrences > list->info->freqs.occurrences;
             at--) {
            at->list = at[-1].list;
            at->offset = at[-1].offset;
        }
        at->list = list;
        at->offset = term->offset;
    }
    return &self->base;
}
