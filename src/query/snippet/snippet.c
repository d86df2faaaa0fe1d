/* Goes over a document window by window, and keeps a copy of the best passage so far. So memory
 * does not depend on the document's size. The rest of a document is not read once a passage of full
 * length has all that the query wants. */
#include "query/snippet/snippet.h"

#include "analysis/chars.h"
#include "query/snippet/passage.h"

typedef struct pdx_highlighter {
    pdx_query *query;
    pdx_wanted wanted;
    /* The window at hand. */
    uint8_t room[PDX_TEXT_WINDOW_BYTES];
    pdx_shown_text shown;
    pdx_spots spots;
    /* The best passage so far, and the snippet that it gives. */
    pdx_passage best;
    uint8_t text[4 * PDX_SNIPPET_CHARACTERS];
    size_t text_bytes;
    pdx_highlight highlights[PDX_SNIPPET_CHARACTERS / 2];
    size_t highlight_count;
} highlighter;

bool pdx_highlighter_open(pdx_query *query)
{
    highlighter *self = query->highlighter = pdx_query_take(query, sizeof *self);
    if (self == NULL)
        return false;
    self->query = query;
    return pdx_wanted_gather(&self->wanted, query);
}

/* Says for each character of the best passage whether it is marked. Tokens may overlap. */
static void mark_characters(const highlighter *self, bool marked[PDX_SNIPPET_CHARACTERS])
{
    for (size_t i = 0; i < self->spots.token_count; i++) {
        const pdx_found_token *token = &self->spots.tokens[i];
        if (!token->marked)
            continue;
        uint32_t from = pdx_shown_before(&self->shown, token->from);
        uint32_t until = pdx_shown_before(&self->shown, token->until);
        for (uint32_t at = PDX_MAX(from, self->best.from); at < PDX_MIN(until, self->best.until);
             at++)
            marked[at - self->best.from] = true;
    }
}

static void copy_best(highlighter *self)
{
    bool marked[PDX_SNIPPET_CHARACTERS] = {false};
    uint32_t size = 0;
    PDX_ASSERT(self->best.until - self->best.from <= PDX_SNIPPET_CHARACTERS);
    mark_characters(self, marked);
    self->highlight_count = 0;
    for (uint32_t i = 0; i < self->best.until - self->best.from; i++) {
        if (marked[i] && (i == 0 || !marked[i - 1]))
            self->highlights[self->highlight_count++].from = size;
        size += (uint32_t)utf8proc_encode_char(pdx_shown_at(&self->shown, self->best.from + i),
                                               self->text + size);
        if (marked[i])
            self->highlights[self->highlight_count - 1].until = size;
    }
    self->text_bytes = size;
}

static bool look_at(void *context, const pdx_text_window *window)
{
    highlighter *self = context;
    if (!pdx_spots_find(&self->spots, self->query, &self->wanted, window))
        return false;
    if (self->spots.count == 0 && self->text_bytes > 0)
        return true;
    pdx_shown_start(&self->shown, window->text);
    pdx_passage passage = pdx_passage_choose(&self->spots, &self->wanted, &self->shown, window);
    if (pdx_passage_is_better(&passage, &self->best)) {
        self->best = passage;
        copy_best(self);
    }
    if (self->wanted.aspect_count == 0)
        return self->text_bytes == 0;
    return self->best.aspects < self->wanted.aspect_count || !pdx_passage_is_full(&self->best);
}

bool pdx_snippet_make(pdx_query *query, uint64_t document, pdx_snippet *snippet)
{
    highlighter *self = query->highlighter;
    self->best = (pdx_passage){0};
    self->text_bytes = self->highlight_count = 0;
    bool ok = pdx_document_windows(query, document, self->room, look_at, self);
    *snippet =
        (pdx_snippet){{self->text, self->text_bytes}, self->highlights, self->highlight_count};
    return ok;
}
