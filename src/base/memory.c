/* Small blocks come from malloc and large ones from mmap, since malloc may keep freed memory
 * resident and so break the cap. A header before each block says which it was:
 *
 *     | padding for alignment | header | the caller's bytes |
 *     |<--------- lead_bytes --------->| */
#include "base/memory.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/compiler.h"

enum { PAGE_BYTES = 4096 };

/* AddressSanitizer only guards what comes from malloc, but is slow to clear the largest blocks. */
#define MAP_FROM_BYTES (PDX_ADDRESS_SANITIZER ? 2 * PDX_MIB : 64 * PDX_KIB)

/* Lies just before the caller's bytes. */
typedef struct header {
    size_t size_bytes;   /* what the caller asked for */
    uint32_t lead_bytes; /* from the start of the underlying block to the caller's bytes */
    uint32_t mapped;     /* 1 if the block came from mmap, 0 if from malloc */
} header;

static atomic_size_t live_blocks;
static atomic_uint_fast64_t fail_countdown;

/* False for an absurd size, and for the allocation that a test has chosen to fail. */
static bool may_allocate(size_t size_bytes)
{
    uint_fast64_t left = atomic_load_explicit(&fail_countdown, memory_order_relaxed);
    while (left != 0 && !atomic_compare_exchange_weak(&fail_countdown, &left, left - 1))
        continue;
    return left != 1 && size_bytes < SIZE_MAX / 2;
}

static void *refuse(size_t size_bytes, pdx_error *err)
{
    pdx_error_set(err, PDX_ERR_MEMORY, 0, "out of memory: cannot allocate %zu bytes", size_bytes);
    return NULL;
}

static char *map(size_t size_bytes)
{
    void *start = mmap(NULL, size_bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

/* The kernel backs only ranges aligned to 2 MiB with huge pages. The mapping is placed so that such
 * a range starts right after its first page, which holds the header. */
static char *map_huge(size_t size_bytes)
{
    size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    size_bytes = (size_bytes + page_bytes - 1) / page_bytes * page_bytes;
    char *wide = map(size_bytes + PDX_HUGE_PAGE_BYTES);
    if (wide == NULL)
        return NULL;
    size_t spare_bytes = -((uintptr_t)wide + page_bytes) % PDX_HUGE_PAGE_BYTES;
    char *start = wide + spare_bytes;
    if (spare_bytes > 0)
        (void)munmap(wide, spare_bytes);
    (void)munmap(start + size_bytes, PDX_HUGE_PAGE_BYTES - spare_bytes);
    (void)madvise(start, size_bytes, MADV_HUGEPAGE);
    return start;
}

static void *obtain(size_t total_bytes, size_t lead_bytes, bool mapped, bool huge)
{
    void *start = NULL;
    if (mapped)
        return huge ? map_huge(total_bytes) : map(total_bytes);
    if (lead_bytes == sizeof(header))
        return calloc(1, total_bytes);
    if (posix_memalign(&start, lead_bytes, total_bytes) != 0)
        return NULL;
    return memset(start, 0, total_bytes);
}

static void *allocate(size_t size_bytes, uint32_t lead_bytes, bool huge, pdx_error *err)
{
    bool mapped = size_bytes >= MAP_FROM_BYTES;
    char *start =
        may_allocate(size_bytes) ? obtain(size_bytes + lead_bytes, lead_bytes, mapped, huge) : NULL;
    if (start == NULL)
        return refuse(size_bytes, err);
    header *head = (header *)(start + lead_bytes) - 1;
    *head = (header){size_bytes, lead_bytes, mapped};
    atomic_fetch_add_explicit(&live_blocks, 1, memory_order_relaxed);
    return head + 1;
}

void *pdx_alloc(size_t size_bytes, pdx_error *err)
{
    return allocate(size_bytes, sizeof(header), false, err);
}

void *pdx_alloc_array(size_t count, size_t item_bytes, pdx_error *err)
{
    size_t size_bytes = 0;
    if (__builtin_mul_overflow(count, item_bytes, &size_bytes))
        return refuse(SIZE_MAX, err);
    return pdx_alloc(size_bytes, err);
}

void *pdx_alloc_pages(size_t size_bytes, pdx_error *err)
{
    return allocate(size_bytes, PAGE_BYTES, false, err);
}

void *pdx_alloc_table(size_t size_bytes, pdx_error *err)
{
    return allocate(size_bytes, PAGE_BYTES, size_bytes >= PDX_HUGE_PAGE_BYTES, err);
}

static void *remap(header *head, size_t size_bytes, pdx_error *err)
{
    header *moved = MAP_FAILED;
    if (may_allocate(size_bytes))
        moved = mremap(head, head->size_bytes + sizeof *head, size_bytes + sizeof *head,
                       MREMAP_MAYMOVE);
    if (moved == MAP_FAILED)
        return refuse(size_bytes, err);
    moved->size_bytes = size_bytes;
    return moved + 1;
}

void *pdx_resize(void *block, size_t size_bytes, pdx_error *err)
{
    if (block == NULL)
        return pdx_alloc(size_bytes, err);
    header *head = (header *)block - 1;
    /* ThreadSanitizer does not see mremap, and takes a reuse of the old address for a race. */
    if (head->mapped && head->lead_bytes == sizeof *head && !PDX_THREAD_SANITIZER)
        return remap(head, size_bytes, err);
    void *fresh = pdx_alloc(size_bytes, err);
    if (fresh != NULL) {
        memcpy(fresh, block, PDX_MIN(size_bytes, head->size_bytes));
        pdx_free(block);
    }
    return fresh;
}

char *pdx_strdup(const char *text, pdx_error *err)
{
    return pdx_format(err, "%s", text);
}

char *pdx_format(pdx_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = vsnprintf(NULL, 0, format, args);
    va_end(args);
    char *text = length < 0 ? refuse(SIZE_MAX, err) : pdx_alloc((size_t)length + 1, err);
    if (text != NULL) {
        va_start(args, format);
        (void)vsnprintf(text, (size_t)length + 1, format, args);
        va_end(args);
    }
    return text;
}

void pdx_free(void *block)
{
    if (block == NULL)
        return;
    const header *head = (header *)block - 1;
    char *start = (char *)block - head->lead_bytes;
    atomic_fetch_sub_explicit(&live_blocks, 1, memory_order_relaxed);
    if (head->mapped)
        (void)munmap(start, head->size_bytes + head->lead_bytes);
    else
        free(start);
}

/* The kernel's VmHWM starts afresh at exec. ru_maxrss does not, so it may be the peak of whatever
 * started the program, and serves only where /proc is missing. */
size_t pdx_memory_peak_rss(void)
{
    static const char key[] = "VmHWM:";
    char line[256];
    size_t peak_kib = 0;
    FILE *status = fopen("/proc/self/status", "re");
    while (status != NULL && peak_kib == 0 && fgets(line, sizeof line, status) != NULL)
        if (strncmp(line, key, sizeof key - 1) == 0)
            peak_kib = strtoul(line + sizeof key - 1, NULL, 10);
    if (status != NULL)
        (void)fclose(status);
    struct rusage usage;
    if (peak_kib == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
        peak_kib = (size_t)usage.ru_maxrss;
    return peak_kib * PDX_KIB;
}

size_t pdx_memory_live_blocks(void)
{
    return atomic_load(&live_blocks);
}

uint64_t pdx_memory_fail_nth(uint64_t n)
{
    return atomic_exchange(&fail_countdown, n);
}
