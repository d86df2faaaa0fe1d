/* The command analyze. */
#ifndef PDX_CLI_ANALYZE_H
#define PDX_CLI_ANALYZE_H

#include "options.h"

bool cli_analyze(const cli_args *args, pairdex_error *error);

#endif
