/* Sorted runs on disk. A run is a sequence of records in the order of their terms, and a record
 * holds some postings of one term. Many runs share one temporary file for their records, and one
 * for their positions. A term may have several records in a row, so merging runs only copies
 * records. run.c has the layout. */
#ifndef PDX_EXTSORT_RUN_H
#define PDX_EXTSORT_RUN_H

#include "io/spool.h"
#include "postings/postings.h"

enum { PDX_LEAST_RUN_BUFFER_BYTES = 512 }; /* any head fits */

typedef struct pdx_run_files {
    pdx_temp *records;
    pdx_temp *positions; /* NULL unless there are positions */
} pdx_run_files;

typedef struct pdx_run {
    pdx_run_files files;
    uint64_t records_from, records_until;     /* its byte range in the file of records */
    uint64_t positions_from, positions_until; /* its byte range in the file of positions */
} pdx_run;

/* The head of a record. */
typedef struct pdx_record {
    pdx_bytes term;                      /* 8 bytes after it are readable */
    uint32_t first_doc;                  /* the docid of its first posting */
    uint64_t list_bytes, position_bytes; /* the sizes of its list and of its positions */
} pdx_record;

/* Only one may be open on the files. */
typedef struct pdx_run_writer {
    pdx_spool_writer records, positions;
    pdx_run run; /* where the run starts */
    /* Of the last record written, against which the next head is coded. */
    uint32_t first_doc;
    size_t term_size;
    uint8_t term[PDX_MAX_TERM_BYTES + 8];
} pdx_run_writer;

/* Close it even if this fails. */
bool pdx_run_writer_open(pdx_run_writer *out, const pdx_run_files *files, size_t buffer_bytes,
                         pdx_error *err);
/* The caller then writes the list to `records` and the positions to `positions`. */
bool pdx_run_put_head(pdx_run_writer *out, const pdx_record *record, pdx_error *err);
bool pdx_run_writer_finish(pdx_run_writer *out, pdx_run *run, pdx_error *err);
void pdx_run_writer_close(pdx_run_writer *out);

/* Reads a run once, giving its disk space back. Closing a zeroed one is harmless. */
typedef struct pdx_run_reader {
    pdx_record record; /* the head last read; `term.data` is NULL at the end */
    pdx_spool_reader records, positions;
    uint8_t term[PDX_MAX_TERM_BYTES + 16]; /* the bytes of `record.term` */
} pdx_run_reader;

/* It must not move while open. Close it even if this fails. */
bool pdx_run_reader_open(pdx_run_reader *in, const pdx_run *run, size_t buffer_bytes,
                         pdx_error *err);
/* Reads the next head, once the list before it is read. Positions may be read later. */
bool pdx_run_next(pdx_run_reader *in, pdx_error *err);
void pdx_run_reader_close(pdx_run_reader *in);

#endif
