/* The walk over directories, and the reader as a whole. */
#include <stdio.h>
#include <unistd.h>

#include "base/memory.h"
#include "support/packing.h"
#include "support/reading.h"

Test(directories, walks_in_byte_order_past_loops_binaries_and_the_index)
{
    test_make_directory("d");
    test_make_directory("d/a");
    test_make_directory("d/index");
    test_write_text("d/index/manifest", "no");
    test_write_text("d/a/z.txt", "z");
    test_write_text("d/a.txt", "");
    test_write_text("d/package.json", "{\"name\": \"p\"}");
    test_write("d/b.o", "\177ELF\0\0\0", 7);
    cr_assert_eq(symlink("..", test_path("d/a/up")), 0);
    cr_assert_eq(symlink("self", test_path("d/self")), 0);
    const char *index = test_path("d/index");
    test_reading got =
        test_read_path(test_path("d"), WITH(.skipped_paths = &index, .skipped_path_count = 1));
    test_expect(got, "d/a.txt|;d/a/z.txt|z;d/package.json|{\"name\": \"p\"};", 0);
    cr_assert_eq(got.counts.binary_files, 1);
}

Test(directories, a_listing_larger_than_memory_stays_sorted)
{
    enum { FILES = 700 };
    const char *tail = test_times("n", 240);
    char *expected = (char *)test_times(" ", FILES * 250);
    test_make_directory("d");
    for (int i = 0, used = 0; i < FILES; i++) {
        test_write_text(test_format("d/%03d%s", i * 37 % FILES, tail), "x");
        used += sprintf(expected + used, "d/%03d%s|x;", i, tail);
    }
    test_expect(test_read_path(test_path("d"), WITH(.memory_bytes = 2 * PDX_MIB)), expected, 0);
}

Test(directories, the_fingerprint_follows_the_files)
{
    const char *path = test_write_text("c.tsv", "a\tone\n");
    pdx_reader_options options = {.inputs = &path, .input_count = 1};
    uint64_t prints[3];
    for (size_t i = 0; i < 3; i++) {
        pdx_error err = {0};
        bool known = false;
        if (i == 2)
            test_write_text("c.tsv", "a\tother\n");
        test_ok(pdx_inputs_fingerprint(&options, &prints[i], &known, &err) && known, &err);
    }
    cr_assert(prints[0] == prints[1] && prints[1] != prints[2]);
}

Test(reader, survives_the_failure_of_every_allocation)
{
    static const char *const members[] = {
        "a.jsonl", "{\"title\":\"t\",\"content\":\"x\"}",
        "b.html",  "<meta charset=koi8-r>\xC4",
        "c.csv",   "id,text\n1,\xE9",
        "d.trec",  "<DOC><DOCNO>d</DOCNO><DOCHDR>h</DOCHDR>y</DOC>",
        "e.warc",  "WARC/1.0\nWARC-Type: response\nWARC-TREC-ID: e\nContent-Length: 1\n\nz",
        NULL};
    test_make_directory("d");
    pdx_bytes box = test_pack(TEST_GZIP, test_archive(false, members));
    test_write("d/box", box.data, box.size);
    for (uint64_t n = 1;; n++) {
        pdx_memory_fail_nth(n);
        test_reading got = test_read_path(test_path("d"), DEFAULTS);
        if (pdx_memory_fail_nth(0) > 0) {
            test_expect(got, "t|x;d/box/b.html|д;1|é;d|y;e|z;", 0);
            break;
        }
        cr_assert_eq(got.err.code, PDX_ERR_MEMORY, "%d: %s", (int)n, got.err.message);
    }
}
