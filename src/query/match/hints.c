/* Left to itself a query reads one list, learns from it which blocks of the next it needs, reads
 * those, and so on: a wait for the device at each step. A query that has the device to itself
 * guesses instead, and asks for everything at once. A wrong guess costs some bytes, and no time to
 * speak of.
 *
 * In a batch other queries keep the device busy during those waits, so guessing would only take its
 * time, and no query does. */
#include "query/match/hints.h"

enum {
    CHEAP_BYTES = 32 * 1024, /* reading this much takes little longer than reading one block */
    MOST_BYTES = 256 * 1024, /* of one list or its frequencies */
};

typedef struct guesser {
    pdx_query *query;
    const pdx_segment *segment;
    size_t number;       /* of the segment */
    uint64_t candidates; /* the length of the shortest list that every match must be in */
} guesser;

/* A range is read if it is small, or if the candidates would touch most of its blocks. */
static void hint_range(const guesser *self, uint64_t first_block, uint64_t offset,
                       uint64_t size_bytes)
{
    const pdx_block_file *file = self->segment->file;
    if (size_bytes == 0 ||
        (size_bytes > CHEAP_BYTES && size_bytes / file->payload_bytes > self->candidates))
        return;
    uint64_t first = offset / file->payload_bytes;
    uint64_t last = (offset + PDX_MIN(size_bytes, (uint64_t)MOST_BYTES) - 1) / file->payload_bytes;
    pdx_fetch_ahead_range(self->query->fetch, file, first_block + first, last - first + 1);
}

static void hint_clause(const guesser *self, const pdx_clause *clause, bool in_phrase)
{
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        hint_clause(self, child, clause->kind == PDX_CLAUSE_PHRASE);
    if (clause->kind != PDX_CLAUSE_TERM || clause->term->infos[self->number].list.length == 0)
        return;
    const pdx_term_info *info = &clause->term->infos[self->number];
    const pdx_segment_record *record = &self->segment->record;
    if (info->list.inline_bits == 0)
        hint_range(self, record->lists.first_block + info->list.block, info->list.offset,
                   info->list.size_bytes);
    if (in_phrase || (self->query->options->top != 0 && clause->term->query_weight > 0))
        hint_range(self, record->freqs.freqs.first_block, info->freqs.freq_offset,
                   info->freqs.freq_bytes);
    if (in_phrase && info->freqs.position_bytes <= CHEAP_BYTES)
        hint_range(self, record->freqs.positions.first_block, info->freqs.position_offset,
                   info->freqs.position_bytes);
}

void pdx_hint_query(pdx_query *query)
{
    const pdx_query_options *options = query->options;
    /* The paper's algorithms are measured by what they read, and a limit asks to read little. */
    if (options->intersect != PDX_INTERSECT_AUTO || pdx_stops_early(options) ||
        !pdx_fetch_is_idle(query->fetch))
        return;
    for (size_t i = options->from_segment; i < options->until_segment; i++) {
        guesser self = {query, &query->index->segments.at[i], i, .candidates = UINT64_MAX};
        for (const pdx_query_term *term = query->terms; term != NULL; term = term->next)
            if (term->required)
                self.candidates = PDX_MIN(self.candidates, term->infos[i].list.length);
        if (self.candidates > 0)
            hint_clause(&self, query->root, false);
    }
}
