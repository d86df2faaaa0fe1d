/* Makes valid UTF-8 of any bytes: a byte that is not part of a character is read as
 * Windows-1252. */
#ifndef PDX_INPUT_STREAM_UTF8_H
#define PDX_INPUT_STREAM_UTF8_H

#include "base/buffer.h"
#include "base/span.h"

enum { PDX_UTF8_MOST_BYTES = 4, PDX_REPLACEMENT_CHARACTER = 0xFFFD };

/* The size of the longest prefix of the text that is valid UTF-8. */
size_t pdx_utf8_valid_bytes(pdx_bytes text);
/* Writes a character and returns its size. A surrogate, or a number past U+10FFFF, gives U+FFFD. */
size_t pdx_utf8_put(uint8_t *out, uint32_t character);
/* The character that a byte stands for in Windows-1252. Its five gaps are read as in Latin-1. */
uint32_t pdx_windows1252(uint8_t byte);

/* Moves whole characters from *text to `out` while they fit, and returns the bytes written. `more`
 * says that *text is not the end of its stream: its last bytes then stay in it if they may be the
 * beginning of a character. Sets *repaired if a byte was not UTF-8. */
size_t pdx_utf8_copy(uint8_t *out, size_t room, pdx_bytes *text, bool more, bool *repaired);
/* Leaves a valid *text as it is. Otherwise it writes a repaired copy to `store`, with 64 readable
 * bytes after it, points *text there and sets *repaired. */
bool pdx_utf8_repair(pdx_bytes *text, pdx_buffer *store, bool *repaired, pdx_error *err);

#endif
