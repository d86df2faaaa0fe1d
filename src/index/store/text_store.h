/* A segment's stored text, open for reading. It knows a document by its *place*, which is that of
 * its name: see name_order.h. Opening reads nothing. The dictionary and the directory become
 * resident when the first document is read. */
#ifndef PDX_INDEX_STORE_TEXT_STORE_H
#define PDX_INDEX_STORE_TEXT_STORE_H

#include "base/observer.h"
#include "index/store/text_summary.h"
#include "io/block_file.h"

/* Threads share it. */
typedef struct pdx_text_store pdx_text_store;

/* `documents` includes the deleted ones. The file outlives the store. */
pdx_text_store *pdx_text_store_open(pdx_block_file *file, const pdx_text_summary *summary,
                                    uint32_t documents, pdx_error *err);
void pdx_text_store_close(pdx_text_store *store);
/* What a store keeps resident once it has been read from. It is 0 for a zeroed summary. */
uint64_t pdx_text_resident_bytes(const pdx_text_summary *summary);

/* For verify: decodes every document, and compares the totals with the summary. Beside what is
 * resident it takes 1 MiB. */
bool pdx_text_store_check(const pdx_text_store *store, const pdx_observer *observer,
                          pdx_error *err);

#endif
