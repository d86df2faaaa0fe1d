/* Turns an option's value into its place in a list of the values allowed. */
#ifndef PDX_BASE_CHOICE_H
#define PDX_BASE_CHOICE_H

#include <stddef.h>

#include "base/error.h"

/* Finds `name` among `names`, in either case. If it is not there, fails with a usage error that
 * calls it an unknown `what` and lists the names. */
bool pdx_choose_name(const char *what, const char *name, const char *const *names, size_t count,
                     size_t *index, pdx_error *err);

#endif
