/* Inverts text in memory. The lexicon turns tokens into 16-bit term numbers, and each occurrence is
 * noted in text order. A counting sort then groups the occurrences by number. It is stable, so each
 * term's occurrences stay in order of document and position, and are coded as one fragment.
 *
 * Documents "a b a" and "b" give, as (number, document), the occurrences (1,0) (2,0) (1,0) (2,1).
 * Sorted, their documents are 0 0 for "a" and 0 1 for "b". With PDX_INDEX_DOCS the second (1,0) is
 * never noted.
 *
 * All of it stays in the processor's cache. When the lexicon or the occurrences fill up, or a
 * document's number outgrows 16 bits, what there is goes to the packet and both start again. So
 * memory does not depend on the text, and a packet may hold several fragments of one term. */
#include "extsort/inverter.h"

#include "base/assert.h"
#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "extsort/packet.h"

/* An occurrence is (term number << DOC_BITS) | (document - first_doc). */
enum { DOC_BITS = 16 };

struct pdx_inverter {
    pdx_index_options index_options;
    pdx_lexicon *lexicon;
    uint32_t first_doc;     /* the document of the first occurrence held */
    size_t count, capacity; /* of the occurrences */
    uint32_t *occurrences;  /* in text order */
    uint32_t *positions;    /* of each occurrence; NULL without PDX_INDEX_POSITIONS */
    /* An entry for each term number. While adding with PDX_INDEX_DOCS it is the term's latest
     * occurrence, and while flushing it is the counter of the sort. */
    uint32_t *by_term;
    uint16_t *sorted_docs;      /* the documents of the occurrences, grouped by term */
    uint32_t *sorted_positions; /* their positions, in the same order */
    pdx_token_step step;        /* the tokens that the lexicon gave last */
};

static size_t term_capacity(size_t batch_bytes)
{
    size_t terms = PDX_CLAMP(batch_bytes / 16, (size_t)PDX_LEAST_LEXICON_TERMS,
                             (size_t)PDX_MOST_LEXICON_TERMS);
    return (size_t)1 << pdx_log2(terms);
}

static size_t occurrence_capacity(size_t batch_bytes)
{
    return batch_bytes / 4 + PDX_STEP_TOKENS;
}

size_t pdx_inverter_memory_bytes(pdx_index_options index_options, size_t batch_bytes)
{
    size_t terms = term_capacity(batch_bytes);
    size_t occurrence_bytes = index_options == PDX_INDEX_POSITIONS ? 14 : 6;
    return sizeof(pdx_inverter) + pdx_lexicon_memory_bytes(terms) + terms * sizeof(uint32_t) +
           occurrence_capacity(batch_bytes) * occurrence_bytes;
}

pdx_inverter *pdx_inverter_create(const pdx_analyzer *analyzer, pdx_index_options index_options,
                                  size_t batch_bytes, pdx_error *err)
{
    pdx_inverter *inverter = pdx_alloc(sizeof *inverter, err);
    if (inverter == NULL)
        return NULL;
    inverter->index_options = index_options;
    inverter->capacity = occurrence_capacity(batch_bytes);
    inverter->lexicon = pdx_lexicon_create(analyzer, term_capacity(batch_bytes), err);
    inverter->by_term = pdx_alloc_array(term_capacity(batch_bytes), sizeof(uint32_t), err);
    inverter->occurrences = pdx_alloc_array(inverter->capacity, sizeof(uint32_t), err);
    inverter->sorted_docs = pdx_alloc_array(inverter->capacity, sizeof(uint16_t), err);
    if (index_options == PDX_INDEX_POSITIONS) {
        inverter->positions = pdx_alloc_array(inverter->capacity, sizeof(uint32_t), err);
        inverter->sorted_positions = pdx_alloc_array(inverter->capacity, sizeof(uint32_t), err);
    }
    if (!pdx_failed(err))
        return inverter;
    pdx_inverter_free(inverter);
    return NULL;
}

void pdx_inverter_free(pdx_inverter *inverter)
{
    if (inverter == NULL)
        return;
    pdx_lexicon_free(inverter->lexicon);
    pdx_free(inverter->by_term);
    pdx_free(inverter->occurrences);
    pdx_free(inverter->sorted_docs);
    pdx_free(inverter->positions);
    pdx_free(inverter->sorted_positions);
    pdx_free(inverter);
}

/* Keeps the first occurrence of a term in a document, without a branch. */
static void note_first_occurrences(pdx_inverter *inverter, uint32_t doc)
{
    uint32_t *latest = inverter->by_term;
    uint32_t *out = inverter->occurrences + inverter->count;
    for (size_t i = 0, count = inverter->step.count; i < count; i++) {
        uint32_t number = inverter->step.numbers[i];
        uint32_t occurrence = number << DOC_BITS | doc;
        *out = occurrence;
        out += latest[number] != occurrence;
        latest[number] = occurrence;
    }
    inverter->count = (size_t)(out - inverter->occurrences);
}

