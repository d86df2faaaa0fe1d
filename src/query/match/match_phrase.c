/* Checks that a phrase's terms stand in order, in documents that are known to have them all.
 *
 * The term with the fewest occurrences leads, and its positions are the candidates. Each other
 * term, the rarest first, keeps those that have it at the right distance. For "black cat" with
 * black at 3, 20 and cat, the lead, at 9, 21, black is wanted at 8 or 20, so 21 stays.
 *
 * The work goes term by term over a batch of documents, so that each step is a tight loop, and a
 * term is located and decoded only in documents that still have a candidate. A long posting is read
 * piece by piece instead, and only as far as the first occurrence or the last candidate.
 *
 * Where a document is a version of the one before it, and neither its candidates nor the term's
 * positions have changed, it takes that document's outcome. */
#include "query/match/matcher.h"
#include "query/match/position_join.h"

enum {
    /* The lead has a candidate in every document, so the first two terms are read in them all. They
     * are located for this many at once. */
    SURE_TERMS = 2,
    SURE_DOCS = 1024,
};

/* One term of the phrase. */
typedef struct member {
    const pdx_open_list *list;
    uint32_t offset;          /* its position in the phrase */
    pdx_position_piece piece; /* in a posting that is read piece by piece, the current one */
} member;

/* Working space, which the phrases of a segment context share. */
typedef struct pdx_phrase_room {
    pdx_position_batch candidates[2]; /* each term reads one of these and writes the other */
    pdx_position_batch found;         /* that term's positions */
    /* For the documents that still have a candidate: their docids, their places among the
     * documents that are being checked, and their ordinals in the term's list. */
    uint32_t docs[PDX_BATCH_POSTINGS], places[PDX_BATCH_POSTINGS], ordinals[PDX_BATCH_POSTINGS];
    uint32_t sure_ordinals[SURE_TERMS][SURE_DOCS];
} phrase_room;

typedef struct phrase {
    pdx_matcher base;
    phrase_room *room;
    size_t count;
    member members[]; /* by increasing number of occurrences; the first is the lead */
} phrase;

static int64_t distance_of(const phrase *self, const member *term)
{
    return (int64_t)term->offset - self->members->offset;
}

static void locate(const phrase *self, const member *term, const uint32_t *docs, size_t count,
                   uint32_t *ordinals)
{
    pdx_cursor_locate_all(term->list->cursor, docs, count, ordinals);
    pdx_position_cursor_ahead(term->list->positions, ordinals, count);
    pdx_context_rest(self->base.ctx, term->list);
}

static bool next_piece(const phrase *self, member *term)
{
    term->piece = pdx_position_cursor_piece(term->list->positions, PDX_GOLOMB_VALUES);
    pdx_context_rest(self->base.ctx, term->list);
    return term->piece.count > 0;
}

static bool first_piece(const phrase *self, member *term, uint32_t ordinal)
{
    pdx_position_cursor_seek(term->list->positions, ordinal);
    return next_piece(self, term);
}

PDX_TARGET_AVX2 static uint32_t join_fast(pdx_position_piece candidates, pdx_position_piece other,
                                          int64_t distance, uint32_t *kept)
{
    return pdx_position_join_avx2(candidates, other, distance, kept);
}

/* Joins candidates with a posting that is read piece by piece, from its current piece on. */
static uint32_t join_pieces(const phrase *self, member *term, pdx_position_piece candidates,
                            uint32_t *kept)
{
    pdx_position_join_fn *join = pdx_cpu_is_fast() ? join_fast : pdx_position_join;
    int64_t distance = distance_of(self, term);
    uint32_t count = 0;
    for (bool more = term->piece.count > 0; more; more = next_piece(self, term)) {
        int64_t reach = pdx_position_at(term->piece, term->piece.count - 1) - distance;
        pdx_position_piece near = {candidates.sums, candidates.base, 0};
        if (pdx_position_at(candidates, candidates.count - 1) <= reach)
            near = candidates;
        else
            while (pdx_position_at(candidates, near.count) <= reach)
                near.count++;
        if (near.count > 0)
            count += join(near, term->piece, distance, kept == NULL ? NULL : kept + count);
        candidates.sums += near.count;
        candidates.count -= near.count;
        if (candidates.count == 0 || (kept == NULL && count > 0))
            break;
    }
    return count;
}

