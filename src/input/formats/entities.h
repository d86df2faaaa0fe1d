/* Character references, such as &eacute; and &#233;. */
#ifndef PDX_INPUT_FORMATS_ENTITIES_H
#define PDX_INPUT_FORMATS_ENTITIES_H

#include "input/stream/record_text.h"

/* Moves the reference or bare ampersand that comes next, and is buffered, to the text. An unknown
 * name becomes a space. With `lenient`, a known one needs no semicolon. */
void pdx_take_entity(pdx_text *to, pdx_window *in, bool lenient, pdx_error *err);

#endif
