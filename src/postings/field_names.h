/* The names of an index's fields, and how they enter its terms.
 *
 * In an index with fields, the term `solar` of the field `title` is stored as `title:solar`. So
 * each field has lists of its own, and its terms are neighbours in the term dictionary. Invariant:
 * no name with a colon after it is the beginning of another name, so a stored term has one field.
 * An index without names has a single field, number 0, whose terms are stored as they are. */
#ifndef PDX_POSTINGS_FIELD_NAMES_H
#define PDX_POSTINGS_FIELD_NAMES_H

#include "analysis/term.h"

enum { PDX_MAX_FIELDS = 32, PDX_MAX_LISTED_NAME_BYTES = 64 };

/* A zeroed one has no names. It can be copied by value. */
typedef struct pdx_field_names {
    uint32_t count;
    uint16_t starts[PDX_MAX_FIELDS + 1]; /* each name's offset in `list`, and the list's size + 1 */
    char list[PDX_MAX_FIELDS * (PDX_MAX_LISTED_NAME_BYTES + 1)]; /* with commas, and a final NUL */
} pdx_field_names;

/* Takes names that are separated by commas, without the white space around each. `option` is what
 * an error calls the list. No two names may be the same but for the case of ASCII letters. */
bool pdx_field_names_parse(pdx_field_names *names, pdx_bytes list, const char *option,
                           pdx_error *err);
/* Fails unless the names can also stand before terms, in queries and in --field-weights. */
bool pdx_field_names_check_indexed(const pdx_field_names *names, const char *option,
                                   pdx_error *err);

/* How many fields an index with these names has: 1 if there are no names. */
static inline uint32_t pdx_field_count(const pdx_field_names *names)
{
    return names->count + (names->count == 0);
}

/* Empty for the single field of an index without names. */
static inline pdx_bytes pdx_field_name(const pdx_field_names *names, uint32_t field)
{
    size_t from = names->starts[field];
    return (pdx_bytes){(const uint8_t *)names->list + from,
                       names->count == 0 ? 0 : names->starts[field + 1] - from - 1};
}

/* The names with commas between them, or NULL if there are none. */
static inline const char *pdx_field_list(const pdx_field_names *names)
{
    return names->count == 0 ? NULL : names->list;
}

/* These two ignore the case of ASCII letters, and set *field only if they return true. */
bool pdx_field_find(const pdx_field_names *names, pdx_bytes name, uint32_t *field);
/* Whether a stored term, or some text of a query, begins with a field's name and a colon. */
bool pdx_field_at_start(const pdx_field_names *names, pdx_bytes text, uint32_t *field);

/* Writes the stored form of a field's term to `out`, and returns it. Like a token, it is shortened
 * if it is too long, which leaves the name whole. `term` is at most PDX_MAX_TERM_BYTES, and may be
 * empty. */
pdx_bytes pdx_field_term(const pdx_field_names *names, uint32_t field, pdx_bytes term,
                         uint8_t out[PDX_MAX_TERM_BYTES]);

#endif
