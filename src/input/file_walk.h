/* Visits the files of a reader's inputs: the inputs in the order given, and the files below a
 * directory in byte order of their paths. It follows links, but not into a directory it is in. What
 * the options exclude is passed over, and an excluded directory is not opened. */
#ifndef PDX_INPUT_FILE_WALK_H
#define PDX_INPUT_FILE_WALK_H

#include <sys/stat.h>

#include "input/options.h"
#include "input/stream/record_text.h"

/* Starts zeroed but for `options`. It holds at most one descriptor, and two during a call. */
typedef struct pdx_file_walk {
    const pdx_reader_options *options; /* names the inputs, and the directories to leave out */
    size_t next_input;                 /* the index of the first input that is not yet begun */
    pdx_buffer levels;                 /* the directories that the walk is in, outermost first */
    pdx_buffer path;                   /* the path of the current entry, with a NUL after it */
    pdx_spill spill;                   /* holds the listings that are too large for memory */
} pdx_file_walk;

typedef struct pdx_found_file {
    const char *path;  /* NULL at the end of the walk; valid until the next call */
    bool named;        /* the user named this file, and not a directory that holds it */
    size_t root_bytes; /* how much of the path is the input that led to it */
    bool regular;      /* if not, it is stdin or a pipe */
    /* These are zero until pdx_file_measure has filled them in, and stay so for a pipe. */
    uint64_t size_bytes;
    struct timespec modified;
} pdx_found_file;

/* Finds the next file. Inside a directory, all but regular files are passed over. */
bool pdx_file_walk_next(pdx_file_walk *walk, pdx_found_file *file, pdx_error *err);
/* Asks for a file's size and time, which costs a system call that the walk does without. Returns
 * false without an error for a link in a directory that leads nowhere, or a file gone from one. */
bool pdx_file_measure(pdx_found_file *file, pdx_error *err);
void pdx_file_walk_close(pdx_file_walk *walk);

typedef struct pdx_survey {
    uint64_t total_bytes; /* the sum of the sizes of the regular files */
    bool complete;        /* all inputs are regular files or directories, so that sum is all */
} pdx_survey;

/* Walks all the inputs without reading them. */
bool pdx_inputs_survey(const pdx_reader_options *options, pdx_survey *survey, pdx_error *err);
/* Fails unless every input exists and may be read. It reads nothing. */
bool pdx_inputs_check(const char *const *inputs, size_t input_count, pdx_error *err);

#endif
