/* Sets up the process's signals, and keeps track of a request to stop. */
#include "process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <time.h>
#include <unistd.h>

/* timeout(1) and job control send one request to a process and again to its group, so a signal
 * within this time of the first does not count as a second one. */
enum { ECHO_MILLIS = 100 };

static atomic_int caught; /* the first signal caught, or 0 */
static atomic_int_fast64_t caught_at_millis;

void cli_prepare_process(void)
{
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    /* A closed one gets /dev/null, opened the wrong way round so that using it still fails. */
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0)
            (void)open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static void raise_unhandled(int number)
{
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void on_signal(int number)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    int_fast64_t millis = now.tv_sec * 1000 + now.tv_nsec / 1000000, first = 0;
    if (atomic_compare_exchange_strong(&caught_at_millis, &first, millis))
        caught = number;
    else if (millis - first > ECHO_MILLIS)
        raise_unhandled(number);
}

void cli_catch_interruptions(void)
{
    struct sigaction action = {.sa_handler = on_signal}, hangup;
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    /* nohup(1) has asked for SIGHUP to be ignored. */
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        (void)sigaction(SIGHUP, &action, NULL);
}

bool cli_interrupted(void)
{
    return caught != 0;
}

void cli_die_of_interruption(void)
{
    raise_unhandled(caught);
    _exit(128 + caught);
}
