/* A record's vector of term weights. A document's weights are multiplied by a scale and rounded;
 * a query's are kept as they are. */
#ifndef PDX_INPUT_FORMATS_VECTORS_H
#define PDX_INPUT_FORMATS_VECTORS_H

#include "input/formats/parser.h"

/* Chooses the scale, unless it is given or chosen already. A format calls this before the first
 * entry of a file, and says whether the file's beginning has weights that are not whole numbers. */
void pdx_vector_settle_scale(pdx_parser *parser, bool fractional);
/* Begins the record's vector, which lasts until the next value or the end of the record. */
void pdx_vector_begin(pdx_parser *parser, pdx_error *err);
/* Adds an entry. False if that makes the record malformed, and parser->problem then says why. */
bool pdx_vector_add(pdx_parser *parser, pdx_bytes term, double weight, pdx_error *err);
/* Warns, once, that the record has a vector which is not read. */
void pdx_vector_tell_ignored(pdx_parser *parser);

#endif
