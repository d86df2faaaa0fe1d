/* Reads query files and lists of ids, from a file or from stdin ("-"), with the decompression and
 * the encodings of documents. A line that arrives on a pipe is handed over at once. */
#ifndef PDX_INPUT_QUERIES_QUERY_FILE_H
#define PDX_INPUT_QUERIES_QUERY_FILE_H

#include "base/observer.h"
#include "base/span.h"
#include "input/queries/query_formats.h"

/* Zero is each member's default. All that it points to outlives the file. */
typedef struct pdx_query_file_options {
    const char *path;        /* of the file, or "-" for stdin */
    pdx_query_format format; /* AUTO to detect it */
    const char *encoding;    /* an iconv name, or NULL to detect it */
    const char *fields;      /* of topics or JSON, separated by commas, such as "title,desc" */
    bool strict;             /* a malformed record fails the read instead of being skipped */
    size_t memory_bytes;     /* the most a decompressor may take; the rest needs under 3 MiB */
    const pdx_observer *observer;
    /* The fields of the index, separated by commas, or NULL. One before a colon is no id. */
    const char *index_fields;
    bool vectors;     /* a JSON record's vector is its query; otherwise that key is not read */
    bool blank_lines; /* with PDX_QUERIES_BARE, a blank line is a query with empty text */
} pdx_query_file_options;

typedef struct pdx_query_weight {
    pdx_bytes term; /* valid UTF-8, not empty; it may occur again, and the weights then add up */
    double weight;  /* finite, and above 0 */
} pdx_query_weight;

/* Valid until the next call on its file. */
typedef struct pdx_query_text {
    pdx_bytes id;   /* `data` is NULL at the end of the file */
    pdx_bytes text; /* valid UTF-8, possibly empty, with 64 readable bytes after it */
    bool literal;   /* it holds no operators, as in TREC topics */
    /* Unless it is NULL, the query is these terms, of which there may be none. */
    const pdx_query_weight *vector;
    size_t vector_size;
} pdx_query_text;

typedef struct pdx_query_file pdx_query_file;

/* Opens the file without reading from it, so this never waits for a pipe. */
pdx_query_file *pdx_query_file_open(const pdx_query_file_options *options, pdx_error *err);
void pdx_query_file_close(pdx_query_file *file);
/* Reads the next query. Malformed records before it are reported and skipped.
 *
 * A query past the limit does not end the file. It is handed over
 * with its id and with PDX_MAX_QUERY_BYTES + 1 spaces, for its batch to report. A record past
 * another limit is skipped, and the read fails in place of the end of the file. */
bool pdx_query_file_next(pdx_query_file *file, pdx_query_text *query, pdx_error *err);
/* False if pdx_query_file_next might wait for a pipe or a terminal: the time to finish and print
 * the queries in flight. */
bool pdx_query_file_ready(pdx_query_file *file);

/* A list of document names: one on each line, trimmed of spaces. Blank lines are skipped. */
typedef struct pdx_id_file pdx_id_file;

/* `encoding` may be NULL. */
pdx_id_file *pdx_id_file_open(const char *path, const char *encoding, size_t memory_bytes,
                              const pdx_observer *observer, pdx_error *err);
void pdx_id_file_close(pdx_id_file *file);
/* Valid until the next call. At the end, id->data is NULL. */
bool pdx_id_file_next(pdx_id_file *file, pdx_bytes *id, pdx_error *err);

#endif
