/* Computes the share done, the rate and the time left of each phase, and words them as one line. */
#include "progress.h"

#include <stdio.h>
#include <string.h>

#include "units.h"

/* A rate over less time than this is noise. */
static const double SETTLING_SECONDS = 0.05;

static cli_phase *find_phase(cli_progress *progress, const char *name)
{
    cli_phase *phase = progress->phases;
    while (phase < progress->phases + CLI_PHASES - 1 && phase->name[0] != '\0' &&
           strncmp(phase->name, name, sizeof phase->name - 1) != 0)
        phase++;
    return phase;
}

bool cli_progress_describe(cli_progress *progress, const char *name, uint64_t done_bytes,
                           uint64_t total_bytes, double now_seconds, char text[CLI_PROGRESS_BYTES])
{
    cli_phase *phase = find_phase(progress, name);
    bool first = phase->name[0] == '\0';
    if (first || done_bytes < phase->last_bytes) {
        *phase = (cli_phase){.start_seconds = now_seconds, .start_bytes = done_bytes};
        (void)snprintf(phase->name, sizeof phase->name, "%s", name);
    }
    phase->last_bytes = done_bytes;

    char share[48] = "", rate[32] = "", left[32] = "";
    bool bounded = total_bytes > 0 && done_bytes <= total_bytes;
    if (bounded)
        (void)snprintf(share, sizeof share, " of %s (%d%%)", CLI_BYTES(total_bytes),
                       (int)(100 * (double)done_bytes / (double)total_bytes));
    double seconds = now_seconds - phase->start_seconds;
    if (seconds >= SETTLING_SECONDS && done_bytes > phase->start_bytes) {
        double speed = (double)(done_bytes - phase->start_bytes) / seconds;
        (void)snprintf(rate, sizeof rate, "  %s/s", CLI_BYTES((uint64_t)speed));
        if (bounded)
            (void)snprintf(left, sizeof left, "  %s left",
                           CLI_DURATION((double)(total_bytes - done_bytes) / speed));
    }
    (void)snprintf(text, CLI_PROGRESS_BYTES, "%.24s  %s%s%s%s", name, CLI_BYTES(done_bytes), share,
                   rate, left);
    return first;
}
