/* Compresses and archives the inputs of tests. The results last as long as the test. */
#ifndef PDX_TESTS_INPUT_PACKING_H
#define PDX_TESTS_INPUT_PACKING_H

#include "postings/postings.h"

typedef enum test_packer { TEST_GZIP, TEST_ZSTD, TEST_XZ, TEST_BZIP2, TEST_COMPRESS } test_packer;

pdx_bytes test_pack(test_packer packer, pdx_bytes content);
/* `members` is a name, its content, and so on, and ends with NULL. The content "=>NAME" makes a
 * hard link. */
pdx_bytes test_archive(bool zip, const char *const *members);
pdx_bytes test_join(pdx_bytes a, pdx_bytes b);

/* A copy with one bit of one byte inverted. */
pdx_bytes test_flipped(pdx_bytes content, size_t at);

#endif
