/* The command get. */
#ifndef PDX_CLI_GET_H
#define PDX_CLI_GET_H

#include "options.h"

bool cli_get(const cli_args *args, pairdex_error *error);

#endif