/* Checks a document in which the lead's posting is long. `at` is its index in sure_ordinals. */
static bool occurs(phrase *self, uint32_t doc, size_t at)
{
    uint32_t ordinal = self->room->sure_ordinals[0][at];
    member *lead = self->members;
    size_t sought = 1;
    for (bool more = first_piece(self, lead, ordinal); more; more = next_piece(self, lead)) {
        pdx_position_piece candidates = lead->piece;
        for (size_t i = 1; i < self->count && candidates.count > 0; i++) {
            member *term = &self->members[i];
            uint32_t *kept = i + 1 < self->count ? self->room->candidates[i % 2].sums : NULL;
            if (i == sought) {
                if (i < SURE_TERMS)
                    ordinal = self->room->sure_ordinals[i][at];
                else
                    locate(self, term, &doc, 1, &ordinal);
                first_piece(self, term, ordinal);
                sought++;
            }
            if (term->piece.count == 0)
                return false;
            candidates = (pdx_position_piece){kept, 0, join_pieces(self, term, candidates, kept)};
        }
        if (candidates.count > 0)
            return true;
    }
    return false;
}

/* One term's pass over a batch. */
typedef struct pass {
    phrase_room *room;
    const pdx_position_batch *from; /* the candidates */
    pdx_position_batch *to;         /* those that stay; NULL for the last term */
    int64_t distance;
    size_t done, kept; /* how many documents have been joined, and how many of them stay */
    uint32_t used;     /* how many of to->sums are taken */
} pass;

PDX_INLINE pdx_position_piece piece_of(const pdx_position_batch *batch, pdx_position_span span)
{
    return (pdx_position_piece){batch->sums + span.at + 1, batch->sums[span.at], span.count};
}

/* Where the next document's candidates go. The sum before them serves as their base. */
PDX_INLINE uint32_t *room_for_kept(const pass *run)
{
    run->to->sums[run->used] = 0;
    return run->to->sums + run->used + 1;
}

/* Takes the `count` candidates that have been written there. */
PDX_INLINE pdx_position_span take_kept(pass *run, uint32_t count)
{
    pdx_position_span span = {(uint16_t)run->used, (uint16_t)count};
    run->used += count + (count > 0);
    return span;
}

/* Ends the work on a document, of whose candidates these stay. */
PDX_INLINE void settle(pass *run, pdx_position_span kept, bool last)
{
    phrase_room *room = run->room;
    room->places[run->kept] = room->places[run->done];
    if (!last) {
        room->docs[run->kept] = room->docs[run->done];
        run->to->spans[run->kept] = kept;
    }
    run->done++;
    run->kept += kept.count > 0;
}

/* Joins the next `count` documents with the term's positions in room->found. */
PDX_INLINE void join_each(pass *state, size_t count, bool last, pdx_position_join_fn *join)
{
    pass run = *state;
    const pdx_position_batch *found = &run.room->found;
    pdx_position_span kept = {0};
    uint64_t joined = 0; /* the two spans that led to `kept` */
    for (size_t i = 0; i < count; i++) {
        const pdx_position_span *candidates = &run.from->spans[run.done];
        uint64_t spans = (uint64_t)pdx_load32(candidates) << 32 | pdx_load32(&found->spans[i]);
        if (spans != joined)
            kept = take_kept(&run,
                             join(piece_of(run.from, *candidates), piece_of(found, found->spans[i]),
                                  run.distance, last ? NULL : room_for_kept(&run)));
        joined = spans;
        settle(&run, kept, last);
    }
    *state = run;
}

PDX_TARGET_AVX2 static void join_all_fast(pass *run, size_t count)
{
    if (run->to == NULL)
        join_each(run, count, true, pdx_position_join_avx2);
    else
        join_each(run, count, false, pdx_position_join_avx2);
}

static void join_all(pass *run, size_t count)
{
    if (pdx_cpu_is_fast())
        join_all_fast(run, count);
    else
        join_each(run, count, run->to == NULL, pdx_position_join);
}

