/* Inverts text in memory. The lexicon turns tokens into 16-bit term numbers, and each occurrence is
 * noted in text order; with PDX_INDEX_DOCS, only a term's first in a document. occurrences.c then
 * sorts them by term and codes them.
 *
 * All of it stays in the processor's cache. When the lexicon or the occurrences fill up, or a
 * document's number outgrows 16 bits, what there is goes to the packet and both start again. So
 * memory does not depend on the text, and a packet may hold several fragments of one term. */
#include "extsort/inverter.h"

#include "base/assert.h"
#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "extsort/occurrences.h"

enum { OCCURRENCES_PER_STRETCH = 8 }; /* if stretches are shorter, they fill up first */

struct pdx_inverter {
    pdx_lexicon *lexicon;
    pdx_occurrences held;
    size_t capacity;     /* of the occurrences */
    uint32_t field;      /* that of the text being added */
    pdx_token_step step; /* the tokens that the lexicon gave last */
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

size_t pdx_inverter_memory_bytes(const pdx_analyzer *analyzer, pdx_index_options index_options,
                                 size_t batch_bytes)
{
    size_t terms = term_capacity(batch_bytes);
    size_t occurrence_bytes = index_options == PDX_INDEX_POSITIONS ? 14 : 6;
    return sizeof(pdx_inverter) + pdx_lexicon_bytes(analyzer, terms) + terms * sizeof(uint32_t) +
           occurrence_capacity(batch_bytes) * occurrence_bytes;
}

size_t pdx_inverter_field_bytes(size_t batch_bytes)
{
    size_t capacity = occurrence_capacity(batch_bytes);
    return capacity + capacity / OCCURRENCES_PER_STRETCH * sizeof(pdx_field_stretch);
}

pdx_inverter *pdx_inverter_create(const pdx_analyzer *analyzer, pdx_index_options index_options,
                                  size_t batch_bytes, pdx_error *err)
{
    pdx_inverter *inverter = pdx_alloc(sizeof *inverter, err);
    if (inverter == NULL)
        return NULL;
    pdx_occurrences *held = &inverter->held;
    held->index_options = index_options;
    inverter->capacity = occurrence_capacity(batch_bytes);
    inverter->lexicon = pdx_lexicon_create(analyzer, term_capacity(batch_bytes), err);
    held->by_term = pdx_alloc_array(term_capacity(batch_bytes), sizeof(uint32_t), err);
    held->noted = pdx_alloc_array(inverter->capacity, sizeof(uint32_t), err);
    held->sorted_docs = pdx_alloc_array(inverter->capacity, sizeof(uint16_t), err);
    if (index_options == PDX_INDEX_POSITIONS) {
        held->positions = pdx_alloc_array(inverter->capacity, sizeof(uint32_t), err);
        held->sorted_positions = pdx_alloc_array(inverter->capacity, sizeof(uint32_t), err);
    }
    if (!pdx_failed(err))
        return inverter;
    pdx_inverter_free(inverter);
    return NULL;
}

bool pdx_inverter_use_fields(pdx_inverter *inverter, const pdx_field_names *names, pdx_error *err)
{
    pdx_occurrences *held = &inverter->held;
    PDX_ASSERT(names->count > 0 && held->names == NULL && held->count == 0);
    held->names = names;
    held->sorted_fields = pdx_alloc(inverter->capacity, err);
    held->stretches =
        pdx_alloc_array(inverter->capacity / OCCURRENCES_PER_STRETCH, sizeof *held->stretches, err);
    return held->sorted_fields != NULL && held->stretches != NULL;
}

void pdx_inverter_select(pdx_inverter *inverter, uint32_t field)
{
    PDX_ASSERT(field == 0 || (inverter->held.names != NULL && field < inverter->held.names->count));
    inverter->field = field;
}

void pdx_inverter_free(pdx_inverter *inverter)
{
    if (inverter == NULL)
        return;
    pdx_lexicon_free(inverter->lexicon);
    pdx_free(inverter->held.by_term);
    pdx_free(inverter->held.noted);
    pdx_free(inverter->held.sorted_docs);
    pdx_free(inverter->held.positions);
    pdx_free(inverter->held.sorted_positions);
    pdx_free(inverter->held.stretches);
    pdx_free(inverter->held.sorted_fields);
    pdx_free(inverter);
}

/* Keeps an occurrence only if its term's latest was in another document or field, without a
 * branch. */
static void note_first_occurrences(pdx_inverter *inverter, uint32_t doc)
{
    pdx_occurrences *held = &inverter->held;
    uint32_t *latest = held->by_term;
    uint32_t *out = held->noted + held->count;
    uint32_t here = (inverter->field + 1) << PDX_OCCURRENCE_DOC_BITS | doc;
    for (size_t i = 0, count = inverter->step.count; i < count; i++) {
        uint32_t number = inverter->step.numbers[i];
        *out = number << PDX_OCCURRENCE_DOC_BITS | doc;
        out += latest[number] != here;
        latest[number] = here;
    }
    held->count = (size_t)(out - held->noted);
}

static void note_all_occurrences(pdx_inverter *inverter, uint32_t doc)
{
    size_t count = inverter->step.count;
    uint32_t *out = inverter->held.noted + inverter->held.count;
    for (size_t i = 0; i < count; i++)
        out[i] = (uint32_t)inverter->step.numbers[i] << PDX_OCCURRENCE_DOC_BITS | doc;
    inverter->held.count += count;
}

/* Gives the occurrences that were noted last to the field. */
static void note_field(pdx_occurrences *held, uint32_t field)
{
    if (held->stretch_count == 0 || held->stretches[held->stretch_count - 1].field != field)
        held->stretch_count++;
    held->stretches[held->stretch_count - 1] = (pdx_field_stretch){(uint32_t)held->count, field};
}

/* Whether a whole step of tokens from this document can be noted without a flush. */
static bool has_room(const pdx_inverter *inverter, uint32_t doc)
{
    const pdx_occurrences *held = &inverter->held;
    return held->count + PDX_STEP_TOKENS <= inverter->capacity &&
           held->stretch_count < inverter->capacity / OCCURRENCES_PER_STRETCH &&
           !pdx_lexicon_full(inverter->lexicon) &&
           (held->count == 0 || doc - held->first_doc <= UINT16_MAX);
}

bool pdx_inverter_add(pdx_inverter *inverter, const pdx_lexicon_text *text, uint32_t doc,
                      pdx_packet *packet, pdx_token_counts *counts, pdx_error *err)
{
    pdx_occurrences *held = &inverter->held;
    PDX_ASSERT(held->count == 0 || doc >= held->first_doc);
    pdx_token_step *step = &inverter->step;
    uint32_t length = 0;
    pdx_lexicon_start(inverter->lexicon, text);
    do {
        if (!has_room(inverter, doc) && !pdx_inverter_flush(inverter, packet, err))
            return false;
        uint32_t *positions = held->positions != NULL ? held->positions + held->count : NULL;
        if (!pdx_lexicon_step(inverter->lexicon, step, positions, err))
            return false;
        if (held->count == 0)
            held->first_doc = doc;
        if (held->index_options == PDX_INDEX_DOCS)
            note_first_occurrences(inverter, doc - held->first_doc);
        else
            note_all_occurrences(inverter, doc - held->first_doc);
        if (held->names != NULL)
            note_field(held, inverter->field);
        length += (uint32_t)(step->count - step->stop_count);
    } while (!step->last);
    *counts = (pdx_token_counts){length, step->next_position - text->position};
    return true;
}

bool pdx_inverter_flush(pdx_inverter *inverter, pdx_packet *packet, pdx_error *err)
{
    bool ok = pdx_occurrences_put(&inverter->held, inverter->lexicon, packet, err);
    pdx_lexicon_clear(inverter->lexicon);
    return ok;
}
