/* Looks a name up in a short list, and words the error if it is missing. */
#include "base/choice.h"

#include <stdio.h>

#include "base/ascii.h"

bool pdx_choose_name(const char *what, const char *name, const char *const *names, size_t count,
                     size_t *index, pdx_error *err)
{
    char known[256] = "";
    for (*index = 0; *index < count; ++*index) {
        if (pdx_is(pdx_string(name), names[*index]))
            return true;
        size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", used > 0 ? ", " : "",
                       names[*index]);
    }
    return pdx_fail(err, PDX_ERR_USAGE, "unknown %s '%s' (known: %s)", what, name, known);
}
