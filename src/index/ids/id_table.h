/* A segment's id table, which finds the documents that have an id. One block of the table gives the
 * only name that can equal the id, and one block of the names says whether it does. Opening reads
 * nothing; 8 bytes for each block become resident at the first search. */
#ifndef PDX_INDEX_IDS_ID_TABLE_H
#define PDX_INDEX_IDS_ID_TABLE_H

#include "base/observer.h"
#include "index/docnames/docnames.h"
#include "index/docnames/name_order.h"
#include "index/ids/id_summary.h"

/* Threads share it. */
typedef struct pdx_id_table pdx_id_table;

/* `documents` includes the deleted ones. The file outlives the table. */
pdx_id_table *pdx_id_table_open(pdx_block_file *file, const pdx_id_summary *summary,
                                uint32_t documents, pdx_error *err);
void pdx_id_table_close(pdx_id_table *table);

/* Returns whether to go on to further documents with the id. It may also fail. */
typedef bool pdx_id_hit_fn(void *context, pdx_id_hit hit, pdx_error *err);

typedef struct pdx_id_search {
    const pdx_id_table *table;
    const pdx_docnames *names; /* those of the same segment */
    const uint64_t *deleted;   /* a bit for each docid that is to be passed over, or NULL */
    pdx_fetch *fetch;          /* counts all blocks as PDX_BLOCK_NAME; none stays pinned */
} pdx_id_search;

/* Visits the documents that have exactly this id, the last in input order first. Returns false only
 * on failure. */
bool pdx_id_table_find(const pdx_id_search *search, pdx_bytes id, pdx_id_hit_fn *visit,
                       void *context, pdx_error *err);

/* For verify: fails unless the table agrees with the names and their order. It reads each once,
 * and ignores `deleted`. */
bool pdx_id_table_check(const pdx_id_search *search, pdx_name_order *order,
                        const pdx_observer *observer, pdx_error *err);

#endif
