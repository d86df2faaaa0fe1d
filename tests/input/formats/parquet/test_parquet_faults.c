/* What the reader of Parquet cannot read gets an error that names the cause. */
#include <unistd.h>

#include "base/memory.h"
#include "input/formats/parquet/fixture.h"
#include "input/formats/parquet/pages/snappy_stream.h"

Test(parquet_faults, encryption_and_other_codecs_are_named)
{
    test_expect_failure(read_fixture("encrypted", DEFAULTS), PDX_ERR_INPUT, "file is encrypted");
    test_expect(read_fixture("encrypted_column", DEFAULTS), "a|open;", 0);
    test_expect_failure(read_fixture("encrypted_column", WITH(.text_fields = "secret")),
                        PDX_ERR_INPUT, "the column is encrypted");
    test_expect_failure(read_fixture("brotli", DEFAULTS), PDX_ERR_INPUT,
                        "column 'id', byte 4: it is compressed with Brotli");
    test_expect_failure(read_fixture("no_rows", DEFAULTS), PDX_ERR_INPUT, "holds no document");
    test_expect_failure(read_fixture("vector_dense", WITH(.vectors = true)), PDX_ERR_INPUT,
                        "the column 'vector' holds no term weights");
}

Test(parquet_faults, a_pipe_is_refused)
{
    pdx_bytes file = fixture_bytes("ids_pisa.parquet");
    int ends[2];
    cr_assert(pipe(ends) == 0 && write(ends[1], file.data, file.size) == (ssize_t)file.size);
    (void)close(ends[1]);
    test_expect_failure(test_read_path(test_format("/dev/fd/%d", ends[0]), DEFAULTS), PDX_ERR_INPUT,
                        "cannot be read from a pipe");
    (void)close(ends[0]);
}

Test(parquet_faults, a_file_that_is_cut_or_is_no_parquet_is_refused)
{
    pdx_bytes file = fixture_bytes("ids_pisa.parquet");
    for (size_t size = 5; size < file.size; size += size < 16 ? 1 : 17)
        test_expect_failure(test_read_bytes("cut", (pdx_bytes){file.data, size}, DEFAULTS),
                            PDX_ERR_INPUT, "the Parquet file is truncated");
    test_expect_failure(test_documents("a.tsv", "a\tb\n", WITH(.format = PDX_FORMAT_PARQUET)),
                        PDX_ERR_INPUT, "a.tsv: this is not a Parquet file");
    test_expect_failure(
        test_documents("a.parquet", "version https://git-lfs.github.com/spec/v1\n", DEFAULTS),
        PDX_ERR_INPUT, "Git LFS pointer");
}

/* The file is not compressed, so only the CRC can show a change in a value. A page's header has no
 * checksum, but its counts and sizes must agree with the others. */
Test(parquet_faults, damage_to_pages_with_a_crc_never_changes_a_row)
{
    pdx_bytes file = fixture_bytes("matrix_none_v2_dictionary.parquet");
    const char *expected = fixture_text("matrix.txt");
    size_t footer_from = file.size - 8 - pdx_load32(file.data + file.size - 8);
    size_t caught = 0;
    test_show_gaps();
    for (size_t at = 5; at < footer_from; at += 13) {
        test_reading reading = test_read_bytes("a", test_flipped(file, at), DEFAULTS);
        caught += strstr(reading.err.message, "its CRC is wrong") != NULL;
        if (reading.err.code != PDX_ERR_INPUT)
            test_expect(reading, expected, 0);
    }
    cr_assert_gt(caught, footer_from / 13 / 2);
}

Test(parquet_faults, every_allocation_may_fail)
{
    const char *path = fixture_path("matrix_gzip_v2_prefixes.parquet");
    for (uint64_t n = 1;; n++) {
        pdx_memory_fail_nth(n);
        test_reading reading = test_read_path(path, DEFAULTS);
        if (pdx_memory_fail_nth(0) != 0) {
            cr_assert(n > 20 && !pdx_failed(&reading.err));
            break;
        }
        test_expect_failure(reading, PDX_ERR_MEMORY, "out of memory");
    }
}

/* A block that Google's compressor would not write: a literal of 65,536 bytes, and then a copy of
 * four bytes from before the cut. */
Test(parquet_faults, snappy_that_cannot_be_cut_is_a_page_past_the_cap)
{
    pdx_bytes block = test_join(
        test_join(TEST_BYTES("\x84\x80\x04\xF4\xFF\xFF"), pdx_string(test_times("x", 65536))),
        TEST_BYTES("\x01\x04"));
    pdx_error err = {0};
    pdx_input input = {0};
    pdx_parquet_file file = {.input = &input, .column = "text"};
    pdx_parquet_codec codec = {0};
    test_ok(pdx_input_open_loaded(&input, "a", block, &err) &&
                pdx_parquet_codec_choose(&codec, PDX_PARQUET_SNAPPY, &file, &err) &&
                pdx_snappy_stream_push(&input, block.size, &codec, &file, &err) &&
                pdx_window_skip(pdx_input_top(&input), 65536, &err),
            &err);
    cr_assert_eq(pdx_window_peek(pdx_input_top(&input), &err), -1);
    test_expect_part(err.message, "give -S ");
    pdx_input_free(&input);
}
