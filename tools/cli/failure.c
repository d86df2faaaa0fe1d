/* Records the programs' errors, and turns the outcome of a command into a message and a status. */
#include "failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "console.h"
#include "options.h"
#include "process.h"

void cli_error_set(pairdex_error *error, pairdex_code code, int system_errno, const char *format,
                   ...)
{
    if (error->code != PAIRDEX_OK)
        return;
    error->code = code;
    error->system_errno = system_errno;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
    size_t used = strlen(error->message);
    if (system_errno != 0)
        (void)snprintf(error->message + used, sizeof error->message - used, ": %s",
                       strerror(system_errno));
}

int cli_conclude(const pairdex_error *error)
{
    cli_console_clear();
    /* The reader of a pipe has all that it wants. */
    if (error->code == PAIRDEX_OK || error->system_errno == EPIPE)
        return 0;
    if (cli_interrupted() && error->code != PAIRDEX_ERROR_IO) {
        cli_console_error("interrupted; nothing was changed");
        cli_die_of_interruption();
    }
    if (error->message[0] != '\0')
        cli_console_error("%s", error->message);
    return error->code == PAIRDEX_ERROR_USAGE ? CLI_EXIT_USAGE : CLI_EXIT_FAILURE;
}
