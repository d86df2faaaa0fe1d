/* Brings a text to the form that parsers read: ASCII as itself, no byte-order mark, and lines that
 * end in a line feed. Bytes that are not UTF-8 are left for input/stream/utf8.h. */
#ifndef PDX_INPUT_STREAM_ENCODING_H
#define PDX_INPUT_STREAM_ENCODING_H

#include "input/stream/input.h"

enum { PDX_CHARSET_BYTES = 40 };

/* A usage error unless iconv knows the name. NULL is valid. */
bool pdx_encoding_check(const char *name, pdx_error *err);
/* Pushes the layers that the text needs, judging by what is buffered. A byte-order mark overrides
 * `encoding`, which may be NULL. */
bool pdx_decode(pdx_input *input, const char *encoding, pdx_error *err);

/* The iconv name for the charset that a page's or an HTTP header's text declares. False if it
 * declares none that calls for conversion. */
bool pdx_declared_charset(pdx_bytes text, char name[PDX_CHARSET_BYTES]);
/* Whether what is buffered shows that the text is UTF-8, whatever it declares: files often keep
 * their declaration when they are converted. */
bool pdx_looks_like_utf8(const pdx_window *in);
/* Pushes a converter to UTF-8, unless iconv lacks the encoding. */
bool pdx_convert(pdx_input *input, const char *encoding, pdx_error *err);

#endif
