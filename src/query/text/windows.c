/* Copies the parts of a stored document into the window. When that is full it is shown, and its
 * last two margins move to the front. */
#include "query/text/windows.h"

#include "index/segment/lookup.h"
#include "query/parser/lookup.h"

typedef struct slider {
    uint8_t *room;          /* the bytes of the window */
    pdx_text_window window; /* as far as it is filled */
    pdx_window_fn *each;
    void *context;
} slider;

/* The start of the character that holds byte `at`. */
static size_t character_start(const uint8_t *text, size_t at)
{
    for (size_t least = at > 3 ? at - 3 : 0; at > least && (text[at] & 0xC0) == 0x80;)
        at--;
    return at;
}

static bool slide(slider *self)
{
    pdx_text_window *window = &self->window;
    size_t size = window->text.size;
    size_t kept_from = character_start(self->room, size - 2 * (size_t)PDX_TEXT_MARGIN_BYTES);
    window->own_until = size - PDX_TEXT_MARGIN_BYTES;
    if (!self->each(self->context, window))
        return false;
    memmove(self->room, self->room + kept_from, size - kept_from);
    window->text.size -= kept_from;
    window->own_from = window->own_until - kept_from;
    return true;
}

static bool append(slider *self, pdx_bytes text)
{
    for (;;) {
        size_t free_bytes = PDX_TEXT_WINDOW_BYTES - self->window.text.size;
        size_t size = text.size <= free_bytes ? text.size : character_start(text.data, free_bytes);
        memcpy(self->room + self->window.text.size, text.data, size);
        self->window.text.size += size;
        if (size == text.size)
            return true;
        text = (pdx_bytes){text.data + size, text.size - size};
        if (!slide(self))
            return false;
    }
}

static bool end_field(slider *self)
{
    pdx_text_window last = self->window;
    last.own_until = last.text.size;
    self->window.text.size = self->window.own_from = 0;
    return last.text.size == 0 || self->each(self->context, &last);
}

static bool take_part(slider *self, const pdx_text_part *part)
{
    static const uint8_t separator = PDX_VALUE_SEPARATOR;
    if (part->starts_field ? !end_field(self)
                           : part->starts_value && !append(self, (pdx_bytes){&separator, 1}))
        return false;
    self->window.field = part->field.number;
    return part->text.size == 0 || append(self, part->text);
}

static size_t segment_of(const pdx_segments *segments, uint64_t document)
{
    size_t number = segments->count - 1;
    while (segments->at[number].first_document > document)
        number--;
    return number;
}

bool pdx_document_windows(pdx_query *query, uint64_t document, uint8_t *room, pdx_window_fn *each,
                          void *context)
{
    size_t number = segment_of(&query->index->segments, document);
    const pdx_segment *segment = &query->index->segments.at[number];
    uint32_t fields = pdx_field_count(&query->index->manifest.fields);
    slider self = {room, {.text = {room, 0}}, each, context};
    pdx_count_blocks_of(query, number);
    bool more = pdx_segment_seek_text(segment, query->fetch, query->text,
                                      (uint32_t)(document - segment->first_document), query->err);
    for (pdx_text_part part; more && pdx_text_reader_next(query->text, &part, query->err);)
        more = part.field.number >= fields || take_part(&self, &part);
    if (more && !pdx_failed(query->err))
        (void)end_field(&self);
    return !pdx_failed(query->err);
}

bool pdx_window_token(pdx_query *query, const pdx_text_window *window, pdx_token *token)
{
    bool cut_before = window->own_from > 0, cut_after = window->own_until < window->text.size;
    while (pdx_tokenizer_next(query->tokenizer, token, query->err) && token->term.data != NULL)
        if (!token->stop && !(cut_before && token->from == 0) &&
            !(cut_after && token->until == window->text.size))
            return true;
    return false;
}

typedef struct token_walk {
    pdx_query *query;
    pdx_token_fn *each;
    void *context;
} token_walk;

static bool give_own_tokens(void *context, const pdx_text_window *window)
{
    const token_walk *self = context;
    pdx_tokenizer_start(self->query->tokenizer, window->text, true);
    for (pdx_token token; pdx_window_token(self->query, window, &token);)
        if (token.from >= window->own_from && token.from < window->own_until &&
            !self->each(self->context, window->field, &token))
            return false;
    return !pdx_failed(self->query->err);
}

bool pdx_document_tokens(pdx_query *query, uint64_t document, pdx_token_fn *each, void *context)
{
    uint8_t *room = pdx_query_take(query, PDX_TEXT_WINDOW_BYTES);
    return room != NULL && pdx_document_windows(query, document, room, give_own_tokens,
                                                &(token_walk){query, each, context});
}
