/* Query files with one query a line. */
#ifndef PDX_INPUT_QUERIES_QUERY_LINES_H
#define PDX_INPUT_QUERIES_QUERY_LINES_H

#include "input/formats/parser.h"

extern const pdx_syntax pdx_query_lines_syntax, pdx_bare_lines_syntax, pdx_priority_lines_syntax,
    pdx_question_lines_syntax;

/* Whether most lines are a question, the separator and its answers, with no id. */
bool pdx_lines_are_questions(pdx_bytes head, uint8_t separator);
/* The size of the title and remarks that stand above a table of queries, or 0. */
size_t pdx_lines_title_bytes(pdx_bytes head);

/* Whether `head` has several lines and all begin with `pattern`. In it, # stands for a number
 * and 9 for one digit, so "#:9:" matches "20001:4:dog". */
bool pdx_lines_begin_with(pdx_bytes head, const char *pattern);

#endif
