/* Checks the positions of a phrase's words. Eight of the rarest word's are compared with eight of
 * another's at once, and no more are read than it takes to find an occurrence or rule all out. */
#include "query/match/matcher.h"

enum { LANES = PDX_FIND_SLACK + 1 };

/* Functions take these by address, as their calling convention depends on the processor. */
typedef uint32_t lanes __attribute__((vector_size(LANES * sizeof(uint32_t))));
typedef int32_t lane_mask __attribute__((vector_size(sizeof(lanes))));

typedef struct place {
    const pdx_open_list *list;
    uint32_t offset;
    pdx_position_span span; /* in the current document */
} place;

typedef struct phrase {
    pdx_matcher base;
    size_t count;
    place places[];
} phrase;

PDX_INLINE bool refill(const phrase *self, place *word)
{
    word->span = pdx_freq_cursor_span(word->list->details, UINT32_MAX);
    pdx_context_rest(self->base.ctx, word->list);
    return word->span.count > 0;
}

PDX_INLINE bool seek(const phrase *self, place *word, uint32_t doc)
{
    uint32_t ordinal = pdx_cursor_locate(word->list->cursor, doc);
    if (ordinal == PDX_DOC_END)
        return false;
    pdx_freq_cursor_seek(word->list->details, ordinal);
    return refill(self, word);
}

PDX_INLINE bool any_lane(const lane_mask *mask)
{
    uint64_t parts[sizeof *mask / 8];
    memcpy(parts, mask, sizeof parts);
    return (parts[0] | parts[1] | parts[2] | parts[3]) != 0;
}

/* Gives the word's next positions, with the last of them repeated to fill the lanes, and returns
 * that one. */
PDX_INLINE uint32_t peek(const place *word, lanes *positions)
{
    int32_t count = (int32_t)PDX_MIN(word->span.count, (uint32_t)LANES);
    uint32_t last = word->span.sums[count - 1];
    lanes present = (lanes)((lane_mask){0, 1, 2, 3, 4, 5, 6, 7} < count);
    memcpy(positions, word->span.sums, sizeof *positions);
    *positions = ((*positions & present) | (last & ~present)) - word->span.base;
    return last - word->span.base;
}

/* Passes what peek gives. False if no position is left. */
PDX_INLINE bool pass(const phrase *self, place *word)
{
    if (word->span.count <= LANES)
        return refill(self, word);
    word->span.sums += LANES;
    word->span.count -= LANES;
    return true;
}

/* Of the lead's positions, which end with `last`, keeps those that have this word in its place. */
PDX_INLINE void narrow(const phrase *self, place *word, const lanes *leads, uint32_t last,
                       lane_mask *kept)
{
    int64_t distance = (int64_t)word->offset - self->places->offset;
    lanes wanted = *leads + (uint32_t)distance;
    lane_mask found = {0};
    for (bool more = word->span.count > 0; more;) {
        lanes positions;
        uint32_t reached = peek(word, &positions);
#pragma GCC unroll 8
        for (int i = 0; i < LANES; i++)
            found |= wanted == positions[i];
        more = reached < last + distance && pass(self, word);
    }
    lane_mask wrapped = (wanted < *leads) ^ -(distance < 0);
    *kept &= found & ~wrapped;
}

PDX_INLINE bool occurs(phrase *self, uint32_t doc)
{
    place *lead = self->places;
    size_t sought = 1;
    for (bool more = seek(self, lead, doc); more; more = pass(self, lead)) {
        lanes leads;
        lane_mask kept = ~(lane_mask){0};
        uint32_t last = peek(lead, &leads);
        for (size_t i = 1; i < self->count && any_lane(&kept); i++) {
            if (i == sought && !seek(self, &self->places[sought++], doc))
                return false;
            narrow(self, &self->places[i], &leads, last, &kept);
            if (self->places[i].span.count == 0 && !any_lane(&kept))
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
        pdx_explain_list(base->ctx, "phrase", self->places[i].list);
}

pdx_matcher *pdx_phrase_matcher(pdx_segment_context *ctx, const pdx_clause *clause)
{
    static const pdx_matcher_kind kind = {NULL, keep, NULL, explain};
    size_t count = 0;
    for (const pdx_clause *word = clause->first; word != NULL; word = word->next)
        count++;
    phrase *self = (phrase *)pdx_matcher_make(ctx, &kind, sizeof *self + count * sizeof(place), 0);
    if (self == NULL)
        return NULL;
    self->base.last = true;
    for (const pdx_clause *word = clause->first; word != NULL; word = word->next) {
        const pdx_open_list *list =
            pdx_context_open(ctx, word->word, (pdx_cursor_options){0}, true);
        if (list == NULL)
            return NULL;
        place *at = self->places + self->count++;
        for (; at > self->places &&
               at[-1].list->info->details.occurrences > list->info->details.occurrences;
             at--) {
            at->list = at[-1].list;
            at->offset = at[-1].offset;
        }
        at->list = list;
        at->offset = word->offset;
    }
    return &self->base;
}
