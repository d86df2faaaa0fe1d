/* The library's only allocator. Large blocks are mapped, so they cost nothing until touched and
 * leave the resident set when freed; that lets each phase of a build reuse the whole budget. */
#ifndef PDX_BASE_MEMORY_H
#define PDX_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define PDX_KIB ((size_t)1 << 10)
#define PDX_MIB ((size_t)1 << 20)
#define PDX_HUGE_PAGE_BYTES (2 * PDX_MIB)

/* Zeroed and 16-byte aligned. A size of 0 is valid. */
void *pdx_alloc(size_t size_bytes, pdx_error *err);
void *pdx_alloc_array(size_t count, size_t item_bytes, pdx_error *err);
/* Zeroed and aligned to 4096 bytes, for direct I/O. Not for pdx_resize. */
void *pdx_alloc_pages(size_t size_bytes, pdx_error *err);
/* Like pdx_alloc, on huge pages where the system has them: for tables probed at random. The
 * block becomes resident 2 MiB at a time. */
void *pdx_alloc_table(size_t size_bytes, pdx_error *err);
/* Added bytes are undefined. On failure the old block stays valid. `block` may be NULL. */
void *pdx_resize(void *block, size_t size_bytes, pdx_error *err);
char *pdx_strdup(const char *text, pdx_error *err);
char *pdx_format(pdx_error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));
void pdx_free(void *block);

/* The most memory that the process has had resident, in bytes. */
size_t pdx_memory_peak_rss(void);

/* For tests: the blocks now allocated, and failure of the Nth allocation from now (0: none).
 * pdx_memory_fail_nth returns what was left of the previous countdown. */
size_t pdx_memory_live_blocks(void);
uint64_t pdx_memory_fail_nth(uint64_t n);

#endif
