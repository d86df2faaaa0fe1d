/* What is known of a file before it is parsed, and the tests on that which several formats share.
 * Each format's own test is the `detect` member of its spec (input/formats/format.h). */
#ifndef PDX_INPUT_FORMATS_DETECT_H
#define PDX_INPUT_FORMATS_DETECT_H

#include "input/formats/parser.h"

/* How much of a file's beginning is looked at. */
enum { PDX_HEAD_BYTES = 64 * 1024 };

typedef struct pdx_clues {
    pdx_bytes name; /* the file's path, without the ending of a compressor */
    pdx_bytes head; /* the first PDX_HEAD_BYTES of its decoded content, or fewer */
    bool whole;     /* `head` is the whole file */
    /* The user named this file, and not a directory or archive that holds it. A file that was not
     * named needs stronger signs, so that source code and settings are read as plain text. */
    bool named;
    const pdx_parser_options *fields; /* the options, for the fields that they name */
} pdx_clues;

/* Counts over the first lines of a file that are not blank. */
typedef struct pdx_line_facts {
    size_t lines;    /* how many were looked at */
    size_t tabbed;   /* those that begin with something and a tab */
    size_t regular;  /* those that begin with one word and a tab, and have the first line's tabs */
    size_t labelled; /* those whose first word is like doc17, and not that of the line above */
    size_t objects;  /* those that are enclosed in braces */
} pdx_line_facts;

/* Whether the bytes are no text. With `lenient`, a stray NUL does not make them binary. */
bool pdx_is_binary(pdx_bytes head, bool lenient);
/* Whether the name ends in a period and one of `endings`, which commas separate. It may be NULL. */
bool pdx_has_ending(pdx_bytes name, const char *endings);
/* What follows the white space, comments and XML declarations that `text` begins with. */
pdx_bytes pdx_skip_prologue(pdx_bytes text);
/* Whether `text` begins with `tag`, such as "<doc", and the tag's name ends there. */
bool pdx_opens_with(pdx_bytes text, const char *tag);
pdx_line_facts pdx_study_lines(const pdx_clues *clues);
/* The `record_start` of a format with one record on each line. */
const char *pdx_record_is_line(const pdx_clues *clues);

#endif
