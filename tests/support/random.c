/* SplitMix64, a small generator whose whole state is its seed. */
#include "support/random.h"

uint64_t test_random_next(test_random *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

uint32_t test_random_below(test_random *random, uint32_t bound)
{
    return (uint32_t)(test_random_next(random) % bound);
}
