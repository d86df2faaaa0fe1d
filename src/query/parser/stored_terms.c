/* Any line of `pairdex terms` must find its term. That command writes \\, \t, \n, \r and \xHH for
 * what would break a line. But a term may also hold a backslash, and come from another source. So
 * the dictionary decides: escapes are undone only if that gives a stored term. */
#include "query/parser/stored_terms.h"

#include "base/ascii.h"
#include "query/parser/clauses.h"
#include "query/parser/lookup.h"

bool pdx_is_pretokenized(const pdx_query *query)
{
    return query->options->pretokenized || query->index->manifest.settings.impacts;
}

pdx_clause *pdx_clause_of_stored(pdx_query *query, pdx_bytes term)
{
    uint32_t field = 0;
    size_t name_bytes = pdx_field_at(query, term, &field);
    if (name_bytes == 0 || name_bytes == term.size)
        return pdx_clause_of_term(query, term, pdx_scope_of_all(query));
    return pdx_clause_of_term(query, pdx_after(term, name_bytes), pdx_scope_of(field));
}

/* The byte of the escape that *rest starts with, which it passes. -1 if it is no escape. */
static int take_escape(pdx_bytes *rest)
{
    static const char letters[] = "\\tnr", bytes[] = "\\\t\n\r";
    const uint8_t *at = rest->data;
    const char *letter = rest->size >= 2 ? memchr(letters, at[1], sizeof letters - 1) : NULL;
    if (letter != NULL) {
        *rest = pdx_after(*rest, 2);
        return bytes[letter - letters];
    }
    if (rest->size < 4 || at[1] != 'x' || pdx_hex_value(at[2]) < 0 || pdx_hex_value(at[3]) < 0)
        return -1;
    *rest = pdx_after(*rest, 4);
    return 16 * pdx_hex_value(at[2]) + pdx_hex_value(at[3]);
}

/* The stored term that the text spells with escapes, written to `room`; or else the text. */
static pdx_bytes unescape(pdx_query *query, pdx_bytes text, uint8_t room[PDX_MAX_TERM_BYTES])
{
    if (memchr(text.data, '\\', text.size) == NULL)
        return text;
    pdx_bytes term = {room, 0};
    for (pdx_bytes rest = text; rest.size > 0;) {
        int byte = *rest.data;
        if (byte == '\\')
            byte = take_escape(&rest);
        else
            rest = pdx_after(rest, 1);
        if (byte < 0 || term.size == PDX_MAX_TERM_BYTES)
            return text;
        room[term.size++] = (uint8_t)byte;
    }
    return pdx_is_stored_term(query, term) ? term : text;
}

pdx_clause *pdx_clause_of_piece(pdx_query *query, pdx_bytes piece)
{
    uint8_t room[PDX_MAX_TERM_BYTES];
    return pdx_clause_of_stored(query,
                                pdx_is_pretokenized(query) ? unescape(query, piece, room) : piece);
}

bool pdx_is_spaced_term(pdx_query *query, pdx_bytes text)
{
    uint8_t room[PDX_MAX_TERM_BYTES];
    if (!query->index->manifest.settings.verbatim || text.size > 4 * (size_t)PDX_MAX_TERM_BYTES ||
        memchr(text.data, ' ', text.size) == NULL)
        return false;
    return pdx_is_stored_term(query, unescape(query, text, room));
}