static void note_all_occurrences(pdx_inverter *inverter, uint32_t doc)
{
    size_t count = inverter->step.count;
    uint32_t *out = inverter->occurrences + inverter->count;
    for (size_t i = 0; i < count; i++)
        out[i] = (uint32_t)inverter->step.numbers[i] << DOC_BITS | doc;
    inverter->count += count;
}

/* Whether a whole step of tokens from this document can be noted without a flush. */
static bool has_room(const pdx_inverter *inverter, uint32_t doc)
{
    return inverter->count + PDX_STEP_TOKENS <= inverter->capacity &&
           !pdx_lexicon_full(inverter->lexicon) &&
           (inverter->count == 0 || doc - inverter->first_doc <= UINT16_MAX);
}

bool pdx_inverter_add(pdx_inverter *inverter, const pdx_lexicon_text *text, uint32_t doc,
                      pdx_packet *packet, pdx_token_counts *counts, pdx_error *err)
{
    PDX_ASSERT(inverter->count == 0 || doc >= inverter->first_doc);
    pdx_token_step *step = &inverter->step;
    uint32_t length = 0;
    pdx_lexicon_start(inverter->lexicon, text);
    do {
        if (!has_room(inverter, doc) && !pdx_inverter_flush(inverter, packet, err))
            return false;
        uint32_t *positions =
            inverter->positions != NULL ? inverter->positions + inverter->count : NULL;
        if (!pdx_lexicon_step(inverter->lexicon, step, positions, err))
            return false;
        if (inverter->count == 0)
            inverter->first_doc = doc;
        if (inverter->index_options == PDX_INDEX_DOCS)
            note_first_occurrences(inverter, doc - inverter->first_doc);
        else
            note_all_occurrences(inverter, doc - inverter->first_doc);
        length += (uint32_t)(step->count - step->stop_count);
    } while (!step->last);
    *counts = (pdx_token_counts){length, step->next_position - text->position};
    return true;
}

/* The counting sort. It leaves in `by_term` where each term's sorted occurrences end. */
static void sort_occurrences(pdx_inverter *inverter, size_t terms)
{
    uint32_t *next = inverter->by_term;
    const uint32_t *occurrences = inverter->occurrences;
    size_t count = inverter->count;
    memset(next, 0, terms * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[occurrences[i] >> DOC_BITS]++;
    for (uint32_t number = 0, start = 0; number < terms; number++) {
        start += next[number];
        next[number] = start - next[number];
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t place = next[occurrences[i] >> DOC_BITS]++;
        inverter->sorted_docs[place] = (uint16_t)occurrences[i];
        if (inverter->positions != NULL)
            inverter->sorted_positions[place] = inverter->positions[i];
    }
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

static void put_fragment(const pdx_inverter *inverter, size_t number, size_t from, size_t count,
                         pdx_packet *packet)
{
    const uint16_t *docs = inverter->sorted_docs + from;
    pdx_fragment fragment = {.term = pdx_lexicon_term(inverter->lexicon, number),
                             .first_doc = inverter->first_doc + docs[0],
                             .last_doc = inverter->first_doc + docs[count - 1]};
    uint8_t *at = packet->lists.data + packet->lists.size;
    uint8_t *end = inverter->index_options == PDX_INDEX_DOCS ? put_gaps(at, docs, count)
                                                             : put_gaps_and_freqs(at, docs, count);
    fragment.list.size = (size_t)(end - at);
    if (inverter->index_options == PDX_INDEX_POSITIONS) {
        const uint32_t *positions = inverter->sorted_positions + from;
        at = packet->positions.data + packet->positions.size;
        fragment.first_position = positions[0];
        fragment.positions.size = (size_t)(put_positions(at, docs, positions, count) - at);
    }
    pdx_packet_commit(packet, &fragment, inverter->index_options);
}

/* Writes a fragment for each term that occurs. Stop words are left out here. */
static bool put_fragments(const pdx_inverter *inverter, size_t terms, pdx_packet *packet,
                          pdx_error *err)
{
    const uint32_t *ends = inverter->by_term;
    size_t positions = inverter->index_options == PDX_INDEX_POSITIONS ? inverter->count : 0;
    if (!pdx_buffer_reserve(&packet->lists, 4 * inverter->count, err) ||
        !pdx_buffer_reserve(&packet->positions, 5 * positions, err))
        return false;
    for (size_t number = PDX_STOP_NUMBER + 1; number < terms; number++) {
        if (!pdx_buffer_reserve(&packet->heads, PDX_MAX_HEAD_BYTES, err))
            return false;
        if (ends[number] > ends[number - 1])
            put_fragment(inverter, number, ends[number - 1], ends[number] - ends[number - 1],
                         packet);
    }
    return true;
}

bool pdx_inverter_flush(pdx_inverter *inverter, pdx_packet *packet, pdx_error *err)
{
    size_t terms = pdx_lexicon_count(inverter->lexicon);
    sort_occurrences(inverter, terms);
    bool ok = put_fragments(inverter, terms, packet, err);
    memset(inverter->by_term, 0, terms * sizeof *inverter->by_term);
    inverter->count = 0;
    pdx_lexicon_clear(inverter->lexicon);
    return ok;
}
