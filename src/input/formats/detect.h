/* Tells a file's format from its name and its beginning. */
#ifndef PDX_INPUT_FORMATS_DETECT_H
#define PDX_INPUT_FORMATS_DETECT_H

#include "input/formats/parser.h"
#include "input/reader.h"

enum { PDX_HEAD_BYTES = 64 * 1024 };

typedef struct pdx_clues {
    pdx_bytes name; /* without the ending of a compressor */
    pdx_bytes head; /* up to PDX_HEAD_BYTES of the decoded content */
    bool whole;     /* that is all of it */
    bool named;     /* the user named this file, and not a directory or archive that holds it */
    const pdx_parser_options *fields;
} pdx_clues;

/* With `lenient`, a stray NUL does not count. */
bool pdx_is_binary(pdx_bytes head, bool lenient);
/* Whether the name ends in a period and one of `endings`, which commas separate. */
bool pdx_has_ending(pdx_bytes name, const char *endings);
/* Never AUTO, CIFF or PISA. PDX_FORMAT_TEXT if nothing else fits. */
pdx_input_format pdx_detect_format(const pdx_clues *clues);
/* What begins every record of the file, counted from a line feed, if it may be cut into shards
 * there. Otherwise NULL. */
const char *pdx_record_start(pdx_input_format format, const pdx_clues *clues);
/* NULL for AUTO, CIFF and PISA. */
const pdx_syntax *pdx_format_syntax(pdx_input_format format);
/* The index of `name`, or a usage error that lists the names. */
bool pdx_choose_name(const char *what, const char *name, const char *const *names, size_t count,
                     size_t *index, pdx_error *err);

#endif
