/* Looks at the first rows of a table, in place and without consuming them. */
#ifndef PDX_INPUT_FORMATS_TABLES_ROWS_H
#define PDX_INPUT_FORMATS_TABLES_ROWS_H

#include "input/formats/parser.h"

/* How a table's cells are written. */
typedef struct pdx_dialect {
    uint8_t separator; /* the byte between two cells */
    bool quotes;       /* a cell may be quoted, by the rules of CSV */
} pdx_dialect;

/* What one row shows. */
typedef struct pdx_row {
    pdx_bytes whole;      /* its bytes, with the line feed */
    pdx_bytes first;      /* its first cell */
    size_t cells;         /* how many cells it has */
    size_t filled;        /* how many of them are not blank */
    size_t id;            /* the first cell, from 1, with a name for ids; 0 if none has one */
    size_t text_names;    /* how many cells have a name for text */
    size_t other_names;   /* how many have one for labels or answers */
    bool named_by_option; /* a cell has a name that an option gives */
    bool wordy;           /* a cell has digits, or is too long for a name */
    bool spaced;          /* a cell has several words */
    bool torn;            /* the separator cuts through a quoted cell of another separator */
} pdx_row;

/* Removes the next cell from *rest, and returns it without padding and quotes. *last says whether
 * it ended its row. */
pdx_bytes pdx_cut_cell(pdx_bytes *rest, pdx_dialect dialect, bool *last);
/* Removes the next row from *rest, and describes it. */
pdx_row pdx_cut_row(pdx_bytes *rest, pdx_dialect dialect, const pdx_parser_options *options);
/* Sets *column, from 0, to the column that an option gives by its name or its number. False if it
 * is neither. `header` has no cells if there is none. */
bool pdx_find_column(const pdx_row *header, pdx_dialect dialect, pdx_bytes name, size_t *column);
/* Whether the names in a row are enough to make it a header. */
bool pdx_is_known_header(const pdx_row *row);
/* Whether a column's name says that it holds classes or answers, and so no ids. */
bool pdx_is_label_name(pdx_bytes name);
/* Whether an option's list has this cell as a name, and not as a column's number. */
bool pdx_names_column(const char *list, pdx_bytes cell);
bool pdx_has_digit(pdx_bytes text);
/* Whether a cell begins like a date or a time of day. */
bool pdx_is_date(pdx_bytes cell);
/* Roughly. Two characters of Chinese or Japanese count as a word. */
size_t pdx_count_words(pdx_bytes cell);
/* Whether a cell is running text, and so no id, judging by it and by the cell after it. */
bool pdx_is_prose(pdx_bytes cell, pdx_bytes next);
/* Likewise, whether it is a question and the cell after it an answer. */
bool pdx_is_question(pdx_bytes cell, pdx_bytes next);
/* Whether a cell is a list of strings, as JSON or Python write it, perhaps quoted as in CSV. */
bool pdx_is_answer_list(pdx_bytes cell);
/* Whether a line is the fence of a Markdown code block, which a pasted table may have kept. */
bool pdx_is_fence(pdx_bytes line);

/* The separator of a CSV file, judged by its beginning. */
uint8_t pdx_guess_separator(pdx_bytes head);
/* Whether the first row is a header that names both a column of ids and one of text. */
bool pdx_has_header(pdx_bytes head, uint8_t separator, bool queries);
/* Whether a TSV file was written by the rules of CSV: it begins with two quoted cells, or has a
 * quoted line break, as spreadsheets write it. */
bool pdx_has_quoted_cells(pdx_bytes head);

#endif
