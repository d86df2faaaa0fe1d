/* Runs a command several times, and reports what the kernel charged it.
 *
 * usage: stopwatch REPORT RUNS COMMAND...
 *
 * No further run starts after PATIENCE_SECONDS. REPORT gets the seconds of the fastest run, that
 * run's processor seconds and bytes read from devices, and the largest peak RSS in bytes. time(1)
 * reads the same counters, but its clock ticks only every 10 ms. */
#include "common.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 8 };

static double run(char **command, struct rusage *usage)
{
    pid_t child;
    int status;
    double start = now_seconds();
    int problem = posix_spawnp(&child, command[0], NULL, NULL, command, environ);
    if (problem != 0)
        die(command[0], strerror(problem));
    if (wait4(child, &status, 0, usage) < 0)
        die("wait4", strerror(errno));
    if (WIFSIGNALED(status))
        die(command[0], strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) != 0)
        exit(WEXITSTATUS(status));
    return now_seconds() - start;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

int main(int argc, char **argv)
{
    if (argc < 4)
        die("usage", "stopwatch REPORT RUNS COMMAND...");
    double best = INFINITY;
    struct rusage of_best = {0};
    long rss_kib = 0;
    double deadline = now_seconds() + PATIENCE_SECONDS;
    for (long left = strtol(argv[2], NULL, 10); left > 0 && now_seconds() < deadline; left--) {
        struct rusage usage;
        double seconds = run(argv + 3, &usage);
        if (seconds < best) {
            best = seconds;
            of_best = usage;
        }
        if (usage.ru_maxrss > rss_kib)
            rss_kib = usage.ru_maxrss;
    }
    FILE *report = fopen(argv[1], "w");
    if (!report)
        die(argv[1], strerror(errno));
    (void)fprintf(report, "%.6f %.6f %ld %ld\n", best,
                  seconds_of(of_best.ru_utime) + seconds_of(of_best.ru_stime),
                  of_best.ru_inblock * 512, rss_kib * 1024);
    if (fclose(report) != 0)
        die(argv[1], strerror(errno));
    return 0;
}
