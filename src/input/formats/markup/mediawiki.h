/* The pages and revisions of a MediaWiki dump, such as Wikipedia's. */
#ifndef PDX_INPUT_FORMATS_MARKUP_MEDIAWIKI_H
#define PDX_INPUT_FORMATS_MARKUP_MEDIAWIKI_H

#include "input/formats/markup/xml_scanner.h"
#include "input/formats/parser.h"

/* What the parser keeps from one revision to the next. Starts zeroed. */
typedef struct pdx_wiki {
    bool has_history;   /* a revision is a document, and its id is PAGE@REVISION */
    size_t depth;       /* 0 between pages, 1 in a page, 2 in a child of that, and so on */
    bool in_revision;   /* the open child of the page is a revision */
    uint64_t revisions; /* how many the page has had, the open one included */
    pdx_text page_id, title;
    pdx_text space; /* the number of the page's namespace */
} pdx_wiki;

/* Whether a file that begins with `head` is a dump, or a part of one that begins at a page. */
bool pdx_is_wiki_dump(pdx_bytes head);
/* Decides from the file's beginning, its name and the options whether it has history. */
void pdx_wiki_begin(pdx_wiki *wiki, pdx_parser *parser, pdx_error *err);
/* Reads the next document, like the `next` of a pdx_syntax. */
pdx_parsed pdx_wiki_next(pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml);
void pdx_wiki_free(pdx_wiki *wiki);

#endif
