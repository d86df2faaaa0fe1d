/* Brings a text to the form that parsers read: ASCII as itself, no byte-order mark, and lines that
 * end in a line feed. If nothing names its encoding, the caller goes on to
 * input/stream/encodings/legacy.h.
 */
#ifndef PDX_INPUT_STREAM_ENCODING_H
#define PDX_INPUT_STREAM_ENCODING_H

#include "input/stream/encodings/charsets.h"
#include "input/stream/input.h"

/* A usage error unless the name is NULL, a label of the web, or one that iconv knows. */
bool pdx_encoding_check(const char *name, pdx_error *err);
/* Pushes the layers that the text needs, judging by what is buffered, and sets
 * input->encoding_known. A byte-order mark overrides `encoding`, which may be NULL. */
bool pdx_decode(pdx_input *input, const char *encoding, pdx_error *err);
/* Whether what is buffered shows that the text is UTF-8, whatever it declares: files often keep
 * their declaration when they are converted. */
bool pdx_looks_like_utf8(const pdx_window *in);

#endif
