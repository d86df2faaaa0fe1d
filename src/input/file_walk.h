/* Visits the files of a reader's inputs: the inputs in the order given, and the files below a
 * directory in byte order of their paths. It follows links, but not into a directory it is in. */
#ifndef PDX_INPUT_FILE_WALK_H
#define PDX_INPUT_FILE_WALK_H

#include <sys/stat.h>

#include "input/reader.h"
#include "input/stream/record_text.h"

/* Starts zeroed but for `options`. It holds one descriptor, and two during a call. */
typedef struct pdx_file_walk {
    const pdx_reader_options *options;
    size_t next_input;
    pdx_buffer levels;
    pdx_buffer path;
    pdx_spill spill;
} pdx_file_walk;

typedef struct pdx_found_file {
    const char *path; /* NULL at the end; valid until the next call */
    bool named;       /* it is an input itself */
    bool regular;     /* if not, it is stdin or a pipe, and the rest is zero */
    uint64_t size_bytes;
    struct timespec modified;
} pdx_found_file;

bool pdx_file_walk_next(pdx_file_walk *walk, pdx_found_file *file, pdx_error *err);
void pdx_file_walk_close(pdx_file_walk *walk);

typedef struct pdx_survey {
    uint64_t total_bytes;

    bool complete; /* all are regular files */
} pdx_survey;

/* Walks all the inputs without reading them. */
bool pdx_inputs_survey(const pdx_reader_options *options, pdx_survey *survey, pdx_error *err);

#endif
