/* A counting sort groups the occurrences by term number. It is stable, so each term's occurrences
 * stay in order of document and position, and are coded as one fragment.
 *
 * Documents "a b a" and "b" give, as (number, document), the occurrences (1,0) (2,0) (1,0) (2,1).
 * Sorted, their documents are 0 0 for "a" and 0 1 for "b".
 *
 * With fields, the sort takes the stretches of field 0 first, then those of field 1, and so on. So
 * the same single pass leaves a term's occurrences grouped by field, and each group becomes a
 * fragment of `NAME:term`. A token is thus hashed and stemmed once for all fields. */
#include "extsort/occurrences.h"

#include "extsort/packet.h"

/* Leaves in `by_term` where each term's sorted occurrences start. */
static void count_terms(pdx_occurrences *held, size_t terms)
{
    uint32_t *next = held->by_term;
    const uint32_t *noted = held->noted;
    memset(next, 0, terms * sizeof *next);
    for (size_t i = 0, count = held->count; i < count; i++)
        next[noted[i] >> PDX_OCCURRENCE_DOC_BITS]++;
    for (uint32_t number = 0, start = 0; number < terms; number++) {
        start += next[number];
        next[number] = start - next[number];
    }
}

/* Moves the occurrences [from, until) to their sorted places. `field` is negative without fields.
 */
PDX_INLINE void scatter(const pdx_occurrences *held, size_t from, size_t until, int field)
{
    const pdx_occurrences own = *held; /* which no store can alias */
    for (size_t i = from; i < until; i++) {
        uint32_t place = own.by_term[own.noted[i] >> PDX_OCCURRENCE_DOC_BITS]++;
        own.sorted_docs[place] = (uint16_t)own.noted[i];
        if (own.positions != NULL)
            own.sorted_positions[place] = own.positions[i];
        if (field >= 0)
            own.sorted_fields[place] = (uint8_t)field;
    }
}

static void scatter_field(const pdx_occurrences *held, uint8_t field)
{
    const pdx_field_stretch *stretches = held->stretches;
    for (size_t i = 0; i < held->stretch_count; i++)
        if (stretches[i].field == field)
            scatter(held, i == 0 ? 0 : stretches[i - 1].end, stretches[i].end, field);
}

/* These three write one term's sorted occurrences in the codes of fragment.h, and return their end.
 */
static uint8_t *put_gaps(uint8_t *at, const uint16_t *docs, size_t count)
{
    for (size_t i = 1; i < count; i++)
        at = pdx_short_varint_put(at, (uint32_t)(docs[i] - docs[i - 1]));
    return at;
}

static uint8_t *put_gaps_and_freqs(uint8_t *at, const uint16_t *docs, size_t count)
{
    size_t start = 0;
    for (size_t i = 1; i < count; i++) {
        if (docs[i] == docs[i - 1])
            continue;
        at = pdx_varint_put(pdx_varint_put(at, i - start), (uint32_t)(docs[i] - docs[i - 1]));
        start = i;
    }
    return pdx_varint_put(at, count - start);
}

static uint8_t *put_positions(uint8_t *at, const uint16_t *docs, const uint32_t *positions,
                              size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint32_t starts = docs[i] != docs[i - 1];
        uint32_t distance = positions[i] - (positions[i - 1] & (starts - 1));
        at = pdx_short_varint_put(at, (uint64_t)distance << 1 | starts);
    }
    return at;
}

/* Writes a fragment of the sorted occurrences from `from` on. 16 bytes after the term are readable.
 */
static bool put_fragment(const pdx_occurrences *held, pdx_bytes term, size_t from, size_t count,
                         pdx_packet *packet, pdx_error *err)
{
    if (!pdx_buffer_reserve(&packet->heads, PDX_MAX_HEAD_BYTES, err))
        return false;
    const uint16_t *docs = held->sorted_docs + from;
    pdx_fragment fragment = {.term = term,
                             .first_doc = held->first_doc + docs[0],
                             .last_doc = held->first_doc + docs[count - 1]};
    uint8_t *at = packet->lists.data + packet->lists.size;
    uint8_t *end = held->index_options == PDX_INDEX_DOCS ? put_gaps(at, docs, count)
                                                         : put_gaps_and_freqs(at, docs, count);
    fragment.list.size = (size_t)(end - at);
    if (held->index_options == PDX_INDEX_POSITIONS) {
        const uint32_t *positions = held->sorted_positions + from;
        at = packet->positions.data + packet->positions.size;
        fragment.first_position = positions[0];
        fragment.positions.size = (size_t)(put_positions(at, docs, positions, count) - at);
    }
    pdx_packet_commit(packet, &fragment, held->index_options);
    return true;
}

/* With PDX_INDEX_DOCS a term is noted again if its field comes back after another one had it. This
 * drops such repeats, and returns how many documents are left. */
static size_t drop_repeats(uint16_t *docs, size_t count)
{
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        uint16_t doc = docs[i];
        bool differs = doc != docs[kept - 1];
        docs[kept] = doc;
        kept += differs;
    }
    return kept;
}

/* Writes a fragment for each field among one term's sorted occurrences [from, until). */
static bool put_fields(const pdx_occurrences *held, pdx_bytes term, size_t from, size_t until,
                       pdx_packet *packet, pdx_error *err)
{
    const uint8_t *fields = held->sorted_fields;
    uint8_t stored[PDX_MAX_TERM_BYTES + 16];
    for (size_t end = from; from < until; from = end) {
        if (fields[from] == fields[until - 1])
            end = until;
        while (end < until && fields[end] == fields[from])
            end++;
        size_t count = held->index_options == PDX_INDEX_DOCS
                           ? drop_repeats(held->sorted_docs + from, end - from)
                           : end - from;
        if (!put_fragment(held, pdx_field_term(held->names, fields[from], term, stored), from,
                          count, packet, err))
            return false;
    }
    return true;
}

/* `by_term` has where each term's sorted occurrences end. Stop words are left out here. */
static bool put_terms(const pdx_occurrences *held, const pdx_lexicon *lexicon, pdx_packet *packet,
                      pdx_error *err)
{
    const uint32_t *ends = held->by_term;
    size_t terms = pdx_lexicon_count(lexicon);
    size_t positions = held->index_options == PDX_INDEX_POSITIONS ? held->count : 0;
    bool ok = pdx_buffer_reserve(&packet->lists, 4 * held->count, err) &&
              pdx_buffer_reserve(&packet->positions, 5 * positions, err);
    for (size_t number = PDX_STOP_NUMBER + 1; ok && number < terms; number++) {
        size_t from = ends[number - 1], until = ends[number];
        if (from == until)
            continue;
        pdx_bytes term = pdx_lexicon_term(lexicon, number);
        ok = held->names != NULL ? put_fields(held, term, from, until, packet, err)
                                 : put_fragment(held, term, from, until - from, packet, err);
    }
    return ok;
}

bool pdx_occurrences_put(pdx_occurrences *held, const pdx_lexicon *lexicon, pdx_packet *packet,
                         pdx_error *err)
{
    size_t terms = pdx_lexicon_count(lexicon);
    count_terms(held, terms);
    if (held->names == NULL)
        scatter(held, 0, held->count, -1);
    for (uint32_t field = 0; held->names != NULL && field < held->names->count; field++)
        scatter_field(held, (uint8_t)field);
    bool ok = put_terms(held, lexicon, packet, err);
    memset(held->by_term, 0, terms * sizeof *held->by_term);
    held->count = held->stretch_count = 0;
    return ok;
}
