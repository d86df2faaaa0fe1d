/* Shards, read in order, must give the documents of the whole input. */
#include <stdio.h>

#include "support/packing.h"
#include "support/random.h"
#include "support/reading.h"

typedef struct layout {
    const char *name, *header, *before_id, *before_text, *after_text;
    pdx_input_format format;
    bool divides;
} layout;

static const layout layouts[] = {
    {"c.tsv", "id\ttext\n", "", "\t", "\r\n", PDX_FORMAT_AUTO, true},
    {"c.lines", "", "", " ", "\n", PDX_FORMAT_LINES, true},
    {"c.plaintext", "", "", " ", "\n\n", PDX_FORMAT_AUTO, true},
    {"c.jsonl", "\xEF\xBB\xBF", "{\"id\":\"", "\",\"text\":\"", "\"}\n", PDX_FORMAT_AUTO, true},
    {"c.trec", "", "<DOC>\n<DOCNO>", "</DOCNO>\n", "\n</DOC>\n", PDX_FORMAT_AUTO, true},
    {"c.csv", "id,text\n", "", ",\"\n", "\"\n", PDX_FORMAT_AUTO, false},
    {"c.json", "", "{\n\"id\":\"", "\",\n\"text\":\"", "\"\n}\n", PDX_FORMAT_AUTO, false},
};

enum { RECORDS = 60 };

static const char *write_collection(const layout *kind, const char *name, test_random *random)
{
    const char *content = kind->header;
    for (int i = 0; i < RECORDS; i++)
        content = test_format("%s%sd%d%s%s%s", content, kind->before_id, i, kind->before_text,
                              test_times("w ", test_random_below(random, 9)), kind->after_text);
    return test_write_text(name, content);
}

/* Returns the most documents that a shard got. */
static uint64_t check_shards(const char *path, pdx_input_format format, unsigned shards)
{
    const char *whole = test_format("%s", test_read_path(path, WITH(.format = format)).records);
    uint64_t most = 0;
    for (unsigned i = 0; i < shards; i++) {
        test_reading got =
            test_read_path(path, WITH(.format = format, .shard = i, .shards = shards));
        size_t size = strlen(got.records);
        test_expect(got, test_format("%.*s", (int)size, whole), 0);
        whole += size;
        most = PDX_MAX(most, got.counts.documents);
    }
    cr_assert_str_empty(whole);
    return most;
}

Test(shards, one_file_in_order_is_the_whole)
{
    test_random random = {7};
    for (size_t i = 0; i < PDX_COUNT_OF(layouts); i++) {
        const char *path =
            test_format("%s", write_collection(&layouts[i], layouts[i].name, &random));
        for (unsigned shards = 3; shards < 100; shards = 2 * shards + 1) {
            uint64_t most = check_shards(path, layouts[i].format, shards);
            cr_assert(layouts[i].divides ? most < RECORDS / 2 : most == RECORDS, "%s", path);
        }
    }
}

Test(shards, a_mixed_directory_in_order_is_the_whole)
{
    test_random random = {8};
    test_make_directory("d");
    for (size_t i = 0; i < PDX_COUNT_OF(layouts); i++)
        write_collection(&layouts[i], test_format("d/%s", layouts[i].name), &random);
    pdx_bytes packed = test_pack(TEST_GZIP, pdx_string(test_times("z\tx\n", 9)));
    test_write("d/b.tsv.gz", packed.data, packed.size);
    test_write_text("d/a-empty", "");
    test_write_text("d/z-empty", "");
    for (unsigned shards = 2; shards < 20; shards += 3)
        cr_assert_lt(check_shards(test_path("d"), PDX_FORMAT_AUTO, shards), 5 * RECORDS);
}

static uint64_t fingerprint(unsigned shard)
{
    const char *path = test_path("d");
    pdx_error err = {0};
    uint64_t print = 0;
    bool known = false;
    test_ok(pdx_inputs_fingerprint(
                &WITH(.inputs = &path, .input_count = 1, .shard = shard, .shards = 2), &print,
                &known, &err) &&
                known,
            &err);
    return print;
}

Test(shards, depend_only_on_what_they_read)
{
    pdx_bytes packed = test_pack(TEST_GZIP, pdx_string("a\tone\n"));
    pdx_bytes damaged = test_join(packed, pdx_string("junk"));
    test_make_directory("d");
    test_write("d/a.tsv.gz", packed.data, packed.size);
    test_write("d/b.gz", damaged.data, damaged.size);
    test_expect(test_read_path(test_path("d"), WITH(.shards = 2)), "a|one;", 0);
    uint64_t before[] = {fingerprint(0), fingerprint(1)};
    test_write("d/b.gz", packed.data, packed.size);
    cr_assert(fingerprint(0) == before[0] && fingerprint(1) != before[1]);

    test_write_text("d/a.tsv.gz", test_times("a\tnot compressed\n", 50));
    before[0] = fingerprint(0);
    test_write("d/b.gz", damaged.data, damaged.size);
    cr_assert_neq(fingerprint(0), before[0], "the cut has moved");
}

Test(shards, a_pipe_cannot_be_divided)
{
    test_expect_failure(test_read_path("-", WITH(.shards = 2)), PDX_ERR_USAGE,
                        "--shard needs files");
}
