/* Each step is in single precision, and in a statement of its own so that no two are fused. */
#include "query/rank/spread.h"

#include <math.h>

double pdx_spread_next(pdx_spread *spread, double score)
{
    float scaled = (float)score * 1e4F;
    float rounded = (float)floor((double)scaled + 0.5) / 1e4F;
    if ((float)spread->previous - rounded > 1e-4F)
        spread->tied = 0;
    float offset = 1e-6F * (float)spread->tied++;
    float result = rounded - offset;
    spread->previous = result;
    /* Java prints a half as the next digit away from zero, where C prints the even one. */
    return round((double)result * 1e6) / 1e6;
}
