/* Reads one column, entry by entry, through the pages of one row group at a time.
 *
 * An entry is a value or a null, with two levels (Melnik et al., "Dremel", 2010). The definition
 * level counts how many of the optional and repeated nodes above it are present; only the greatest
 * has a value. The repetition level says which repeated node begins a new item with it, and is 0 at
 * the start of a row. Every row has at least one entry. For an optional list of optional strings:
 *
 *     row           entries as (repetition, definition)
 *     [a, null]     (0, 3) a   (1, 2)
 *     []            (0, 1)
 *     null          (0, 0) */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_COLUMN_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_COLUMN_H

#include "input/formats/parquet/footer.h"
#include "input/formats/parquet/pages/values.h"

/* The levels of one kind in the current page. */
typedef struct pdx_parquet_levels {
    uint32_t most;     /* the column's greatest; if that is 0, none are stored */
    pdx_buffer bytes;  /* as they are stored */
    pdx_window window; /* on those */
    pdx_hybrid code;   /* decodes that window */
} pdx_parquet_levels;

typedef struct pdx_parquet_column {
    pdx_parquet_file *file;
    const pdx_parquet_node *leaf;
    char name[64];           /* its path, for messages */
    bool is_string;          /* its values are text as they are, and need no spelling */
    pdx_parquet_codec codec; /* of the chunk */
    pdx_parquet_range pages; /* from the next page to the end of all pages of the file */
    uint64_t page_from;      /* the offset of the current page */
    uint64_t later_entries;  /* those of the chunk's further pages */
    uint64_t page_entries;   /* those that the current page still has */
    bool has_repetition;     /* the next entry's repetition level has been decoded */
    uint32_t repetition;     /* and is this */
    pdx_parquet_page page;
    pdx_parquet_levels repetitions, definitions;
    pdx_parquet_values values;
} pdx_parquet_column;

/* `node` is a leaf. The column must not move afterwards. */
void pdx_parquet_column_init(pdx_parquet_column *column, pdx_parquet_file *file,
                             const pdx_parquet_schema *schema, uint32_t node);
void pdx_parquet_column_free(pdx_parquet_column *column);
/* Moves to the start of the column's chunk in the footer's current row group. */
bool pdx_parquet_column_begin(pdx_parquet_column *column, const pdx_parquet_footer *footer,
                              pdx_error *err);
/* After the last row of the group, checks that the chunk ends too. */
bool pdx_parquet_column_end(pdx_parquet_column *column, pdx_error *err);

/* The repetition level of the next entry. 0 at the end of the chunk, and on failure. */
uint32_t pdx_parquet_column_peek(pdx_parquet_column *column, pdx_error *err);
/* Takes the next entry, which must have this repetition level. A Boolean is given as a null, since
 * it is neither text nor an id. */
bool pdx_parquet_column_take(pdx_parquet_column *column, uint32_t repetition,
                             pdx_parquet_value *value, pdx_error *err);

#endif
