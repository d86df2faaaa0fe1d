/* The two buffers of a slot:
 *
 *     text       the vector's entries | the id | the text | the vector's terms
 *     matches    for each: a pdx_match_head | its id | its snippet, if any
 *
 * A snippet is a snippet_head, its highlights and its text, with ALIGNMENT bytes of padding in all
 * before and after them.
 */
#include "query/batch/slot.h"

#include "input/formats/limits.h"

typedef struct snippet_head {
    uint32_t text_bytes, highlight_count;
} snippet_head;

enum { ALIGNMENT = _Alignof(snippet_head) };

static uint8_t *put(uint8_t *to, const void *data, size_t size_bytes)
{
    return size_bytes == 0 ? to : (uint8_t *)memcpy(to, data, size_bytes) + size_bytes;
}

/* The size of its terms, or more than the limit if the vector is too long. An entry counts as it
 * would in JSON at the least, so what fits a query file fits here. */
static size_t measure_terms(const pairdex_query *query)
{
    size_t size_bytes = 0;
    for (size_t i = 0; query->vector != NULL && i < query->vector_size; i++) {
        size_bytes += PDX_MIN(query->vector[i].term.size, (size_t)PDX_MAX_QUERY_BYTES);
        if (size_bytes + i * sizeof "\"\":1" > PDX_MAX_QUERY_BYTES)
            return PDX_MAX_QUERY_BYTES + 1;
    }
    return size_bytes;
}

bool pdx_slot_copy_query(pdx_slot *slot, const pairdex_query *query, pdx_error *err)
{
    size_t text_bytes = PDX_MIN(query->text.size, (size_t)PDX_MAX_QUERY_BYTES + 1);
    size_t terms_bytes = measure_terms(query);
    slot->too_long = text_bytes > PDX_MAX_QUERY_BYTES || terms_bytes > PDX_MAX_QUERY_BYTES;
    size_t count = query->vector == NULL || slot->too_long ? 0 : query->vector_size;
    size_t size_bytes =
        count * sizeof *query->vector + query->id.size + text_bytes + (count > 0 ? terms_bytes : 0);
    slot->text.size = 0;
    if (!pdx_buffer_reserve(&slot->text, size_bytes + 1, err))
        return false;
    slot->text.size = size_bytes;
    pairdex_weighted_term *vector = (void *)slot->text.data;
    uint8_t *at = (uint8_t *)(vector + count);
    slot->query = (pairdex_query){.id = {(const char *)at, query->id.size},
                                  .text = {(const char *)at + query->id.size, text_bytes},
                                  .literal = query->literal,
                                  .vector = query->vector != NULL ? vector : NULL,
                                  .vector_size = count};
    at = put(put(at, query->id.data, query->id.size), query->text.data, text_bytes);
    for (size_t i = 0; i < count; i++) {
        pairdex_text term = query->vector[i].term;
        vector[i] = (pairdex_weighted_term){{(const char *)at, term.size}, query->vector[i].weight};
        at = put(at, term.data, term.size);
    }
    return true;
}

size_t pdx_slot_snippet_bytes(const pdx_snippet *snippet)
{
    return ALIGNMENT + sizeof(snippet_head) + snippet->highlight_count * sizeof(pairdex_range) +
           snippet->text.size;
}

static snippet_head *head_at(const pdx_slot *slot, size_t at)
{
    return (void *)(slot->matches.data + (at + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
}

void pdx_slot_add_snippet(pdx_slot *slot, const pdx_snippet *snippet)
{
    snippet_head *head = head_at(slot, slot->matches.size);
    pairdex_range *ranges = (void *)(head + 1);
    *head = (snippet_head){(uint32_t)snippet->text.size, (uint32_t)snippet->highlight_count};
    for (size_t i = 0; i < snippet->highlight_count; i++)
        ranges[i] = (pairdex_range){snippet->highlights[i].from, snippet->highlights[i].until};
    memcpy(ranges + snippet->highlight_count, snippet->text.data, snippet->text.size);
    slot->matches.size += pdx_slot_snippet_bytes(snippet);
}

void pdx_slot_read_snippet(const pdx_slot *slot, size_t at, pairdex_match *match)
{
    const snippet_head *head = head_at(slot, at);
    match->highlights = (const void *)(head + 1);
    match->highlight_count = head->highlight_count;
    match->snippet =
        (pairdex_text){(const char *)(match->highlights + head->highlight_count), head->text_bytes};
}
