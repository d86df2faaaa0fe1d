/* Reads the documents of files, directories, archives and stdin, in every format, compression and
 * encoding, as batches of ids and plain UTF-8 text.
 *
 * pdx_reader_fill is the serial step of a pipeline. A filled batch owns its bytes and needs no
 * further work, so any thread may use it while the reader fills others. */
#ifndef PDX_INPUT_READER_H
#define PDX_INPUT_READER_H

#include "input/batch.h"
#include "input/file_walk.h"
#include "input/options.h"
#include "input/shard.h"

typedef struct pdx_reader_counts {
    uint64_t done_bytes;        /* how much of the inputs is read, as they are stored */
    uint64_t total_bytes;       /* their whole size, or 0 if a pipe makes it unknown */
    uint64_t documents;         /* the documents that are complete in batches */
    uint64_t malformed_records; /* the records that were skipped as malformed */
    uint64_t binary_files;      /* the files and stored pages that were skipped as binary */
    double impact_scale;        /* what weights were multiplied by; 1 if there was none. Never 0. */
} pdx_reader_counts;

typedef struct pdx_reader pdx_reader;

/* A reader holds at most four file descriptors, and two more for each further thread. */
pdx_reader *pdx_reader_open(const pdx_reader_options *options, pdx_error *err);
void pdx_reader_close(pdx_reader *reader);
/* Puts at least one piece in the batch, or sets *done. All batches of a reader have one size.
 * Inputs that yield no document are an error, unless they are read in shards. */
bool pdx_reader_fill(pdx_reader *reader, pdx_batch *batch, bool *done, pdx_error *err);
/* Lets an idle thread read or decompress a little of what pdx_reader_fill will need. Any number may
 * do so, also while that runs. Returns false if there is nothing to do just now. */
bool pdx_reader_assist(pdx_reader *reader);
/* It may not be called while another thread is in pdx_reader_fill. */
pdx_reader_counts pdx_reader_count(const pdx_reader *reader);

#endif
