/* Cuts each piece into the *ranges* of its text that are indexed, and analyzes each on its own.
 *
 * Without fields, the ranges are what the values that are only stored leave of the text, which is
 * usually all of it. So storing text changes no posting. With fields, each indexed value is a
 * range. All fields of a document count their positions in one sequence, and a gap stays free
 * before a value whose field has had another, so that no phrase spans the two.
 *
 * Invariant: a range that is cut between batches is analyzed as if it were whole, and the gaps do
 * not depend on the cuts. */
#include "index/writer/ingest/batch_inverter.h"

#include "base/memory.h"
#include "extsort/inverter.h"
#include "extsort/packet.h"
#include "extsort/vector_inverter.h"
#include "input/vector_entry.h"

_Static_assert(PDX_MAX_FIELDS <= 32, "a set of fields is 32 bits");

struct pdx_batch_inverter {
    const pdx_inversion *how;
    uint32_t gap;                 /* pdx_gap_of(how) */
    pdx_inverter *text;           /* NULL for vectors */
    pdx_vector_inverter *vectors; /* NULL for text */
    /* The batch under way. */
    const pdx_batch_start *start;
    pdx_inverted_batch *out;
    uint32_t doc, position; /* the document, and its first free position */
};

typedef struct range {
    pdx_bytes text;
    uint32_t field;
    bool resumes, continues; /* it began in the batch before; it goes on in the next */
    bool after_gap;          /* its field has had an earlier value in this source */
} range;

typedef struct range_walk {
    const pdx_piece *piece;
    bool named;           /* the index has fields */
    bool resumes;         /* without fields: the next range goes on from the batch before */
    const uint8_t *at;    /* without fields: where the next range starts; NULL after the last */
    uint32_t span;        /* the first that has not been looked at */
    uint32_t seen_fields; /* a bit for each field of which the source has had a value */
} range_walk;

static range_walk walk_of(const pdx_inversion *how, const pdx_batch_start *start,
                          const pdx_piece *pieces, size_t index)
{
    bool resumes = index == 0 && start->inside_source;
    const uint8_t *text = pieces[index].text.data;
    PDX_ASSERT(text != NULL);
    return (range_walk){
        &pieces[index], how->fields != NULL, resumes, text, 0, resumes ? start->seen_fields : 0};
}

static bool next_value(range_walk *walk, range *next)
{
    while (walk->span < walk->piece->span_count) {
        const pdx_field_span *span = &walk->piece->spans[walk->span++];
        if (span->field >= PDX_MAX_FIELDS)
            continue;
        *next = (range){span->text, span->field, span->resumes, span->continues,
                        !span->joined && (walk->seen_fields >> span->field & 1)};
        walk->seen_fields |= 1U << span->field;
        return true;
    }
    return false;
}

/* The text up to the next value that is only stored. It may be empty. */
PDX_INLINE bool next_unstored(range_walk *walk, range *next)
{
    const pdx_piece *piece = walk->piece;
    if (walk->at == NULL)
        return false;
    while (walk->span < piece->span_count && piece->spans[walk->span].field != PDX_SPAN_STORED)
        walk->span++;
    bool last = walk->span == piece->span_count;
    pdx_bytes stored =
        last ? pdx_after(piece->text, piece->text.size) : piece->spans[walk->span++].text;
    *next =
        (range){pdx_span(walk->at, stored.data), 0, walk->resumes, last && piece->continues, false};
    walk->resumes = false;
    walk->at = last ? NULL : stored.data + stored.size;
    return true;
}

PDX_INLINE bool next_range(range_walk *walk, range *next)
{
    return walk->named ? next_value(walk, next) : next_unstored(walk, next);
}

void pdx_batch_start_advance(pdx_batch_start *start, const pdx_inversion *how,
                             const pdx_batch *batch)
{
    size_t count = 0;
    const pdx_piece *pieces = pdx_batch_pieces(batch, &count);
    PDX_ASSERT(count > 0);
    range_walk walk = walk_of(how, start, pieces, count - 1);
    start->inside_source = walk.piece->continues;
    start->sources += count - start->inside_source;
    for (range next; start->inside_source && !how->vectors && next_range(&walk, &next);) {
        if (next.continues && !next.resumes)
            pdx_scanner_reset(&start->scanner, pdx_analyzer_kind_of(how->analyzer));
        if (next.continues)
            pdx_scanner_skip(&start->scanner, next.text);
    }
    start->seen_fields = walk.seen_fields;
}

void pdx_inverted_batch_free(pdx_inverted_batch *inverted)
{
    pdx_packet_free(&inverted->packet);
    pdx_buffer_free(&inverted->counts);
    pdx_buffer_free(&inverted->lengths);
}

