/* Gathers documents in a temporary file, in the plain form of text_format.h, each followed by the
 * mark END. The calls are those of text_writer.h. */
#ifndef PDX_INDEX_STORE_PLAIN_TEXT_H
#define PDX_INDEX_STORE_PLAIN_TEXT_H

#include "base/buffer.h"
#include "index/store/text_summary.h"
#include "io/spool.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_plain_text {
    pdx_spool_writer out;
    uint32_t documents;   /* those that have ended */
    uint64_t value_bytes; /* the size of all values */
    /* The rest is about the open document, and belongs to plain_text.c. */
    pdx_temp_dir *temp_dir;
    struct pdx_field_table *fields; /* its fields so far */
    pdx_spool_writer side;          /* its runs that have ended; open once there has been one */
    uint64_t start, run_start;      /* where it starts in `out`, and where its last run does */
    uint64_t runs_start;            /* where its runs start in `side` */
    uint32_t run_field;             /* the last run's field, in `fields` */
    bool scattered;                 /* some field has two runs */
} pdx_plain_text;

bool pdx_plain_text_open(pdx_plain_text *text, pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_plain_text_close(pdx_plain_text *text);
bool pdx_plain_text_value(pdx_plain_text *text, pdx_text_field field, pdx_error *err);
bool pdx_plain_text_append(pdx_plain_text *text, pdx_bytes bytes, pdx_error *err);
bool pdx_plain_text_end_document(pdx_plain_text *text, pdx_error *err);
/* Flushes `out.file`, and frees all else. */
bool pdx_plain_text_seal(pdx_plain_text *text, pdx_error *err);

#endif
