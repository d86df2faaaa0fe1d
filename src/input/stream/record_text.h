/* The text of one record, collected while the record is parsed. It cannot be passed on at once,
 * because the record may turn out to be malformed, and its id may come last. A text grows in memory
 * up to a bound. Each time it reaches the bound, what is in memory is appended to a temporary file,
 * the spill, so a record of any size needs little memory.
 *
 * As with windows, a function that fails sets the error and returns as if the input had ended. The
 * caller tests the error once for each record. */
#ifndef PDX_INPUT_STREAM_RECORD_TEXT_H
#define PDX_INPUT_STREAM_RECORD_TEXT_H

#include "base/ascii.h"
#include "base/buffer.h"
#include "input/stream/window.h"
#include "io/temp.h"

/* A temporary file that is made when it is first needed. Several texts may share one, provided
 * that they are not written alternately: the spilled part of each must be contiguous. */
typedef struct pdx_spill {
    pdx_temp_dir *dir; /* where the file is made */
    pdx_temp *file;    /* NULL until something is appended */
} pdx_spill;

/* *offset receives the place of the bytes in the file. */
bool pdx_spill_append(pdx_spill *spill, pdx_bytes bytes, uint64_t *offset, pdx_error *err);
/* Deletes the file. The spill may be used again. */
void pdx_spill_close(pdx_spill *spill);

/* Starts zeroed but for the first two members. */
typedef struct pdx_text {
    pdx_spill *spill;       /* takes what exceeds `most_bytes`; if NULL, the excess is dropped */
    size_t most_bytes;      /* the most that is held in memory */
    bool too_long;          /* bytes have been dropped for lack of a spill */
    uint64_t spilled_from;  /* the offset of the text's beginning in the spill */
    uint64_t spilled_bytes; /* the size of that beginning */
    uint64_t spilled_trimmed_bytes; /* its size without the white space and gaps that it ends in */
    bool spilled_gap;               /* there is a gap among those */
    struct pdx_values *values;      /* NULL unless its values are recorded: see formats/values.h */
    pdx_buffer held;                /* the rest of the text */
} pdx_text;

void pdx_text_add(pdx_text *text, pdx_bytes bytes, pdx_error *err);
/* Adds a space, unless the text is empty or ends in one, so that no token spans this place. */
void pdx_text_separate(pdx_text *text, pdx_error *err);
/* Adds a Unicode character in UTF-8. */
void pdx_text_add_character(pdx_text *text, uint32_t character, pdx_error *err);

/* The next four move bytes from a window to a text, or drop them if `text` is NULL. */

/* Moves all before the next `a` or `b`, then consumes that byte and returns it. -1 at the end. */
int pdx_text_take_until(pdx_text *text, pdx_window *in, uint8_t a, uint8_t b, pdx_error *err);
/* Moves all before the next `a`, `b` or `c`, and returns that byte unconsumed. -1 at the end. */
int pdx_text_take_before(pdx_text *text, pdx_window *in, uint8_t a, uint8_t b, uint8_t c,
                         pdx_error *err);
/* Moves all before the next occurrence of `delimiter`, which stays unconsumed. False at the end. */
bool pdx_text_take_to(pdx_text *text, pdx_window *in, const char *delimiter, pdx_error *err);
/* Moves one byte, which must be in the window already. */
void pdx_text_take_byte(pdx_text *text, pdx_window *in, pdx_error *err);

/* Moves all that is left of the stream. */
void pdx_text_take_all(pdx_text *text, pdx_window *in, pdx_error *err);
/* A source that reads the whole text, spilled part first. The text must not change meanwhile. */
pdx_source *pdx_text_source(const pdx_text *text, pdx_error *err);

/* The part in memory, with PDX_WINDOW_SLACK_BYTES readable after it. */
pdx_bytes pdx_text_held(const pdx_text *text);

static inline void pdx_text_clear(pdx_text *text)
{
    text->held.size = text->spilled_bytes = text->spilled_trimmed_bytes = 0;
    text->too_long = false;
}

static inline uint64_t pdx_text_size(const pdx_text *text)
{
    return text->spilled_bytes + text->held.size;
}

/* `size`, less the white space and gaps that so many bytes end in, but at least `least`. */
static inline size_t pdx_size_before_blanks(const uint8_t *bytes, size_t least, size_t size)
{
    while (size > least &&
           (bytes[size - 1] == PDX_VALUE_SEPARATOR || pdx_is_space(bytes[size - 1])))
        size--;
    return size;
}

/* The same for the whole of a text. */
static inline uint64_t pdx_text_trimmed_size(const pdx_text *text, uint64_t least)
{
    size_t from = (size_t)(least - PDX_MIN(least, text->spilled_bytes));
    size_t size = pdx_size_before_blanks(text->held.data, from, text->held.size);
    return size > from ? text->spilled_bytes + size : PDX_MAX(least, text->spilled_trimmed_bytes);
}

static inline bool pdx_text_is_empty(const pdx_text *text)
{
    return text->held.size == 0 && text->spilled_bytes == 0;
}

#endif
