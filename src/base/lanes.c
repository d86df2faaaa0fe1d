/* The table behind pdx_lanes_find_ones. */
#include "base/lanes.h"

#if PDX_X86
uint8_t pdx_places_of_ones[256][8];

__attribute__((constructor)) static void list_places(void)
{
    for (unsigned byte = 0; byte < 256; byte++)
        for (unsigned bit = 0, ones = 0; bit < 8; bit++)
            if (byte >> bit & 1)
                pdx_places_of_ones[byte][ones++] = (uint8_t)(bit + 1);
}
#endif
