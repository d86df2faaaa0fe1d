/* Formats sizes, counts and durations for messages. */
#include "units.h"

#include <stdio.h>
#include <time.h>

static const char *three_digits(char text[CLI_FIGURE_BYTES], double value, const char *unit)
{
    int decimals = value < 9.995 ? 2 : value < 99.95 ? 1 : 0;
    (void)snprintf(text, CLI_FIGURE_BYTES, "%.*f %s", decimals, value, unit);
    return text;
}

const char *cli_format_bytes(char text[CLI_FIGURE_BYTES], uint64_t bytes)
{
    static const char *const units[] = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    if (bytes < 1024) {
        (void)snprintf(text, CLI_FIGURE_BYTES, "%u B", (unsigned)bytes);
        return text;
    }
    unsigned unit = 0;
    while (unit < 5 && bytes >> (10 * unit + 20) != 0)
        unit++;
    return three_digits(text, (double)bytes / (double)(UINT64_C(1024) << 10 * unit), units[unit]);
}

const char *cli_format_count(char text[CLI_FIGURE_BYTES], uint64_t count)
{
    char *start = text + CLI_FIGURE_BYTES - 1;
    *start = '\0';
    for (unsigned digits = 0; digits == 0 || count > 0; digits++, count /= 10) {
        if (digits > 0 && digits % 3 == 0)
            *--start = ',';
        *--start = (char)('0' + count % 10);
    }
    return start;
}

const char *cli_format_duration(char text[CLI_FIGURE_BYTES], double seconds)
{
    if (seconds < 1e-3)
        return three_digits(text, seconds * 1e6, "us");
    if (seconds < 1)
        return three_digits(text, seconds * 1e3, "ms");
    if (seconds < 120)
        return three_digits(text, seconds, "s");
    return seconds < 7200 ? three_digits(text, seconds / 60, "min")
                          : three_digits(text, seconds / 3600, "h");
}

double cli_now_seconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
