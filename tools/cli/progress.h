/* Turns the library's progress calls into lines such as
 * "parse  412 MiB of 1.21 GiB (33%)  301 MiB/s  2.7 s left". */
#ifndef PDX_CLI_PROGRESS_H
#define PDX_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

enum { CLI_PROGRESS_BYTES = 160, CLI_PHASES = 16 };

typedef struct cli_phase {
    char name[32];        /* as the library calls it; empty in an unused entry */
    double start_seconds; /* when its current run was first reported */
    uint64_t start_bytes; /* the bytes done at that time */
    uint64_t last_bytes;  /* the bytes done at the latest report; fewer mean that it began again */
} cli_phase;

/* Starts zeroed. Phases may overlap, and a phase may run many times. */
typedef struct cli_progress {
    cli_phase phases[CLI_PHASES]; /* in order of appearance; further ones share the last */
} cli_progress;

/* Returns whether this is the first call for the phase. */
bool cli_progress_describe(cli_progress *progress, const char *name, uint64_t done_bytes,
                           uint64_t total_bytes, double now_seconds, char text[CLI_PROGRESS_BYTES]);

#endif
