/* Converts bytes in some encoding to UTF-8. A character that the encoding lacks becomes U+FFFD, and
 * the characters around it are not harmed. */
#ifndef PDX_INPUT_STREAM_CONVERTER_H
#define PDX_INPUT_STREAM_CONVERTER_H

#include <iconv.h>

#include "input/stream/encodings/charsets.h"
#include "input/stream/input.h"

/* The least room in which pdx_converter_run is sure to get on. */
enum { PDX_CONVERTER_ROOM_BYTES = 32 };

/* Starts zeroed, which is closed. */
typedef struct pdx_converter {
    char label[PDX_CHARSET_BYTES]; /* the encoding as it was named; empty if closed */
    pdx_byte_pattern pattern;      /* how its bytes group into characters */
    iconv_t handle;
    const uint8_t *invalid; /* the first invalid character that the last run met, or NULL */
} pdx_converter;

/* Closes the converter and opens it for an encoding. If iconv does not know that, it returns false
 * without an error. */
bool pdx_converter_open(pdx_converter *converter, const char *label, pdx_error *err);
void pdx_converter_close(pdx_converter *converter);
/* Converts from *in, which it advances, as much as fits, and returns the bytes written. `more` says
 * that the text goes on after *in; a character that is cut off then stays in *in. */
size_t pdx_converter_run(pdx_converter *converter, pdx_bytes *in, bool more, uint8_t *out,
                         size_t room);
/* Runs a converter on the first `size_bytes` of a layer of `input`, and consumes what it converts.
 * The first invalid character of the input gets a notice. */
size_t pdx_converter_take(pdx_converter *converter, pdx_input *input, pdx_window *in,
                          size_t size_bytes, bool more, uint8_t *out, size_t room);

/* Pushes a layer that converts all of the input. If iconv does not know the encoding, it returns
 * false without an error. */
bool pdx_convert(pdx_input *input, const char *label, pdx_error *err);

static inline bool pdx_converter_is_open(const pdx_converter *converter)
{
    return converter->label[0] != '\0';
}

#endif
