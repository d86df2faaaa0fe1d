/* Runs the real programs as a user would: from bash, in the test's directory, found by PATH. */
#ifndef PDX_TESTS_SHELL_H
#define PDX_TESTS_SHELL_H

#include <string.h>

#include "support/scratch.h"

/* The texts are valid until the next command. */
typedef struct test_run {
    const char *command;
    int status; /* 128 + the signal, if one ended it */
    const char *out, *err;
} test_run;

/* With `set -o pipefail`. The script may call `until_true COMMAND...` to wait for something, and
 * `fails COMMAND...` to demand status 1, where `! COMMAND` would also accept a crash. */
test_run test_shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

void test_expect_status(test_run run, int status);
/* Success, with exactly this on stdout. */
void test_expect_out(test_run run, const char *out);
/* This status, nothing on stdout, and one line on stderr that holds `cause`. */
void test_expect_error(test_run run, int status, const char *cause);
size_t test_occurrences(const char *text, const char *part);

#define test_succeeds(...) test_expect_status(test_shell(__VA_ARGS__), 0)
#define test_prints(out, ...) test_expect_out(test_shell(__VA_ARGS__), out)
#define test_refuses(status, cause, ...) test_expect_error(test_shell(__VA_ARGS__), status, cause)
#define test_holds(text, part) cr_assert(strstr(text, part), "no '%s' in: %s", part, text)

#endif
