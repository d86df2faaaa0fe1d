/* Compressed files: every format, many members, damage, and the memory cap. */
#include "base/memory.h"
#include "support/packing.h"
#include "support/random.h"
#include "support/reading.h"

Test(compression, is_told_by_content_and_may_have_many_members)
{
    for (test_packer packer = TEST_GZIP; packer <= TEST_COMPRESS; packer++) {
        pdx_bytes first = test_pack(packer, pdx_string("a\tone\nb\tt"));
        test_expect(test_read_bytes("c.z", first, DEFAULTS), "a|one;b|t;", 0);
        if (packer != TEST_COMPRESS)
            test_expect(test_read_bytes("c.gz",
                                        test_join(first, test_pack(packer, pdx_string("wo\n"))),
                                        DEFAULTS),
                        "a|one;b|two;", 0);
    }
    test_expect(test_documents("c.tsv.gz", "BZh9\tplain\n", DEFAULTS), "BZh9|plain;", 0);
}

Test(compression, a_long_stream_comes_back_whole)
{
    enum { SIZE = 700000 };
    char *text = (char *)test_times("x", SIZE);
    test_random random = {1};
    for (size_t i = 0; i < SIZE; i++) /* a change of alphabet makes compress clear its table */
        text[i] = (char)((i < SIZE / 2 ? 'a' : 'A') + test_random_below(&random, 20));
    for (test_packer packer = TEST_GZIP; packer <= TEST_COMPRESS; packer++)
        test_expect(test_read_bytes("c", test_pack(packer, pdx_string(text)), DEFAULTS),
                    test_format("c|%s;", text), 0);
}

Test(compression, truncation_and_damage_fail_by_name)
{
    for (test_packer packer = TEST_GZIP; packer < TEST_COMPRESS; packer++) {
        pdx_bytes whole = test_pack(packer, pdx_string(test_times("a\tsome words\n", 50)));
        for (size_t size = 10; size < whole.size; size += 3)
            test_expect_failure(test_read_bytes("cut.tsv", (pdx_bytes){whole.data, size}, DEFAULTS),
                                PDX_ERR_INPUT, "cut.tsv: the ");
        test_expect_failure(test_read_bytes("c", test_join(whole, pdx_string("junk")), DEFAULTS),
                            PDX_ERR_INPUT, " data is ");
        if (packer != TEST_ZSTD) /* whose checksum is optional */
            test_expect_failure(test_read_bytes("c", test_flipped(whole, whole.size - 6), DEFAULTS),
                                PDX_ERR_INPUT, "damaged");
    }
}

Test(compression, a_window_beyond_the_budget_is_refused)
{
    test_expect_failure(test_read_bytes("c.xz", test_pack(TEST_XZ, pdx_string("a\tone\n")),
                                        WITH(.memory_bytes = 4 * PDX_MIB)),
                        PDX_ERR_MEMORY, "raise --memory");
}

Test(compression, zstd_may_begin_with_any_skippable_frame_but_need_no_dictionary)
{
    pdx_bytes frame = test_pack(TEST_ZSTD, pdx_string("a\tone\n"));
    test_expect(test_read_bytes("c", test_join(TEST_BYTES("]*M\x18\1\0\0\0x"), frame), DEFAULTS),
                "a|one;", 0);
    test_expect_failure(
        test_read_bytes("c", TEST_BYTES("\x28\xB5\x2F\xFD\x21\7\1\x09\0\0x"), DEFAULTS),
        PDX_ERR_INPUT, "needs a dictionary");
}
