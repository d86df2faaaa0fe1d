/* Cuts a file into records that are elements, such as TREC's <DOC>. It heeds no other markup, so a
 * fault inside one record cannot hide the next. */
#ifndef PDX_INPUT_FORMATS_MARKUP_ELEMENTS_H
#define PDX_INPUT_FORMATS_MARKUP_ELEMENTS_H

#include "input/formats/parser.h"

/* Finds the next element that has one of `names`, and sets *kind to the index of that name.
 * Moves its content to parser->aside, and the value of the first of `id_attributes` that it has
 * to parser->id. Both lists end with NULL. */
pdx_parsed pdx_cut_element(pdx_parser *parser, const char *const *names,
                           const char *const *id_attributes, size_t *kind, pdx_error *err);

#endif
