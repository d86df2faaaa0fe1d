/* The layer for text whose encoding nothing declares. UTF-8 passes through it unchanged. Text in a
 * legacy encoding is recognised wherever it begins, announced, and converted to UTF-8. Stray bytes
 * and Windows-1252 also pass unchanged, and are left to input/stream/encodings/utf8.h. */
#ifndef PDX_INPUT_STREAM_LEGACY_H
#define PDX_INPUT_STREAM_LEGACY_H

#include "input/stream/input.h"

/* Pushes the layer, unless the top layer holds all of its text and that needs none. A `live` layer
 * never waits for more than a line, and so has less to judge by. */
bool pdx_legacy_push(pdx_input *input, bool live, pdx_error *err);
/* For an input that is a seekable file and perhaps this layer: goes on with the file's bytes
 * [from, until), which are whole lines. They read exactly as they do when the whole file is read.
 * The first of them is taken to lie on line `line`. */
void pdx_legacy_seek(pdx_input *input, uint64_t from, uint64_t until, uint64_t line,
                     pdx_error *err);

#endif
