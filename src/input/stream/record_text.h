/* The text of one record. It is held back until the record proves sound and its id is known: in
 * memory, and beyond a bound in a temporary file. As with windows, failures stay in the error. */
#ifndef PDX_INPUT_STREAM_RECORD_TEXT_H
#define PDX_INPUT_STREAM_RECORD_TEXT_H

#include "base/buffer.h"
#include "input/stream/window.h"
#include "io/temp.h"

/* A temporary file that is made when first needed. Texts that share one are written in turn. */
typedef struct pdx_spill {
    pdx_temp_dir *dir;
    pdx_temp *file;
} pdx_spill;

bool pdx_spill_append(pdx_spill *spill, pdx_bytes bytes, uint64_t *offset, pdx_error *err);
/* Leaves it empty and usable. */
void pdx_spill_close(pdx_spill *spill);

/* Starts zeroed but for the first two members. */
typedef struct pdx_text {
    pdx_spill *spill; /* if NULL, a text that exceeds `most_bytes` is marked and cut */
    size_t most_bytes;
    bool too_long;
    uint64_t spilled_from, spilled_bytes; /* the beginning */
    pdx_buffer held;                      /* the rest */
} pdx_text;

void pdx_text_add(pdx_text *text, pdx_bytes bytes, pdx_error *err);
/* Keeps the words on either side apart. */
void pdx_text_separate(pdx_text *text, pdx_error *err);
void pdx_text_add_character(pdx_text *text, uint32_t character, pdx_error *err);
/* Moves input to the text, or drops it if `text` is NULL, until one of two bytes, which is
 * consumed and returned. -1 at the end. */
int pdx_text_take_until(pdx_text *text, pdx_window *in, uint8_t a, uint8_t b, pdx_error *err);
/* Likewise until one of three bytes, which is returned and not consumed. */
int pdx_text_take_before(pdx_text *text, pdx_window *in, uint8_t a, uint8_t b, uint8_t c,
                         pdx_error *err);
/* Likewise until `word`, which is not consumed. False at the end. */
bool pdx_text_take_to(pdx_text *text, pdx_window *in, const char *word, pdx_error *err);
/* Likewise one byte, which is buffered. */
void pdx_text_take_byte(pdx_text *text, pdx_window *in, pdx_error *err);
void pdx_text_take_all(pdx_text *text, pdx_window *in, pdx_error *err);
/* A source that reads the text, which must not change meanwhile. */
pdx_source *pdx_text_source(const pdx_text *text, pdx_error *err);

/* The part in memory, with PDX_WINDOW_SLACK_BYTES after it. */
pdx_bytes pdx_text_held(const pdx_text *text);

static inline void pdx_text_clear(pdx_text *text)
{
    text->held.size = text->spilled_bytes = 0;
    text->too_long = false;
}

static inline bool pdx_text_is_empty(const pdx_text *text)
{
    return text->held.size == 0 && text->spilled_bytes == 0;
}

#endif