/* Narrows the candidates of `count` documents by one term. Returns how many documents stay. */
static size_t narrow(phrase *self, size_t which, const uint32_t *ordinals, size_t count)
{
    phrase_room *room = self->room;
    member *term = &self->members[which];
    bool last = which + 1 == self->count;
    pass run = {room, &room->candidates[(which - 1) % 2],
                last ? NULL : &room->candidates[which % 2], .distance = distance_of(self, term)};
    while (run.done < count) {
        size_t part = pdx_position_cursor_read(term->list->positions, ordinals + run.done,
                                               count - run.done, UINT32_MAX, &room->found);
        if (part > 0) {
            join_all(&run, part);
            continue;
        }
        first_piece(self, term, ordinals[run.done]);
        uint32_t kept = join_pieces(self, term, piece_of(run.from, run.from->spans[run.done]),
                                    last ? NULL : room_for_kept(&run));
        settle(&run, take_kept(&run, kept), last);
    }
    pdx_context_rest(self->base.ctx, term->list);
    return run.kept;
}

/* Checks docs[at], and as many after it as make a batch. Returns their number. */
static size_t check_batch(phrase *self, const uint32_t *docs, size_t at, size_t until, bool *stays)
{
    phrase_room *room = self->room;
    const pdx_open_list *lead = self->members->list;
    /* Documents may share the lead's positions, and then each keep candidates of their own. */
    uint32_t most_positions = self->count > SURE_TERMS ? PDX_BATCH_SUMS : UINT32_MAX;
    size_t count = pdx_position_cursor_read(lead->positions, room->sure_ordinals[0] + at,
                                            until - at, most_positions, room->candidates);
    pdx_context_rest(self->base.ctx, lead);
    if (count == 0) {
        stays[at] = occurs(self, docs[at], at);
        return 1;
    }
    memcpy(room->docs, docs + at, count * sizeof *docs);
    for (size_t i = 0; i < count; i++)
        room->places[i] = (uint32_t)(at + i);
    size_t left = narrow(self, 1, room->sure_ordinals[1] + at, count);
    for (size_t i = SURE_TERMS; i < self->count && left > 0; i++) {
        locate(self, &self->members[i], room->docs, left, room->ordinals);
        left = narrow(self, i, room->ordinals, left);
    }
    for (size_t i = 0; i < left; i++)
        stays[room->places[i]] = true;
    return count;
}

static void check(void *context, const uint32_t *docs, size_t count, bool *stays)
{
    phrase *self = context;
    memset(stays, 0, count * sizeof *stays);
    for (size_t done = 0; done < count; done += SURE_DOCS) {
        size_t part = PDX_MIN(count - done, (size_t)SURE_DOCS);
        for (size_t i = 0; i < SURE_TERMS; i++)
            locate(self, &self->members[i], docs + done, part, self->room->sure_ordinals[i]);
        for (size_t at = 0; at < part && !pdx_failed(self->base.ctx->query->err);)
            at += check_batch(self, docs + done, at, part, stays + done);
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
    const phrase *self = (phrase *)base;
    for (size_t i = 0; i < self->count; i++)
        pdx_explain_list(base->ctx, "phrase", self->members[i].list);
}

pdx_matcher *pdx_phrase_matcher(pdx_segment_context *ctx, const pdx_clause *clause)
{
    static const pdx_matcher_kind kind = {NULL, keep, NULL, explain, NULL};
    size_t count = pdx_clause_children(clause);
    PDX_ASSERT(count >= SURE_TERMS);
    phrase *self = (phrase *)pdx_matcher_make(ctx, &kind, sizeof *self + count * sizeof(member), 0);
    if (ctx->phrase_room == NULL)
        ctx->phrase_room = pdx_query_take(ctx->query, sizeof *ctx->phrase_room);
    if (self == NULL || ctx->phrase_room == NULL)
        return NULL;
    self->room = ctx->phrase_room;
    self->base.last = true;
    for (const pdx_clause *term = clause->first; term != NULL; term = term->next) {
        const pdx_open_list *list = pdx_context_open_positions(ctx, term->term);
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
