/* The rounding is exact. The spreading is in single precision, and each of its steps has a
 * statement of its own so that no two are fused. */
#include "query/rank/best/spread.h"

#include <math.h>

double pdx_spread_next(pdx_spread *spread, double score)
{
    float rounded = (float)(round(score * 1e4) / 1e4);
    if ((float)spread->previous - rounded > 1e-4F)
        spread->tied = 0;
    float offset = 1e-6F * (float)spread->tied++;
    float result = rounded - offset;
    spread->previous = result;
    /* Java prints a half as the next digit away from zero, where C prints the even one. */
    return round((double)result * 1e6) / 1e6;
}
