/* The formats of query files: their names and parsers, and which one a file is in. */
#ifndef PDX_INPUT_QUERIES_QUERY_FORMATS_H
#define PDX_INPUT_QUERIES_QUERY_FORMATS_H

#include "input/formats/parser.h"

typedef enum pdx_query_format {
    PDX_QUERIES_AUTO,
    PDX_QUERIES_LINES,    /* each line is `id TAB text`, `id:text` or bare text */
    PDX_QUERIES_BARE,     /* each line is all text, and its id is its number */
    PDX_QUERIES_PRIORITY, /* `id:priority:text` */
    PDX_QUERIES_CSV,
    PDX_QUERIES_JSONL,
    PDX_QUERIES_TOPICS,    /* TREC topics, in SGML or XML */
    PDX_QUERIES_QUESTIONS, /* each line is `text TAB answers`, and the questions are numbered */
} pdx_query_format;

/* An unknown name is a usage error that lists the known ones. */
bool pdx_query_format_parse(const char *name, pdx_query_format *format, pdx_error *err);
/* Settles the format of the file `name`, and returns its parser. *format is
 * the one that the user gave, or AUTO. `head` is the file's beginning, without white space. It
 * warns where the format does not fit, or may not be the one meant. */
const pdx_syntax *pdx_query_format_choose(pdx_query_format *format, const char *name,
                                          pdx_bytes head, const pdx_parser_options *options);

#endif
