/* Turns inverted lists into a forward index, in bounded memory. The caller goes through the lists
 * twice: _count for all their postings, then _plan, then _add for the same postings, and _finish.
 */
#ifndef PDX_REORDER_TRANSPOSE_H
#define PDX_REORDER_TRANSPOSE_H

#include "base/budget.h"
#include "base/observer.h"
#include "reorder/forward.h"

typedef struct pdx_transposer pdx_transposer;

/* It holds two bytes for each document, and what the budget gives it. */
pdx_transposer *pdx_transposer_create(uint32_t documents, const pdx_reorder_budget *budget,
                                      pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_transposer_free(pdx_transposer *self);

void pdx_transposer_count(pdx_transposer *self, const uint32_t *docs, size_t count);
bool pdx_transposer_plan(pdx_transposer *self, pdx_error *err);
/* Terms are numbered from 0 on. The docids of one call increase. */
bool pdx_transposer_add(pdx_transposer *self, uint32_t term, const uint32_t *docs, size_t count,
                        pdx_error *err);
/* Appends the records of all documents to `file`, in the order of their docids. */
bool pdx_transposer_finish(pdx_transposer *self, pdx_temp *file, const pdx_observer *observer,
                           pdx_part *whole, pdx_error *err);

#endif
