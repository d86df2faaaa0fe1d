/* Where `pairdex query` may write. */
#ifndef PDX_CLI_DESTINATIONS_H
#define PDX_CLI_DESTINATIONS_H

#include "options.h"
#include "output.h"

/* Whether the path of an output means stdout. NULL does. */
bool cli_is_stdout(const char *path);
/* Fails, touching nothing, if the answers or the --io-stats rows would land on a file of an index,
 * on the queries or on each other. `queries` is their path, "-" for stdin, or NULL. */
bool cli_check_destinations(const cli_args *args, const char *queries, pairdex_error *error);
/* With --io-stats, points *io_stats at `results` if both go to stdout, or else opens `file` for it,
 * and writes the header. */
bool cli_open_io_stats(const cli_args *args, cli_output *results, cli_output *file,
                       cli_output **io_stats, pairdex_error *error);
/* `io_stats` may be NULL or `results`. A write that failed replaces the cancellation that it caused
 * in `error`. Returns whether all was written. */
bool cli_close_outputs(cli_output *results, cli_output *io_stats, pairdex_error *error);

#endif
