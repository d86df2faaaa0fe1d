/* Collects the text of a record in memory and in its spill, and reads it back. */
#include "input/stream/record_text.h"

#include "base/memory.h"
#include "input/stream/encodings/utf8.h"

bool pdx_spill_append(pdx_spill *spill, pdx_bytes bytes, uint64_t *offset, pdx_error *err)
{
    if (spill->file == NULL)
        spill->file = pdx_temp_create(spill->dir, err);
    return spill->file != NULL && pdx_temp_append(spill->file, bytes.data, bytes.size, offset, err);
}

void pdx_spill_close(pdx_spill *spill)
{
    if (spill->file != NULL)
        pdx_temp_close(spill->file);
    spill->file = NULL;
}

/* Whether so many more bytes, and the slack after them, fit without spilling or allocating. */
PDX_INLINE bool has_room(const pdx_text *text, size_t size_bytes)
{
    size_t size = text->held.size + size_bytes;
    return size <= text->most_bytes && size + PDX_WINDOW_SLACK_BYTES < text->held.capacity;
}

static void hold(pdx_text *text, pdx_bytes bytes, pdx_error *err)
{
    if (!pdx_buffer_reserve(&text->held, bytes.size + PDX_WINDOW_SLACK_BYTES, err))
        return;
    memcpy(text->held.data + text->held.size, bytes.data, bytes.size);
    text->held.size += bytes.size;
}

static void spill_held(pdx_text *text, pdx_error *err)
{
    uint64_t offset = 0;
    if (pdx_failed(err) || !pdx_spill_append(text->spill, pdx_text_held(text), &offset, err))
        return;
    if (text->spilled_bytes == 0)
        text->spilled_from = offset;
    PDX_ASSERT(offset == text->spilled_from + text->spilled_bytes);
    size_t trimmed = pdx_size_before_blanks(text->held.data, 0, text->held.size);
    if (trimmed > 0) {
        text->spilled_trimmed_bytes = text->spilled_bytes + trimmed;
        text->spilled_gap = false;
    }
    text->spilled_gap |=
        memchr(text->held.data + trimmed, PDX_VALUE_SEPARATOR, text->held.size - trimmed) != NULL;
    text->spilled_bytes += text->held.size;
    text->held.size = 0;
}

void pdx_text_add(pdx_text *text, pdx_bytes bytes, pdx_error *err)
{
    while (PDX_UNLIKELY(bytes.size > text->most_bytes - text->held.size)) {
        pdx_bytes fitting = {bytes.data, text->most_bytes - text->held.size};
        hold(text, fitting, err);
        bytes = pdx_after(bytes, fitting.size);
        text->too_long = text->spill == NULL;
        if (!text->too_long)
            spill_held(text, err);
        if (text->too_long || pdx_failed(err))
            return;
    }
    hold(text, bytes, err);
}

void pdx_text_separate(pdx_text *text, pdx_error *err)
{
    if (text->held.size > 0 && !pdx_is_space(text->held.data[text->held.size - 1]))
        pdx_text_add_character(text, ' ', err);
}

void pdx_text_add_character(pdx_text *text, uint32_t character, pdx_error *err)
{
    uint8_t bytes[PDX_UTF8_MOST_BYTES];
    if (character < 0x80 && has_room(text, 1))
        text->held.data[text->held.size++] = (uint8_t)character;
    else
        pdx_text_add(text, (pdx_bytes){bytes, pdx_utf8_put(bytes, character)}, err);
}

/* Moves the bytes before `stop`. A short span is copied with a fixed size, which compiles to a few
 * vector moves. Both the window and the text have slack for the bytes beyond the span. */
PDX_INLINE void take_span(pdx_text *text, pdx_window *in, const uint8_t *stop, pdx_error *err)
{
    pdx_bytes span = pdx_span(in->at, stop);
    in->at = stop;
    if (text == NULL)
        return;
    if (span.size <= PDX_WINDOW_SLACK_BYTES && has_room(text, span.size)) {
        memcpy(text->held.data + text->held.size, span.data, PDX_WINDOW_SLACK_BYTES);
        text->held.size += span.size;
    } else {
        pdx_text_add(text, span, err);
    }
}

int pdx_text_take_before(pdx_text *text, pdx_window *in, uint8_t a, uint8_t b, uint8_t c,
                         pdx_error *err)
{
    while (pdx_window_need(in, 1, err)) {
        const uint8_t *stop = a != b || a != c ? pdx_find_any(in->at, in->end, a, b, c)
                                               : memchr(in->at, a, pdx_window_size(in));
        take_span(text, in, stop != NULL ? stop : in->end, err);
        if (in->at < in->end)
            return *in->at;
    }
    return -1;
}

int pdx_text_take_until(pdx_text *text, pdx_window *in, uint8_t a, uint8_t b, pdx_error *err)
{
    int stop = pdx_text_take_before(text, in, a, b, b, err);
    in->at += stop >= 0;
    return stop;
}

bool pdx_text_take_to(pdx_text *text, pdx_window *in, const char *delimiter, pdx_error *err)
{
    uint8_t first = (uint8_t)delimiter[0];
    while (pdx_text_take_before(text, in, first, first, first, err) >= 0) {
        if (pdx_window_has(in, delimiter, strlen(delimiter), err))
            return true;
        pdx_text_take_byte(text, in, err);
    }
    return false;
}

void pdx_text_take_byte(pdx_text *text, pdx_window *in, pdx_error *err)
{
    PDX_ASSERT(in->at < in->end);
    take_span(text, in, in->at + 1, err);
}

void pdx_text_take_all(pdx_text *text, pdx_window *in, pdx_error *err)
{
    for (; pdx_window_need(in, 1, err); in->at = in->end)
        pdx_text_add(text, pdx_window_bytes(in), err);
}

pdx_bytes pdx_text_held(const pdx_text *text)
{
    static const uint8_t nothing[PDX_WINDOW_SLACK_BYTES];
    return (pdx_bytes){text->held.data != NULL ? text->held.data : nothing, text->held.size};
}

typedef struct text_source {
    pdx_source source;
    const pdx_text *text;
    uint64_t offset; /* of the next byte to read, counted in the whole text */
} text_source;

static size_t read_text(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    text_source *self = (text_source *)source;
    const pdx_text *text = self->text;
    size_t size = 0;
    if (self->offset < text->spilled_bytes) {
        size = (size_t)PDX_MIN(capacity, text->spilled_bytes - self->offset);
        if (!pdx_temp_read(text->spill->file, text->spilled_from + self->offset, out, size, err))
            return 0;
    } else {
        pdx_bytes rest = pdx_after(pdx_text_held(text), self->offset - text->spilled_bytes);
        size = PDX_MIN(capacity, rest.size);
        memcpy(out, rest.data, size);
    }
    self->offset += size;
    return size;
}

pdx_source *pdx_text_source(const pdx_text *text, pdx_error *err)
{
    text_source *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return NULL;
    *self = (text_source){{read_text, NULL}, text, 0};
    return &self->source;
}
