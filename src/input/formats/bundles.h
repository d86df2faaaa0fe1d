/* Points out a bundle: a file that is about to be indexed as one document, but seems to hold many.
 * A mailbox is one, and so is XML with a repeated element. */
#ifndef PDX_INPUT_FORMATS_BUNDLES_H
#define PDX_INPUT_FORMATS_BUNDLES_H

#include "input/formats/detect.h"

/* Warns if the file is a bundle, once for each kind. The parser has begun on it, and read nothing.
 */
void pdx_tell_of_bundle(pdx_parser *parser, const pdx_clues *clues);

#endif
