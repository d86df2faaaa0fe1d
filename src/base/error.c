/* Formats error messages into the caller's pdx_error. Nothing here allocates, so running out of
 * memory can be reported like any other failure. */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void pdx_error_set(pdx_error *err, pdx_code code, int system_errno, const char *format, ...)
{
    if (pdx_failed(err))
        return;
    err->code = code;
    err->system_errno = system_errno;
    va_list args;
    va_start(args, format);
    (void)vsnprintf(err->message, sizeof err->message, format, args);
    va_end(args);
    if (system_errno != 0) {
        char text[128];
        size_t used = strlen(err->message);
        (void)snprintf(err->message + used, sizeof err->message - used, ": %s",
                       strerror_r(system_errno, text, sizeof text));
    }
    /* File names and ids may hold control characters; the message stays one line. */
    for (char *c = err->message; *c != '\0'; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
}

void pdx_error_adopt(pdx_error *to, const pdx_error *from)
{
    if (!pdx_failed(to) && pdx_failed(from))
        *to = *from;
}
