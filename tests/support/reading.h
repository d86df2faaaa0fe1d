/* Reads documents or queries into one string, for tests to compare. */
#ifndef PDX_TESTS_INPUT_READING_H
#define PDX_TESTS_INPUT_READING_H

#include "base/ascii.h"
#include "input/queries/query_file.h"
#include "input/reader.h"
#include "support/scratch.h"

/* Valid until the next reading. Paths in it are relative to test_dir(). */
typedef struct test_reading {
    /* "id|text;" for each record, with the text trimmed and its white space made single spaces */
    const char *records;
    /* If pieces have spans, "id|" and then "name=[text]" for each value as it would be stored, and
     * ";". A field's number follows its name unless it is 0, and * if it is not indexed. A vector
     * is "vector=[term:weight term:weight ]". For queries, "id|" and the entries of a vector. */
    const char *values;
    const char *notices; /* one a line */
    pdx_reader_counts counts;
    pdx_error err;
} test_reading;

/* It supplies the temporary directory, the observer, and memory unless that is given. With
 * options.threads above 1, the further threads assist the reader. */
test_reading test_read_inputs(pdx_reader_options options);
test_reading test_read_path(const char *path, pdx_reader_options options);
/* These write the file first. */
test_reading test_read_bytes(const char *name, pdx_bytes content, pdx_reader_options options);
test_reading test_documents(const char *name, const char *content, pdx_reader_options options);
test_reading test_queries(const char *name, const char *content, pdx_query_file_options options);
test_reading test_read_queries(pdx_query_file_options options);

/* For the rest of the test, a gap between two values reads as " / " and not as a space. */
void test_show_gaps(void);

/* Asserts that the reading succeeded with these records, after skipping so many. */
void test_expect(test_reading reading, const char *expected, uint64_t malformed);
/* The same for its `values`. */
void test_expect_values(test_reading reading, const char *expected, uint64_t malformed);
/* Asserts that the reading failed, with a message that holds `part`. */
void test_expect_failure(test_reading reading, pdx_code code, const char *part);
void test_expect_part(const char *text, const char *part);

/* These strings last as long as the test. */
const char *test_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *test_times(const char *text, size_t count);
const char *test_write_text(const char *name, const char *content);
void test_make_directory(const char *name);

/* A string literal, which may hold NULs. */
#define TEST_BYTES(text) ((pdx_bytes){(const uint8_t *)(text), sizeof(text) - 1})
#define DEFAULTS ((pdx_reader_options){0})
#define WITH(...) ((pdx_reader_options){__VA_ARGS__})

#endif
