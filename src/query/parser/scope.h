/* The fields in which a part of a query may match. An index without fields has the single field 0,
 * whose name no text starts with. */
#ifndef PDX_QUERY_PARSER_SCOPE_H
#define PDX_QUERY_PARSER_SCOPE_H

#include "query/query.h"

/* The fields with the numbers [from, until). */
typedef struct pdx_scope {
    uint32_t from, until;
} pdx_scope;

static inline pdx_scope pdx_scope_of(uint32_t field)
{
    return (pdx_scope){field, field + 1};
}

static inline pdx_scope pdx_scope_of_all(const pdx_query *query)
{
    return (pdx_scope){0, pdx_field_count(&query->index->manifest.fields)};
}

/* The size of the `NAME:` that the text starts with, whose number goes to *field; or else 0. */
static inline size_t pdx_field_at(const pdx_query *query, pdx_bytes text, uint32_t *field)
{
    const pdx_field_names *names = &query->index->manifest.fields;
    if (names->count == 0 || !pdx_field_at_start(names, text, field))
        return 0;
    return pdx_field_name(names, *field).size + 1;
}

#endif
