/* A hash table with chains, in the query's arena. */
#include "query/parser/term_table.h"

enum { FIRST_BUCKETS = 8, GROWTH = 8 };

/* The few terms of most queries are not worth hashing, and share a bucket. */
static pdx_query_term **bucket_of(const pdx_term_table *table, pdx_bytes term)
{
    if (table->bucket_count == FIRST_BUCKETS)
        return table->buckets;
    return &table->buckets[XXH3_64bits(term.data, term.size) & (table->bucket_count - 1)];
}

static void insert(const pdx_term_table *table, pdx_query_term *entry)
{
    pdx_query_term **bucket = bucket_of(table, entry->term);
    entry->collision = *bucket;
    *bucket = entry;
}

static bool grow(pdx_query *query)
{
    pdx_term_table *table = &query->table;
    pdx_term_table larger = {.bucket_count =
                                 PDX_MAX(GROWTH * table->bucket_count, (size_t)FIRST_BUCKETS),
                             .count = table->count};
    larger.buckets = pdx_query_take_zeroed(query, larger.bucket_count * sizeof(pdx_query_term *));
    if (larger.buckets == NULL)
        return false;
    for (size_t i = 0; i < table->bucket_count; i++)
        for (pdx_query_term *entry = table->buckets[i]; entry != NULL;) {
            pdx_query_term *after = entry->collision;
            insert(&larger, entry);
            entry = after;
        }
    *table = larger;
    return true;
}

pdx_query_term *pdx_known_term(const pdx_query *query, pdx_bytes stored)
{
    pdx_query_term *entry = query->table.count > 0 ? *bucket_of(&query->table, stored) : NULL;
    while (entry != NULL && (entry->term.size != stored.size ||
                             memcmp(entry->term.data, stored.data, stored.size) != 0))
        entry = entry->collision;
    return entry;
}

pdx_query_term *pdx_intern_stored(pdx_query *query, pdx_bytes stored, uint32_t field)
{
    pdx_term_table *table = &query->table;
    pdx_query_term *entry = pdx_known_term(query, stored);
    if (entry != NULL || (table->count == table->bucket_count && !grow(query)))
        return entry;
    entry = pdx_query_take(query, sizeof *entry + stored.size);
    if (entry == NULL)
        return NULL;
    *entry = (pdx_query_term){.term = {memcpy(entry + 1, stored.data, stored.size), stored.size},
                              .field = field};
    insert(table, entry);
    table->count++;
    return entry;
}

pdx_query_term *pdx_intern_term(pdx_query *query, pdx_bytes term, uint32_t field)
{
    const pdx_field_names *names = &query->index->manifest.fields;
    uint8_t shortened[PDX_MAX_TERM_BYTES], room[PDX_MAX_TERM_BYTES];
    if (term.size > PDX_MAX_TERM_BYTES)
        term = (pdx_bytes){shortened, pdx_token_shorten(term.data, term.size, shortened)};
    if (names->count > 0)
        term = pdx_field_term(names, field, term, room);
    return pdx_intern_stored(query, term, field);
}
