/* Inverts vectors in memory. A table numbers the terms, and each posting is linked to the next of
 * its term, so a term's fragment is written by following its chain.
 *
 * The vectors {a: 3, b: 1} and {a: 5} give the postings (0, 3) (0, 1) (1, 5), as (document,
 * weight). The chain of a runs from the first to the third.
 *
 * When the table or the postings fill up, what there is goes to the packet and both start again.
 * So memory does not depend on the vectors, and a packet may hold several fragments of one term. */
#include "extsort/vector_inverter.h"

#include "analysis/spelling.h"
#include "analysis/token_table.h"
#include "base/assert.h"
#include "base/bits.h"
#include "base/memory.h"
#include "extsort/packet.h"

enum {
    LEAST_TERMS = 1 << 10,
    MOST_TERMS = 1 << 16,
    MOST_POSTING_BYTES = 10, /* in a fragment: a gap and a weight, as varints */
};

typedef struct posting {
    uint32_t doc, weight;
    uint32_t next; /* the index of its term's next posting, if there is one */
} posting;

/* The indexes of a term's first and last postings. */
typedef struct chain {
    uint32_t first, last;
} chain;

struct pdx_vector_inverter {
    pdx_token_table terms;
    chain *chains;          /* by the terms' numbers */
    posting *postings;      /* in input order */
    size_t count, capacity; /* of the postings */
};

static size_t term_capacity(size_t batch_bytes)
{
    return (size_t)1 << pdx_log2(
               PDX_CLAMP(batch_bytes / 16, (size_t)LEAST_TERMS, (size_t)MOST_TERMS));
}

static size_t posting_capacity(size_t batch_bytes)
{
    return batch_bytes / 8 + 1;
}

size_t pdx_vector_inverter_memory_bytes(size_t batch_bytes)
{
    size_t terms = term_capacity(batch_bytes);
    return sizeof(pdx_vector_inverter) + pdx_token_table_memory_bytes(terms) +
           terms * sizeof(chain) + posting_capacity(batch_bytes) * sizeof(posting);
}

pdx_vector_inverter *pdx_vector_inverter_create(size_t batch_bytes, pdx_error *err)
{
    pdx_vector_inverter *inverter = pdx_alloc(sizeof *inverter, err);
    if (inverter == NULL)
        return NULL;
    inverter->capacity = posting_capacity(batch_bytes);
    inverter->postings = pdx_alloc_array(inverter->capacity, sizeof(posting), err);
    inverter->chains = pdx_alloc_array(term_capacity(batch_bytes), sizeof(chain), err);
    if (pdx_token_table_open(&inverter->terms, term_capacity(batch_bytes), err) && !pdx_failed(err))
        return inverter;
    pdx_vector_inverter_free(inverter);
    return NULL;
}

void pdx_vector_inverter_free(pdx_vector_inverter *inverter)
{
    if (inverter == NULL)
        return;
    pdx_token_table_close(&inverter->terms);
    pdx_free(inverter->chains);
    pdx_free(inverter->postings);
    pdx_free(inverter);
}

static void add_posting(pdx_vector_inverter *inverter, chain *list, bool is_new, uint32_t doc,
                        uint32_t weight)
{
    uint32_t index = (uint32_t)inverter->count;
    if (is_new) {
        list->first = index;
    } else if (inverter->postings[list->last].doc == doc) {
        inverter->postings[list->last].weight += weight;
        return;
    } else {
        PDX_ASSERT(inverter->postings[list->last].doc < doc);
        inverter->postings[list->last].next = index;
    }
    list->last = index;
    inverter->postings[inverter->count++] = (posting){doc, weight, 0};
}

bool pdx_vector_inverter_add(pdx_vector_inverter *inverter, pdx_bytes term, uint32_t weight,
                             uint32_t doc, pdx_packet *packet, pdx_error *err)
{
    PDX_ASSERT(weight > 0);
    uint8_t shortened[PDX_MAX_TERM_BYTES];
    if (term.size > PDX_MAX_TERM_BYTES)
        term = (pdx_bytes){shortened, pdx_token_shorten(term.data, term.size, shortened)};
    bool full =
        inverter->count == inverter->capacity || !pdx_token_table_has_room(&inverter->terms, 1);
    if (full && !pdx_vector_inverter_flush(inverter, packet, err))
        return false;
    size_t unused = inverter->terms.count;
    uint16_t number = 0;
    if (!pdx_token_number(&inverter->terms, term, &number, err))
        return false;
    add_posting(inverter, &inverter->chains[number], number == unused, doc, weight);
    return true;
}

static void put_fragment(const pdx_vector_inverter *inverter, size_t number, pdx_packet *packet)
{
    const posting *at = &inverter->postings[inverter->chains[number].first];
    const posting *last = &inverter->postings[inverter->chains[number].last];
    pdx_fragment fragment = {.term = pdx_token_numbered(&inverter->terms, number),
                             .first_doc = at->doc,
                             .last_doc = last->doc};
    uint8_t *start = packet->lists.data + packet->lists.size;
    uint8_t *end = pdx_varint_put(start, at->weight);
    while (at != last) {
        uint32_t before = at->doc;
        at = &inverter->postings[at->next];
        end = pdx_varint_put(pdx_varint_put(end, at->doc - before), at->weight);
    }
    fragment.list.size = (size_t)(end - start);
    pdx_packet_commit(packet, &fragment, PDX_INDEX_FREQS);
}

bool pdx_vector_inverter_flush(pdx_vector_inverter *inverter, pdx_packet *packet, pdx_error *err)
{
    bool ok = pdx_buffer_reserve(&packet->lists, MOST_POSTING_BYTES * inverter->count, err);
    for (size_t number = 1; ok && number < inverter->terms.count; number++) {
        ok = pdx_buffer_reserve(&packet->heads, PDX_MAX_HEAD_BYTES, err);
        if (ok)
            put_fragment(inverter, number, packet);
    }
    inverter->count = 0;
    pdx_token_table_clear(&inverter->terms);
    return ok;
}
