/* Web pages, alone or inside a TREC or WARC file. A page waits in parser->aside, so that broken
 * markup cannot reach past its end, and is read from there by pdx_parser_replay. */
#ifndef PDX_INPUT_FORMATS_MARKUP_WEB_PAGE_H
#define PDX_INPUT_FORMATS_MARKUP_WEB_PAGE_H

#include "input/formats/format.h"
#include "input/formats/markup/markup.h"
#include "input/formats/parser.h"

/* Returns a window on the rest of `page` in UTF-8, or NULL on failure. Unless it is UTF-8 already,
 * it is in `charset`, or if that is empty or unknown, in what the page declares, or else in what
 * its bytes suggest. */
pdx_window *pdx_page_decode(pdx_parser *parser, pdx_window *page, const char *charset,
                            pdx_error *err);
/* Prepares to take a record's text from `in`. `scopes` must last as long as the result. */
pdx_markup pdx_page_markup(pdx_parser *parser, pdx_window *in, bool html, pdx_scopes *scopes,
                           pdx_error *err);
/* Adds the text of the rest of the page to the record. */
void pdx_page_take(pdx_parser *parser, pdx_markup *page, pdx_error *err);
/* The `has_pages` of a format whose documents are all web pages. */
bool pdx_always_pages(const struct pdx_clues *clues);

#endif
