/* A log-linear histogram, as in HdrHistogram. A value is rounded down to its ten leading bits, and
 * those bits with the number of bits dropped give its bucket. So each value below 1024 has a bucket
 * of its own, 1024 and 1025 share one, 2048 to 2051 share one, and so on. */
#include "histogram.h"

enum { PER_OCTAVE = 1 << CLI_MANTISSA_BITS };

void cli_histogram_add(cli_histogram *histogram, uint64_t value)
{
    uint64_t shift = (uint64_t)(63 - CLI_MANTISSA_BITS - __builtin_clzll(value | PER_OCTAVE));
    histogram->buckets[shift * PER_OCTAVE + (value >> shift)]++;
    histogram->count++;
    histogram->sum += (double)value;
}

double cli_histogram_mean(const cli_histogram *histogram)
{
    return histogram->count > 0 ? histogram->sum / (double)histogram->count : 0;
}

uint64_t cli_histogram_percentile(const cli_histogram *histogram, unsigned percent)
{
    uint64_t rank = (histogram->count * percent + 99) / 100, bucket = 0;
    for (uint64_t seen = histogram->buckets[0]; seen < rank; seen += histogram->buckets[bucket])
        bucket++;
    uint64_t shift = bucket < PER_OCTAVE ? 0 : bucket / PER_OCTAVE - 1;
    uint64_t lowest = (bucket - shift * PER_OCTAVE) << shift;
    return lowest + (UINT64_C(1) << shift) / 2;
}
