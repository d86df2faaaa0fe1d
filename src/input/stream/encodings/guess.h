/* Guesses the encoding of text that is not UTF-8 and declares nothing. */
#ifndef PDX_INPUT_STREAM_GUESS_H
#define PDX_INPUT_STREAM_GUESS_H

#include "input/stream/encodings/converter.h"

enum { PDX_GUESS_SAMPLE_BYTES = 4096 }; /* more than this does not improve a guess */

/* `sample` holds runs of text with non-ASCII bytes, separated by spaces. This opens `converter` for
 * their encoding, or closes it if they are best read as Windows-1252. The choice depends on the
 * sample alone. If the detector is not installed, *missing receives the loader's complaint. */
bool pdx_guess_encoding(pdx_bytes sample, pdx_converter *converter, const char **missing,
                        pdx_error *err);

#endif
