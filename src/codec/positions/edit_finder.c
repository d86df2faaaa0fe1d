/* A greedy search in linear time. It copies as far as the two postings agree. Where they part, it
 * looks for the next gap from which a copy is worth its edits, and tries these sources for it:
 *
 *   - the one in step, which suits a gap that grew or shrank;
 *   - the one as far from the end, which suits the last insertion or deletion;
 *   - the next few, which suit a small one;
 *   - the one that a hash table of the earlier posting names, which suits any other, and text that
 *     has moved.
 *
 * The gaps up to there become small changes where they are near those in step, and else literals.
 */
#include "codec/positions/edit_finder.h"

enum {
    EDIT_BITS = 12, /* about what an edit costs */
    NEARBY = 3,     /* how many of the next sources are tried, and for how many gaps */
    HASHED_GAPS = 4,
    LEAST_HASHED = 16,  /* a shorter posting gets no hash table */
    COMPARED_GAPS = 32, /* sources are judged by at most this many gaps */
    MOST_CHANGE = 1 << 20,
};

typedef struct search {
    pdx_edit_finder *finder;
    pdx_gaps before, now;
    uint32_t source, made; /* the next gap of each of the two */
    unsigned hash_bits;    /* the size of the hash table; 0 until it is needed */
} search;

uint32_t pdx_gaps_bits(pdx_gaps gaps)
{
    uint32_t bits = 0;
    for (uint32_t i = 0; i < gaps.count; i++)
        bits += pdx_golomb_bits(gaps.at[i]);
    return bits;
}

uint32_t pdx_edit_bits(pdx_edit edit)
{
    /* The two bits of an action's kind do not compress. */
    return pdx_golomb_bits(edit.keep) + pdx_golomb_bits(edit.action | 3) +
           pdx_gaps_bits(edit.literals);
}

/* How many gaps agree from these indexes on, up to `most`. */
static inline uint32_t agreeing(const search *self, uint32_t source, uint32_t made, uint32_t most)
{
    uint32_t count = 0;
    if (source >= self->before.count)
        return 0;
    most = PDX_MIN(most, PDX_MIN(self->before.count - source, self->now.count - made));
    while (count < most && self->before.at[source + count] == self->now.at[made + count])
        count++;
    return count;
}

static uint32_t hash(const uint32_t *gaps, unsigned bits)
{
    uint64_t mixed = pdx_load64(gaps) * 0x9E3779B97F4A7C15U + pdx_load64(gaps + 2);
    return (uint32_t)(mixed * 0xD6E8FEB86659FD93U >> (64 - bits));
}

static uint32_t hashed_source(search *self, uint32_t made)
{
    uint16_t *places = self->finder->places;
    if (self->hash_bits == 0) {
        self->hash_bits = PDX_MIN(pdx_log2(self->before.count) + 2, (unsigned)PDX_EDIT_HASH_BITS);
        memset(places, 0, sizeof *places << self->hash_bits);
        for (uint32_t at = self->before.count - HASHED_GAPS + 1; at-- > 0;)
            places[hash(self->before.at + at, self->hash_bits)] = (uint16_t)at;
    }
    return places[hash(self->now.at + made, self->hash_bits)];
}

/* The best source so far, and how many bits it would save. */
typedef struct choice {
    uint32_t source;
    int32_t saving;
} choice;

static inline void consider(const search *self, uint32_t source, uint32_t made, choice *best)
{
    uint32_t count = agreeing(self, source, made, COMPARED_GAPS);
    if (count == 0)
        return;
    /* A copy out of step needs a move, and one that stops short needs an edit after it. */
    bool in_step = source - self->source == made - self->made;
    int32_t saving = (int32_t)pdx_gaps_bits((pdx_gaps){self->now.at + made, count}) -
                     EDIT_BITS * (!in_step + (made + count < self->now.count));
    if (saving > best->saving)
        *best = (choice){source, saving};
}

/* Finds the next gap from which to copy, and its source. Gives the posting's end if there is none.
 */
