/* Names the files of a PISA collection. */
#include "exchange/pisa.h"

#include "base/ascii.h"
#include "base/memory.h"

char *pdx_pisa_path(const char *path, pdx_pisa_part part, pdx_error *err)
{
    static const char *const endings[] = {".docs", ".freqs", ".sizes", ".terms", ".documents"};
    size_t size = strlen(path) - (pdx_ends_with(pdx_string(path), ".docs") ? strlen(".docs") : 0);
    return pdx_format(err, "%.*s%s", (int)size, path, endings[part]);
}
