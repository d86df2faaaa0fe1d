/* Hands a reader its files in order, while idle threads read and decompress the next ones. What the
 * reader sees, errors included, is the same whether or not any thread assists. */
#ifndef PDX_INPUT_PREFETCH_H
#define PDX_INPUT_PREFETCH_H

#include "input/file_walk.h"
#include "input/shard.h"
#include "input/stream/input.h"

typedef struct pdx_prefetch pdx_prefetch;

/* Only the files that belong to `shard` are read ahead. `options` outlives the result. */
pdx_prefetch *pdx_prefetch_create(const pdx_reader_options *options, pdx_shard shard,
                                  pdx_error *err);
/* No thread may be assisting, and the reader's input has no layers. */
void pdx_prefetch_free(pdx_prefetch *prefetch);
/* Does one step of the work ahead, from any thread. False if there is none to do just now. */
bool pdx_prefetch_assist(pdx_prefetch *prefetch);

/* The rest is for the reader, one thread at a time. */

/* Moves to the next file of the walk, measured. The reader's input must have no layers. */
bool pdx_prefetch_next(pdx_prefetch *prefetch, pdx_found_file *file, pdx_error *err);
/* Like pdx_input_open for the current file. */
bool pdx_prefetch_open(pdx_prefetch *prefetch, pdx_input *input, pdx_error *err);
/* Like pdx_decompress, for an input that is that file and no more. */
bool pdx_prefetch_decompress(pdx_prefetch *prefetch, pdx_input *input, pdx_error *err);
/* How far into the stored file the decompressed bytes that the reader has taken reach. */
uint64_t pdx_prefetch_offset(const pdx_prefetch *prefetch);

#endif
