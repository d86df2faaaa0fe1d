/* The steps of a build or an addition, which the calls on files and the writer share. */
#ifndef PDX_API_WRITE_H
#define PDX_API_WRITE_H

#include "api/settings.h"

/* One call that changes an index. Starts zeroed, and must not move. */
typedef struct pdx_write_call {
    pdx_error err;                 /* the first failure of any step */
    pairdex_build_options options; /* the caller's, widened to this release's size */
    pdx_duplicates duplicates;     /* the policy that they name, or the command's default */
    pdx_transaction txn;
    pdx_reader_options input; /* what a build or an addition reads */
    char pipe_suffix[20];     /* for `input` */
    uint64_t start_nanos;     /* when the call began */
    bool reused;              /* the index was up to date, so there is nothing to commit */
} pdx_write_call;

/* Takes the index's lock, and checks the options. */
bool pdx_write_prepare(pdx_write_call *run, const char *path, bool adding,
                       const char *const *inputs, size_t input_count,
                       const pairdex_build_options *options, const pairdex_runtime *runtime);
/* Indexes the input, up to the commit. Of the options' strings it reads only those in `input`. */
bool pdx_write_index(pdx_write_call *run);
/* Commits if `ok`, releases all, and hands over the outcome. */
bool pdx_write_end(pdx_write_call *run, bool ok, pairdex_report *report, pairdex_error *error);

#endif
