/* The files that make_fixtures.py has written with pyarrow. The results last as long as the test.
 */
#ifndef PDX_TESTS_INPUT_PARQUET_FIXTURE_H
#define PDX_TESTS_INPUT_PARQUET_FIXTURE_H

#include <stdlib.h>

#include "support/packing.h"
#include "support/reading.h"

static inline const char *fixture_path(const char *name)
{
    return test_format("%s/input/formats/parquet/fixtures/%s", TEST_SOURCE_DIR, name);
}

static inline pdx_bytes fixture_bytes(const char *name)
{
    size_t size = 0;
    char *content = test_read(fixture_path(name), &size);
    pdx_bytes kept = test_join((pdx_bytes){(const uint8_t *)content, size}, TEST_BYTES("\0"));
    free(content);
    return (pdx_bytes){kept.data, size};
}

static inline const char *fixture_text(const char *name)
{
    return (const char *)fixture_bytes(name).data;
}

/* Reads NAME.parquet. */
static inline test_reading read_fixture(const char *name, pdx_reader_options options)
{
    return test_read_path(fixture_path(test_format("%s.parquet", name)), options);
}

/* Copies NAME.parquet into the test's directory. */
static inline const char *copy_fixture(const char *name, const char *to)
{
    pdx_bytes content = fixture_bytes(test_format("%s.parquet", name));
    return test_write(to, content.data, content.size);
}

#endif
