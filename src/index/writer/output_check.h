/* Keeps a command's output files off indexes and off its own inputs. */
#ifndef PDX_INDEX_WRITER_OUTPUT_CHECK_H
#define PDX_INDEX_WRITER_OUTPUT_CHECK_H

#include <stddef.h>

#include "base/error.h"

/* pairdex_check_output gives the contract. */
bool pdx_check_output(const char *path, const char *const *inputs, size_t input_count,
                      pdx_error *err);

#endif
