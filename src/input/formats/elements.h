/* Cuts a file into records that are elements, such as TREC's <DOC>. It heeds no other markup, so a
 * fault inside one record cannot hide the next. */
#ifndef PDX_INPUT_FORMATS_ELEMENTS_H
#define PDX_INPUT_FORMATS_ELEMENTS_H

#include "input/formats/parser.h"

/* Moves the content of the next element that has one of `names` to parser->aside, and the first of
 * `id_attributes` that it has to parser->id. `names` ends with NULL, and so does `id_attributes`.
 * *kind is the index of its name. */
pdx_parsed pdx_cut_element(pdx_parser *parser, const char *const *names,
                           const char *const *id_attributes, size_t *kind, pdx_error *err);

#endif
