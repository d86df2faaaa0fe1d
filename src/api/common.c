/* Converts between the public structures and the library's. Each public structure starts with its
 * own size, so that programs built against an older or a newer header keep working. */
#include "api/common.h"

#include "base/budget.h"
#include "base/cpu_quota.h"
#include "base/threads.h"

_Static_assert((int)PAIRDEX_ERROR_CANCELLED == (int)PDX_ERR_CANCELLED &&
                   sizeof((pairdex_error *)0)->message == PDX_MESSAGE_BYTES,
               "the public errors mirror the library's");

const char *pairdex_version(void)
{
    return PAIRDEX_VERSION;
}

/* Finding the quota takes longer than opening a small index, so it is done once in a process. */
unsigned pairdex_default_threads(void)
{
    static _Atomic unsigned known_quota;
    unsigned quota = known_quota;
    if (quota == 0)
        known_quota = quota = pdx_cpu_quota("/proc/self");
    unsigned cores = pdx_cores();
    return PDX_MIN(cores, quota);
}

bool pdx_api_take(void *to, size_t size_bytes, const void *given, pdx_error *err)
{
    memset(to, 0, size_bytes);
    if (given == NULL)
        return true;
    size_t given_bytes = *(const size_t *)given;
    if (given_bytes < sizeof given_bytes)
        return pdx_fail(err, PDX_ERR_USAGE, "a structure's struct_size is not set");
    for (size_t i = size_bytes; i < given_bytes; i++)
        if (((const char *)given)[i] != 0)
            return pdx_fail(err, PDX_ERR_USAGE,
                            "an option needs a newer Pairdex than " PAIRDEX_VERSION);
    memcpy(to, given, PDX_MIN(size_bytes, given_bytes));
    return true;
}

void pdx_api_give(void *to, const void *report, size_t size_bytes)
{
    size_t room = to == NULL ? 0 : PDX_MIN(*(const size_t *)to, size_bytes);
    if (room > sizeof(size_t))
        memcpy((char *)to + sizeof(size_t), (const char *)report + sizeof(size_t),
               room - sizeof(size_t));
}

bool pdx_api_return(const pdx_error *err, pairdex_error *error)
{
    if (error != NULL) {
        error->code = (pairdex_code)err->code;
        error->system_errno = err->system_errno;
        memcpy(error->message, err->message, strlen(err->message) + 1);
    }
    return !pdx_failed(err);
}

bool pdx_api_resources(const pairdex_runtime *given, pdx_resources *resources, pdx_error *err)
{
    pairdex_runtime runtime;
    if (!pdx_api_take(&runtime, sizeof runtime, given, err))
        return false;
    size_t cap_bytes = runtime.memory_bytes != 0 ? runtime.memory_bytes : PDX_DEFAULT_MEMORY;
    unsigned threads = runtime.threads != 0 ? runtime.threads : pairdex_default_threads();
    *resources = (pdx_resources){pdx_budget_usable(cap_bytes),
                                 PDX_MIN(threads, (unsigned)PDX_MAX_THREADS),
                                 runtime.temp_dir,
                                 {runtime.context, runtime.progress, runtime.notice}};
    return cap_bytes >= PDX_LEAST_MEMORY ||
           pdx_fail(err, PDX_ERR_USAGE, "the memory cap must be at least %zuM",
                    PDX_LEAST_MEMORY / PDX_MIB);
}
