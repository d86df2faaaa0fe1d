/* The programs' own errors take the library's form, and the first one sticks. */
#ifndef PDX_CLI_FAILURE_H
#define PDX_CLI_FAILURE_H

#include "pairdex.h"

/* Unless `system_errno` is 0, the system's text for it ends the message. */
void cli_error_set(pairdex_error *error, pairdex_code code, int system_errno, const char *format,
                   ...) __attribute__((format(printf, 4, 5), cold));

static inline bool cli_false(void)
{
    return false;
}

/* Each records an error and yields false. Macros, so that static analysis sees the value. */
#define cli_fail(error, code, ...) (cli_error_set(error, code, 0, __VA_ARGS__), cli_false())
#define cli_fail_usage(error, ...) cli_fail(error, PAIRDEX_ERROR_USAGE, __VA_ARGS__)
#define cli_fail_errno(error, number, ...)                                                         \
    (cli_error_set(error, PAIRDEX_ERROR_IO, number, __VA_ARGS__), cli_false())

/* Prints the error, if it has and deserves a message, and returns the exit status. After an
 * interruption it does not return: the process ends by the signal that it caught. */
int cli_conclude(const pairdex_error *error);

#endif
