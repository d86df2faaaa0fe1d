/* The forward index that graph bisection works on: for each document, the numbers of its terms.
 *
 * A document is a *record* of 32-bit values. On disk, records fill *pages* of a fixed size, so that
 * threads can read a part's pages independently:
 *
 *     record   | docid | n | n term numbers, in any order |
 *     page     | the part's records before it | its own records | record | record | ... | unused |
 */
#ifndef PDX_REORDER_FORWARD_H
#define PDX_REORDER_FORWARD_H

#include "io/temp.h"

enum {
    PDX_RECORD_MAX_TERMS = 16000, /* any further terms of a document have no say in its place */
    PDX_RECORD_HEAD = 2,          /* the values of a record before its terms */
    PDX_PAGE_VALUES = 1 << 16,
    PDX_PAGE_RECORDS = PDX_PAGE_VALUES / PDX_RECORD_HEAD, /* more than a page can have */
};

typedef struct pdx_record {
    uint32_t doc;     /* its docid in the given order */
    uint32_t count;   /* how many terms follow */
    uint32_t terms[]; /* numbered within the part that the record is in */
} pdx_record;

/* Some documents that will be neighbours. They are on disk if `file` is set, and else in memory. */
typedef struct pdx_part {
    uint32_t documents;
    uint32_t terms;       /* every term number in its records is below this */
    pdx_temp *file;       /* holds its pages */
    uint64_t from, until; /* their range in that file; the last page may be short */
    uint32_t *values;     /* the memory that its records lie in, among those of other parts */
    uint32_t *starts;     /* where each of its records begins in `values`, in the part's order */
} pdx_part;

static inline pdx_record *pdx_part_record(const pdx_part *part, size_t index)
{
    return (pdx_record *)(part->values + part->starts[index]);
}

static inline uint64_t pdx_part_pages(const pdx_part *part)
{
    return ((part->until - part->from) / sizeof(uint32_t) + PDX_PAGE_VALUES - 1) / PDX_PAGE_VALUES;
}

/* Reads a page of a part on disk into `page`, whose `values` and `starts` have room for it.
 * *first receives the number of the part's records before it. */
bool pdx_part_read_page(const pdx_part *part, uint64_t number, pdx_part *page, uint32_t *first,
                        pdx_error *err);
/* Brings a part into memory, and gives its disk space back. The caller frees `values` and `starts`,
 * even on failure. */
bool pdx_part_load(pdx_part *part, pdx_error *err);

/* Appends a part to a file that nobody else appends to meanwhile. */
typedef struct pdx_part_writer {
    pdx_part part;  /* what has been written */
    uint32_t *page; /* the page in hand */
    size_t used;    /* its values so far */
} pdx_part_writer;

bool pdx_part_writer_open(pdx_part_writer *writer, pdx_temp *file, uint32_t terms, pdx_error *err);
bool pdx_part_writer_add(pdx_part_writer *writer, const pdx_record *record, pdx_error *err);
/* Completes `part`, unless `err` already holds a failure, and frees the page in any case. */
bool pdx_part_writer_close(pdx_part_writer *writer, pdx_error *err);

#endif
