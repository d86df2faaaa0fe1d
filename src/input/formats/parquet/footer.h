/* The footer of a Parquet file: its schema, and where each column of each row group lies.
 *
 *     "PAR1" | row groups, each with one chunk of pages for every column | footer | its size |
 * "PAR1"
 *
 * A large file's footer has tens of megabytes, so it is read one row group at a time. */
#ifndef PDX_INPUT_FORMATS_PARQUET_FOOTER_H
#define PDX_INPUT_FORMATS_PARQUET_FOOTER_H

#include "input/formats/parquet/schema.h"

/* The pages of one column in one row group. */
typedef struct pdx_parquet_chunk {
    uint64_t from;       /* the offset of the first */
    uint64_t entries;    /* their values, nulls included */
    uint64_t size_bytes; /* their size when they are decompressed */
    int64_t codec;       /* the format's number for their compression */
    bool encrypted;      /* if so, the other members mean nothing */
} pdx_parquet_chunk;

typedef struct pdx_parquet_group {
    uint64_t first_row, rows; /* the file's rows are numbered from 0 */
    /* The offsets at which it would begin and end, were all chunks stored in order and without
     * gaps, as they usually are. Unlike the true ones, these are sure to rise and lie in the file.
     */
    uint64_t from, until;
    bool elsewhere; /* its pages lie in another file, which this one only describes */
} pdx_parquet_group;

/* Starts zeroed. */
typedef struct pdx_parquet_footer {
    pdx_parquet_schema schema;
    pdx_parquet_range range; /* of the footer; the pages end where it begins */
    uint64_t groups;         /* how many row groups there are */
    uint64_t first_group_at; /* the offset of the first one's description */
    uint64_t next_group;     /* the number of the first one that has not been read */
    uint64_t next_group_at;  /* the offset of its description */
    pdx_parquet_group group; /* the one that was read last */
    pdx_buffer chunks;       /* a pdx_parquet_chunk for each leaf, in that group */
} pdx_parquet_footer;

/* Whether a file begins like Parquet, encrypted or not, and unlike text. */
bool pdx_is_parquet(pdx_bytes head);

/* Checks both ends of the file, and reads the schema. */
bool pdx_parquet_footer_open(pdx_parquet_footer *footer, pdx_parquet_file *file, pdx_error *err);
void pdx_parquet_footer_close(pdx_parquet_footer *footer, pdx_parquet_file *file);
/* Moves to the next row group that has rows. False at the end, and on failure. */
bool pdx_parquet_footer_next(pdx_parquet_footer *footer, pdx_parquet_file *file, pdx_error *err);
/* Goes back to before the first row group. */
void pdx_parquet_footer_rewind(pdx_parquet_footer *footer);

static inline pdx_parquet_chunk *pdx_parquet_chunk_of(const pdx_parquet_footer *footer,
                                                      uint32_t leaf)
{
    return (pdx_parquet_chunk *)(void *)footer->chunks.data + leaf;
}

#endif
