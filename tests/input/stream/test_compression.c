/* Compressed files: every format, many members, damage, and the memory cap. */
#include <zlib.h>

#include "base/memory.h"
#include "input/stream/decompress.h"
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

/* A pipe that delivers a few bytes at a time. */
typedef struct trickle {
    pdx_source source;
    pdx_bytes rest;
    size_t step;
} trickle;

static size_t read_trickle(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    (void)err;
    trickle *self = (trickle *)source;
    size_t size = PDX_MIN(PDX_MIN(self->step, capacity), self->rest.size);
    memcpy(out, self->rest.data, size);
    self->rest = pdx_after(self->rest, size);
    return size;
}

/* Appends a member whose header has the optional fields that the bits of `fields` choose. */
static size_t put_gzip(uint8_t *out, size_t room, const char *text, unsigned fields, int level)
{
    gz_header header = {.extra = (fields & 1) != 0 ? (Bytef *)"BC\2\0ab" : NULL,
                        .extra_len = 6,
                        .name = (fields & 2) != 0 ? (Bytef *)"a name of some length" : NULL,
                        .comment = (fields & 4) != 0 ? (Bytef *)"a comment" : NULL,
                        .hcrc = (fields & 8) != 0};
    z_stream stream = {.next_in = (Bytef *)text,
                       .avail_in = (uInt)strlen(text),
                       .next_out = out,
                       .avail_out = (uInt)room};
    cr_assert(deflateInit2(&stream, level, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY) == Z_OK &&
              deflateSetHeader(&stream, &header) == Z_OK &&
              deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
    return room - stream.avail_out;
}

Test(compression, gzip_members_of_every_shape_may_arrive_in_any_pieces)
{
    static uint8_t packed[200000];
    const char *texts[] = {"", "a", test_times("some words, again and again; ", 40)};
    const char *expected = "";
    size_t size = 0;
    for (unsigned i = 0; i < 16 * 3 * 2; i++) {
        size += put_gzip(packed + size, sizeof packed - size, texts[i % 3], i % 16, i < 48 ? 0 : 6);
        expected = test_format("%s%s", expected, texts[i % 3]);
    }
    for (size_t step = 1; step < 100; step += 1 + step / 8) {
        pdx_error err = {0};
        pdx_input input = {.name = "pipe"};
        trickle *pipe = pdx_alloc(sizeof *pipe, &err);
        cr_assert_not_null(pipe);
        *pipe = (trickle){{read_trickle, NULL}, {packed, size}, step};
        test_ok(pdx_input_push(&input, &pipe->source, &err) && pdx_decompress(&input, &err), &err);
        pdx_window_need(pdx_input_top(&input), PDX_WINDOW_BYTES, &err);
        test_ok(!pdx_failed(&err), &err);
        cr_assert(pdx_is(pdx_window_bytes(pdx_input_top(&input)), expected), "step %zu", step);
        pdx_input_free(&input);
    }
}
