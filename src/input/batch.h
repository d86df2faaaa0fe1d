/* The filling side of a batch. */
#ifndef PDX_INPUT_BATCH_H
#define PDX_INPUT_BATCH_H

#include "input/reader.h"
#include "input/stream/window.h"

void pdx_batch_clear(pdx_batch *batch);
/* Adds as much of a document as fits, as valid UTF-8, and returns whether that was all. If not,
 * the batch is full, and the next one takes what is left in `text`. */
bool pdx_batch_add(pdx_batch *batch, pdx_bytes id, pdx_window *text, bool *repaired,
                   pdx_error *err);

#endif
