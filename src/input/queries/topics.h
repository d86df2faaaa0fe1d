/* Query files of TREC topics, in SGML or XML. */
#ifndef PDX_INPUT_QUERIES_TOPICS_H
#define PDX_INPUT_QUERIES_TOPICS_H

#include "input/formats/parser.h"

extern const pdx_syntax pdx_topics_syntax;

/* Whether a file that begins with `head`, after its white space, holds topics. */
bool pdx_opens_topics(pdx_bytes head);

#endif