static uint32_t find_copy(search *self, uint32_t *source)
{
    for (uint32_t made = self->made; made < self->now.count && self->before.count > 0; made++) {
        uint32_t passed = made - self->made, left = self->now.count - made;
        choice best = {0, 0};
        consider(self, self->source + passed, made, &best);
        consider(self, self->before.count - left, made, &best);
        for (uint32_t step = 0; passed <= NEARBY && step <= NEARBY; step++)
            consider(self, self->source + step, made, &best);
        /* The table waits for the first gap but one, as a single changed gap is commonest. */
        if (best.saving < 2 * EDIT_BITS && passed > 0 && left >= HASHED_GAPS &&
            self->before.count >= LEAST_HASHED)
            consider(self, hashed_source(self, made), made, &best);
        if (best.saving > 0) {
            *source = best.source;
            return made;
        }
    }
    return self->now.count;
}

/* Emits an edit that makes `gaps` gaps, of which `literals` are literals. */
static void emit(search *self, uint32_t action, uint32_t gaps, uint32_t literals)
{
    pdx_edit_finder *finder = self->finder;
    finder->emit(finder->context,
                 (pdx_edit){finder->keep, action, {self->now.at + self->made, literals}});
    finder->keep = 0;
    self->source += gaps;
    self->made += gaps;
}

/* The action that makes a gap from another. */
static uint32_t change(uint32_t from, uint32_t to)
{
    return to > from ? pdx_action(PDX_ACTION_RAISE, to - from - 1)
                     : pdx_action(PDX_ACTION_LOWER, from - to - 1);
}

/* How many of the next `count` gaps are best made from those in step, with the rest as literals. */
static uint32_t worth_changing(const search *self, uint32_t count)
{
    int32_t saving = 0, best_saving = 0;
    uint32_t best = 0;
    for (uint32_t i = 0; i < count && self->source + i < self->before.count; i++) {
        uint32_t from = self->before.at[self->source + i], to = self->now.at[self->made + i];
        if (PDX_MAX(from, to) - PDX_MIN(from, to) > MOST_CHANGE ||
            saving < best_saving - 2 * EDIT_BITS)
            break;
        saving += (int32_t)pdx_golomb_bits(to) + (i + 1 == count ? EDIT_BITS - 2 : 0);
        if (from != to)
            saving -= (int32_t)pdx_edit_bits((pdx_edit){.action = change(from, to)});
        if (saving > best_saving) {
            best_saving = saving;
            best = i + 1;
        }
    }
    return best;
}

static void copy(search *self, uint32_t count)
{
    self->finder->keep += count;
    self->source += count;
    self->made += count;
}

/* Makes the gaps before the index `until`. */
static void bridge(search *self, uint32_t until)
{
    for (uint32_t left = worth_changing(self, until - self->made); left > 0; left--) {
        uint32_t from = self->before.at[self->source], to = self->now.at[self->made];
        if (from == to)
            copy(self, 1);
        else
            emit(self, change(from, to), 1, 0);
    }
    uint32_t count = until - self->made;
    if (count > 0)
        emit(self, pdx_action(PDX_ACTION_REPLACE, until == self->now.count ? 0 : count), count,
             count);
}

void pdx_find_edits(pdx_edit_finder *finder, pdx_gaps before, pdx_gaps now)
{
    PDX_ASSERT(before.count <= PDX_MOST_COPIED && now.count > 0 && now.count <= PDX_MOST_COPIED);
    if (now.count == before.count && now.at[0] == before.at[0] &&
        memcmp(now.at, before.at, now.count * sizeof *now.at) == 0) {
        finder->keep += now.count;
        return;
    }
    search self = {finder, before, .now = now};
    for (;;) {
        copy(&self, agreeing(&self, self.source, self.made, UINT32_MAX));
        if (self.made == now.count)
            return;
        uint32_t source = 0;
        bridge(&self, find_copy(&self, &source));
        if (self.made < now.count && source != self.source) {
            emit(&self, pdx_action(PDX_ACTION_MOVE, pdx_zigzag(source - self.source)), 0, 0);
            self.source = source;
        }
    }
}
