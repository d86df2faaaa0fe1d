/* Where `pairdex query` may write. */
#ifndef PDX_CLI_DESTINATIONS_H
#define PDX_CLI_DESTINATIONS_H

#include "options.h"

/* Whether the path of an output means stdout. NULL does. */
bool cli_is_stdout(const char *path);
/* Fails, touching nothing, if the answers or the --io-stats rows would land on a file of an index,
 * on the queries or on each other. `queries` is their path, "-" for stdin, or NULL. */
bool cli_check_destinations(const cli_args *args, const char *queries, pairdex_error *error);

#endif
