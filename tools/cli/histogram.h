/* Percentiles in flat memory: exact below 1024, and within 0.1% above. */
#ifndef PDX_CLI_HISTOGRAM_H
#define PDX_CLI_HISTOGRAM_H

#include <stdint.h>

enum { CLI_MANTISSA_BITS = 9, CLI_BUCKETS = (65 - CLI_MANTISSA_BITS) << CLI_MANTISSA_BITS };

/* Starts zeroed. */
typedef struct cli_histogram {
    uint64_t count;                /* the number of values added */
    double sum;                    /* their exact sum, for the mean */
    uint64_t buckets[CLI_BUCKETS]; /* how many fell in each bucket */
} cli_histogram;

void cli_histogram_add(cli_histogram *histogram, uint64_t value);
double cli_histogram_mean(const cli_histogram *histogram);
/* The least value that `percent` of the values do not exceed; 0 if there are none. */
uint64_t cli_histogram_percentile(const cli_histogram *histogram, unsigned percent);

#endif