size_t pdx_batch_inverter_memory_bytes(const pdx_inversion *how, size_t batch_bytes)
{
    if (how->vectors)
        return pdx_vector_inverter_memory_bytes(batch_bytes);
    return pdx_inverter_memory_bytes(how->analyzer, how->index_options, batch_bytes) +
           (how->fields != NULL ? pdx_inverter_field_bytes(batch_bytes) : 0);
}

pdx_batch_inverter *pdx_batch_inverter_create(const pdx_inversion *how, size_t batch_bytes,
                                              pdx_error *err)
{
    pdx_batch_inverter *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return NULL;
    self->how = how;
    self->gap = pdx_gap_of(how);
    if (how->vectors)
        self->vectors = pdx_vector_inverter_create(batch_bytes, err);
    else
        self->text = pdx_inverter_create(how->analyzer, how->index_options, batch_bytes, err);
    if (!pdx_failed(err) &&
        (how->fields == NULL || pdx_inverter_use_fields(self->text, how->fields, err)))
        return self;
    pdx_batch_inverter_free(self);
    return NULL;
}

void pdx_batch_inverter_free(pdx_batch_inverter *self)
{
    if (self == NULL)
        return;
    pdx_inverter_free(self->text);
    pdx_vector_inverter_free(self->vectors);
    pdx_free(self);
}

/* The batch's buffer has room. */
static void add_length(pdx_inverted_batch *out, pdx_piece_counts *counts, pdx_field_length length)
{
    memcpy(out->lengths.data + out->lengths.size, &length, sizeof length);
    out->lengths.size += sizeof length;
    counts->lengths++;
}

static bool invert_text(pdx_batch_inverter *self, range_walk walk, pdx_piece_counts *counts,
                        pdx_error *err)
{
    for (range next; next_range(&walk, &next);) {
        counts->positions += next.after_gap ? self->gap : 0;
        pdx_lexicon_text text = {next.text, next.resumes ? &self->start->scanner : NULL,
                                 next.continues, self->position + counts->positions};
        pdx_token_counts tokens;
        if (walk.named)
            pdx_inverter_select(self->text, next.field);
        if (!pdx_inverter_add(self->text, &text, self->doc, &self->out->packet, &tokens, err))
            return false;
        counts->positions += tokens.positions;
        add_length(self->out, counts, (pdx_field_length){next.field, tokens.length});
    }
    return true;
}

/* Entries after the sum has reached its limit are left out, since ingest then fails. */
static bool invert_vector(pdx_batch_inverter *self, const pdx_piece *piece,
                          pdx_piece_counts *counts, pdx_error *err)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < piece->span_count; i++)
        for (pdx_bytes rest = piece->spans[i].text;
             piece->spans[i].field == PDX_SPAN_VECTOR && rest.size > 0;) {
            pdx_vector_entry entry = pdx_vector_entry_take(&rest);
            sum += entry.weight;
            if (self->position + sum < UINT32_MAX &&
                !pdx_vector_inverter_add(self->vectors, entry.term, entry.weight, self->doc,
                                         &self->out->packet, err))
                return false;
        }
    counts->positions = (uint32_t)PDX_MIN(sum, UINT32_MAX);
    add_length(self->out, counts, (pdx_field_length){0, counts->positions});
    return true;
}

static bool make_room(pdx_inverted_batch *out, const pdx_piece *pieces, size_t count,
                      pdx_error *err)
{
    size_t ranges = count;
    for (size_t i = 0; i < count; i++)
        ranges += pieces[i].span_count;
    pdx_packet_clear(&out->packet);
    out->lengths.size = 0;
    return pdx_buffer_reserve(&out->counts, count * sizeof(pdx_piece_counts), err) &&
           pdx_buffer_reserve(&out->lengths, ranges * sizeof(pdx_field_length), err);
}

bool pdx_invert_batch(pdx_batch_inverter *self, const pdx_batch *batch,
                      const pdx_batch_start *start, pdx_inverted_batch *out, pdx_error *err)
{
    const pdx_inversion *how = self->how;
    size_t count = 0;
    const pdx_piece *pieces = pdx_batch_pieces(batch, &count);
    if (!make_room(out, pieces, count, err))
        return false;
    self->start = start;
    self->out = out;
    self->doc = self->position = 0;
    for (size_t i = 0; i < count; i++) {
        pdx_piece_counts counts = {0};
        if (!(how->vectors ? invert_vector(self, &pieces[i], &counts, err)
                           : invert_text(self, walk_of(how, start, pieces, i), &counts, err)))
            return false;
        memcpy(out->counts.data + i * sizeof counts, &counts, sizeof counts);
        uint64_t free_from = (uint64_t)self->position + counts.positions + self->gap;
        bool ends = pdx_ends_pack(how, start, &pieces[i], i);
        self->doc += ends;
        self->position = ends ? 0 : (uint32_t)PDX_MIN(free_from, UINT32_MAX);
    }
    return how->vectors ? pdx_vector_inverter_flush(self->vectors, &out->packet, err)
                        : pdx_inverter_flush(self->text, &out->packet, err);
}
