/* One pass over the window's tokens keeps those that the query has. A phrase is then tried from
 * each token of its first term, by the rule of match_proximity.c: each next term is taken as early
 * as it may stand. */
#include "query/snippet/spots.h"

#include <stdlib.h>

#include "query/parser/term_table.h"

_Static_assert(PDX_TEXT_WINDOW_BYTES <= UINT16_MAX && PDX_MAX_QUERY_CLAUSES <= UINT16_MAX,
               "offsets, terms and aspects fit 16 bits");

/* Words leave the rest of the room to phrases. */
enum { MOST_WORD_SPOTS = PDX_MAX_SPOTS / 4 * 3 };

static void add_spot(pdx_spots *self, size_t most, size_t from, size_t until, uint32_t aspect)
{
    if (self->count < most)
        self->at[self->count++] = (pdx_spot){(uint16_t)from, (uint16_t)until, (uint16_t)aspect};
}

/* `stored` is the token's term as the index has it. */
static void take_token(pdx_spots *self, const pdx_query *query, const pdx_wanted *wanted,
                       const pdx_token *token, pdx_bytes stored)
{
    const pdx_query_term *term = pdx_known_term(query, stored);
    uint32_t number = term != NULL && term->query_weight > 0 ? term->number : 0;
    bool marked = wanted->aspect_of_term[number] != 0;
    if (marked)
        add_spot(self, MOST_WORD_SPOTS, token->from, token->until, wanted->aspect_of_term[number]);
    for (const pdx_wanted_clause *each = wanted->prefixes; each != NULL; each = each->next)
        if (pdx_has_prefix(stored, each->clause->prefix)) {
            add_spot(self, MOST_WORD_SPOTS, token->from, token->until, each->aspect);
            marked = true;
        }
    if (marked || number != 0)
        self->tokens[self->token_count++] =
            (pdx_found_token){token->position, (uint16_t)token->from, (uint16_t)token->until,
                              (uint16_t)number, marked};
}

/* Follows the phrase from a token of its first term, and marks its tokens if told to. Returns the
 * last of them, or NULL if the phrase does not match there. */
static const pdx_found_token *follow(pdx_spots *self, const pdx_clause *phrase,
                                     pdx_found_token *token, bool mark)
{
    const pdx_found_token *end = self->tokens + self->token_count;
    int64_t first = (int64_t)token->position - phrase->first->offset, reached = first;
    token->marked |= mark;
    for (const pdx_clause *word = phrase->first->next; word != NULL; word = word->next) {
        int64_t start = 0;
        do {
            if (++token == end)
                return NULL;
            start = (int64_t)token->position - word->offset;
            if (start - first > phrase->slop)
                return NULL;
        } while (token->term != word->term->number || start < reached);
        reached = start;
        token->marked |= mark;
    }
    return token;
}

static void find_phrase(pdx_spots *self, const pdx_wanted_clause *phrase)
{
    uint32_t first_term = phrase->clause->first->term->number;
    for (size_t i = 0; i < self->token_count; i++) {
        pdx_found_token *first = &self->tokens[i];
        if (first->term != first_term || follow(self, phrase->clause, first, false) == NULL)
            continue;
        const pdx_found_token *last = follow(self, phrase->clause, first, true);
        add_spot(self, PDX_MAX_SPOTS, first->from, PDX_MAX(first->until, last->until),
                 phrase->aspect);
    }
}

static int by_start(const void *a, const void *b)
{
    const pdx_spot *x = a, *y = b;
    if (x->from != y->from)
        return x->from - y->from;
    return x->until != y->until ? x->until - y->until : x->aspect - y->aspect;
}

bool pdx_spots_find(pdx_spots *spots, pdx_query *query, const pdx_wanted *wanted,
                    const pdx_text_window *window)
{
    const pdx_field_names *names = &query->index->manifest.fields;
    uint8_t room[PDX_MAX_TERM_BYTES];
    spots->token_count = spots->count = 0;
    if (wanted->aspect_count == 0)
        return true;
    pdx_tokenizer_start(query->tokenizer, window->text, true);
    for (pdx_token token;
         spots->token_count < PDX_MAX_SPOTS && pdx_window_token(query, window, &token);)
        take_token(spots, query, wanted, &token,
                   names->count == 0 ? token.term
                                     : pdx_field_term(names, window->field, token.term, room));
    for (const pdx_wanted_clause *each = wanted->phrases; each != NULL; each = each->next)
        find_phrase(spots, each);
    qsort(spots->at, spots->count, sizeof *spots->at, by_start);
    return !pdx_failed(query->err);
}
