/* Character references, such as &eacute; and &#233;. */
#ifndef PDX_INPUT_FORMATS_MARKUP_ENTITIES_H
#define PDX_INPUT_FORMATS_MARKUP_ENTITIES_H

#include "input/stream/record_text.h"

/* Decodes the reference that comes next, and adds its character to the text. The caller has
 * buffered it. An ampersand that begins no reference is kept, and an unknown name becomes a
 * space. With `lenient`, a name of Latin-1 needs no semicolon, as in browsers. */
void pdx_take_entity(pdx_text *to, pdx_window *in, bool lenient, pdx_error *err);

#endif
