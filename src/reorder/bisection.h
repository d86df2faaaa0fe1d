/* Finds an order of documents in which similar ones are neighbours. */
#ifndef PDX_REORDER_BISECTION_H
#define PDX_REORDER_BISECTION_H

#include "base/budget.h"
#include "base/observer.h"
#include "reorder/forward.h"

typedef struct pdx_bisection_options {
    pdx_reorder_budget budget;
    unsigned threads;             /* the most to use; fewer if memory is short */
    const pdx_observer *observer; /* hears of the phase "reorder" */
} pdx_bisection_options;

/* The most terms that a forward index may have under this budget. */
uint32_t pdx_bisection_most_terms(const pdx_reorder_budget *budget);
/* Consumes a forward index on disk, and appends its docids to `order`, in 32 bits each and in their
 * new order. That order depends neither on the threads nor on the budget. */
bool pdx_bisect(const pdx_part *whole, const pdx_bisection_options *options, pdx_temp *order,
                pdx_error *err);

#endif
