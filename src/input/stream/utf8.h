/* Makes valid UTF-8 of any bytes: a byte that is not part of a character is read as
 * Windows-1252. */
#ifndef PDX_INPUT_STREAM_UTF8_H
#define PDX_INPUT_STREAM_UTF8_H

#include "base/buffer.h"
#include "base/span.h"

enum { PDX_UTF8_MOST_BYTES = 4, PDX_REPLACEMENT_CHARACTER = 0xFFFD };

/* The size of the longest beginning that is valid. */
size_t pdx_utf8_valid_bytes(pdx_bytes text);
/* Writes a character and returns its size. A number that is none gives U+FFFD. */
size_t pdx_utf8_put(uint8_t *out, uint32_t character);
uint32_t pdx_windows1252(uint8_t byte);

/* Moves whole characters from *text to `out` while they fit, and returns the bytes written. With
 * `more`, the text goes on, and bytes that may begin a character stay in it. Sets *repaired if a
 * byte was not UTF-8. */
size_t pdx_utf8_copy(uint8_t *out, size_t room, pdx_bytes *text, bool more, bool *repaired);
/* Makes *text valid. If it was not, it then lies in `store`, with 64 bytes after it. */
bool pdx_utf8_repair(pdx_bytes *text, pdx_buffer *store, bool *repaired, pdx_error *err);

#endif
