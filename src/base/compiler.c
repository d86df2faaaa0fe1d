/* Asks the processor at run time which vector instructions it has. */
#include "base/compiler.h"

#include <stdlib.h>
#include <string.h>

bool pdx_cpu_has_avx2(void)
{
    const char *portable = getenv("PAIRDEX_PORTABLE");
    if (portable != NULL && strcmp(portable, "1") == 0)
        return false;
#if PDX_X86
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}
