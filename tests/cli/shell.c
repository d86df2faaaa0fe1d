#include "shell.h"

#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* The captured output lies in dot files, which `ls` leaves out. */
static const char prelude[] =
    "cd \"$1\" && exec </dev/null >.out 2>.err && PATH=\"$2:$PATH\" && set -o pipefail\n"
    "until_true() { for _ in {1..2000}; do \"$@\" && return; sleep 0.01; done; exit 99; }\n"
    "fails() { \"$@\"; (($? == 1)); }\n"
    "eval \"$3\"; exit";

static int run_bash(const char *command)
{
    const char *programs = getenv("PAIRDEX_TEST_PROGRAM_DIR");
    programs = programs != NULL ? programs : TEST_PROGRAM_DIR;
    const char *const words[] = {"timeout", "-k5",      "180",    "bash",  "-c", prelude,
                                 "bash",    test_dir(), programs, command, NULL};
    posix_spawnattr_t attributes;
    sigset_t every;
    pid_t child = 0;
    int status = 0;
    sigfillset(&every);
    cr_assert_eq(posix_spawnattr_init(&attributes), 0);
    cr_assert_eq(posix_spawnattr_setsigdefault(&attributes, &every), 0);
    cr_assert_eq(posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF), 0);
    cr_assert_eq(posix_spawnp(&child, words[0], NULL, &attributes, (char *const *)words, environ),
                 0);
    cr_assert_eq(posix_spawnattr_destroy(&attributes), 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

test_run test_shell(const char *format, ...)
{
    static char command[4096], *out, *err;
    va_list values;
    va_start(values, format);
    int size = vsnprintf(command, sizeof command, format, values);
    va_end(values);
    cr_assert_lt(size, (int)sizeof command);
    int status = run_bash(command);
    free(out);
    free(err);
    out = test_read(test_path(".out"), NULL);
    err = test_read(test_path(".err"), NULL);
    return (test_run){command, status, out, err};
}

void test_expect_status(test_run run, int status)
{
    cr_assert_eq(run.status, status, "%s\nended with %d, not %d\nstdout: %.600s\nstderr: %.2000s",
                 run.command, run.status, status, run.out, run.err);
}

void test_expect_out(test_run run, const char *out)
{
    test_expect_status(run, 0);
    cr_assert(strcmp(run.out, out) == 0, "%s\nprinted:\n%.2000s\nnot:\n%.2000s\nstderr: %.600s",
              run.command, run.out, out, run.err);
}

void test_expect_error(test_run run, int status, const char *cause)
{
    test_expect_status(run, status);
    cr_assert_str_empty(run.out, "%s\nprinted: %.600s", run.command, run.out);
    cr_assert(test_occurrences(run.err, "\n") == 1 && strstr(run.err, cause) != NULL,
              "%s\nshould say '%s' in one line, but said: %s", run.command, cause, run.err);
}

size_t test_occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text += strlen(part))
        count++;
    return count;
}
