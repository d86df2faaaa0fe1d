/* The two buffers of a slot:
 *
 *     text       the vector's entries | the id | the text | the vector's terms
 *     matches    for each: a `record` | its highlights | its id | its snippet | padding
 */
#include "query/batch/slot.h"

#include "input/formats/limits.h"

typedef struct record {
    uint64_t document;
    double score;
    uint32_t id_bytes;
    uint16_t snippet_bytes;
    uint8_t highlight_count;
    bool has_snippet;
} record;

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

static record record_of(const pdx_held_match *match)
{
    const pdx_snippet *snippet = match->snippet;
    return (record){match->document,
                    match->score,
                    (uint32_t)match->id.size,
                    snippet != NULL ? (uint16_t)snippet->text.size : 0,
                    snippet != NULL ? (uint8_t)snippet->highlight_count : 0,
                    snippet != NULL};
}

static size_t bytes_of(const record *head)
{
    size_t size_bytes = sizeof *head + head->highlight_count * sizeof(pairdex_range) +
                        head->id_bytes + head->snippet_bytes;
    return (size_bytes + _Alignof(record) - 1) / _Alignof(record) * _Alignof(record);
}

size_t pdx_slot_match_bytes(const pdx_held_match *match)
{
    record head = record_of(match);
    return bytes_of(&head);
}

bool pdx_slot_add_match(pdx_slot *slot, const pdx_held_match *match, pdx_error *err)
{
    const pdx_snippet *snippet = match->snippet;
    record head = record_of(match);
    if (!pdx_buffer_reserve(&slot->matches, bytes_of(&head), err))
        return false;
    record *copy = (void *)(slot->matches.data + slot->matches.size);
    pairdex_range *ranges = (void *)(copy + 1);
    *copy = head;
    slot->matches.size += bytes_of(&head);
    uint8_t *text = put((uint8_t *)(ranges + head.highlight_count), match->id.data, head.id_bytes);
    if (snippet == NULL)
        return true;
    for (size_t i = 0; i < head.highlight_count; i++)
        ranges[i] = (pairdex_range){snippet->highlights[i].from, snippet->highlights[i].until};
    (void)put(text, snippet->text.data, head.snippet_bytes);
    return true;
}

size_t pdx_slot_read_match(const pdx_slot *slot, size_t at, pairdex_match *match)
{
    const record *head = (const void *)(slot->matches.data + at);
    const pairdex_range *ranges = (const void *)(head + 1);
    const char *id = (const char *)(ranges + head->highlight_count);
    *match = (pairdex_match){
        .id = {id, head->id_bytes}, .document = head->document, .score = head->score};
    if (head->has_snippet) {
        match->snippet = (pairdex_text){id + head->id_bytes, head->snippet_bytes};
        match->highlights = ranges;
        match->highlight_count = head->highlight_count;
    }
    return at + bytes_of(head);
}
