/* Lists written to a file and opened again. */
#ifndef PDX_TESTS_CODEC_STORED_H
#define PDX_TESTS_CODEC_STORED_H

#include "codec/cursor/cursor.h"
#include "codec/layout/list_writer.h"
#include "io/fetch.h"
#include "support/lists.h"
#include "support/scratch.h"

typedef struct stored {
    pdx_list_ref *refs;
    size_t count;
    pdx_list_summary summary;
    uint64_t digest;
    pdx_block_file *file;
    pdx_lists *lists;
    pdx_fetch fetch;
    pdx_cursor *cursor;
    pdx_error err;
} stored;

/* Fills in the options' documents, temporary directory and, if 0, memory. */
void stored_open(stored *self, const test_lists *all, pdx_list_writer_options options,
                 uint32_t block_bytes);
/* Closes the cursor before, and starts the fetch's counts anew. */
pdx_cursor *stored_cursor(stored *self, size_t list, pdx_cursor_options options);
/* The size of symbols and dictionary under `repair-fixed`. */
uint64_t stored_fixed_bits(const stored *self);
/* Asserts that no cursor failed. */
void stored_close(stored *self);

#endif
