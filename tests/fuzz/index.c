/* Fuzzes the index reader. An input's first byte picks a fixture, and each three after it put one
 * byte at one place of its files. The checksums are then repaired, so that the damage reaches the
 * decoders: the manifest, code tables, the grammar with its cycles and depths, pages, names,
 * positions, the lengths of fields, stored text and id tables.
 *
 * Four fixtures are the indexes of tests/compat, and two more are built at the start. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fuzz/fuzzing.h"
#include "index/check/verify_segment.h"
#include "index/segment/index.h"
#include "pairdex.h"

enum { BLOCK_BYTES = 512, MOST_FILES = 8, RELEASED = 4, FIXTURES = 6 };

typedef struct fixture {
    glob_t files;            /* the paths of one index */
    size_t ends[MOST_FILES]; /* where each file ends in `bytes` */
    size_t size_bytes;       /* of all files together */
    uint8_t bytes[1 << 16];  /* the files' contents, one after another */
} fixture;

static char directory[] = "/tmp/pairdex-fuzz-XXXXXX";

static void load(fixture *into, const char *index)
{
    char pattern[4096];
    (void)snprintf(pattern, sizeof pattern, "%s/*", index);
    if (glob(pattern, 0, NULL, &into->files) != 0 || into->files.gl_pathc > MOST_FILES)
        abort();
    for (size_t i = 0; i < into->files.gl_pathc; i++) {
        FILE *in = fopen(into->files.gl_pathv[i], "r");
        into->size_bytes +=
            fread(into->bytes + into->size_bytes, 1, sizeof into->bytes - into->size_bytes, in);
        into->ends[i] = into->size_bytes;
        (void)fclose(in);
    }
}

/* Documents of 20 kinds in no order, so that reordering pays. Some are near copies. */
static const char *documents(unsigned from, unsigned until)
{
    static char lines[1 << 17];
    char *at = lines;
    for (unsigned n = from; n < until; n++) {
        unsigned kind = n * n * n % 1009 % 20;
        at += sprintf(at,
                      "{\"id\":\"d%u\",\"url\":\"u/%u\",\"vector\":{\"all\":%u,\"w%u\":2},"
                      "\"title\":[\"all\",\"red fox\"],\"text\":\"echo echo w%u",
                      n, n, n % 9 + 1, kind, n % 7);
        for (unsigned word = n % 3; word < 24; word++)
            at += sprintf(at, " k%uw%u", kind, word);
        at += sprintf(at, "\"}\n");
    }
    return file_of(pdx_string(lines));
}

/* Builds two segments with deletions, takes their files, and removes them. */
static void make(fixture *into, pairdex_build_options options)
{
    const pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 1};
    const char *input = documents(0, 300);
    options.block_bytes = BLOCK_BYTES;
    require(pairdex_build(directory, &input, 1, &options, &runtime, NULL, NULL));
    input = documents(295, 305);
    require(pairdex_add(directory, &input, 1, NULL, &runtime, NULL, NULL));
    load(into, directory);
    for (size_t i = 0; i < into->files.gl_pathc; i++)
        require(unlink(into->files.gl_pathv[i]) == 0);
}

static void repair(uint8_t *bytes, size_t size_bytes, bool manifest)
{
    size_t payload = (manifest ? size_bytes : BLOCK_BYTES) - PDX_CHECKSUM_BYTES;
    for (size_t block = 0; block * (payload + PDX_CHECKSUM_BYTES) < size_bytes; block++) {
        uint8_t *at = bytes + block * BLOCK_BYTES;
        pdx_store64(at + payload, pdx_block_checksum(at, payload, block));
    }
}

/* Writes the fixture's files with these contents and valid checksums. With NULL `bytes` it removes
 * the files. */
static void store(const fixture *source, uint8_t *bytes)
{
    for (size_t i = 0, from = 0; i < source->files.gl_pathc; from = source->ends[i++]) {
        char path[128];
        const char *name = strrchr(source->files.gl_pathv[i], '/') + 1;
        (void)snprintf(path, sizeof path, "%s/%s", directory, name);
        if (bytes == NULL) {
            (void)unlink(path);
            continue;
        }
        repair(bytes + from, source->ends[i] - from, strcmp(name, PDX_MANIFEST_NAME) == 0);
        FILE *out = fopen(path, "w");
        if (out == NULL || fwrite(bytes + from, source->ends[i] - from, 1, out) != 1 ||
            fclose(out) != 0)
            abort();
    }
}

static bool take_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    *(uint64_t *)context += XXH3_64bits(match->id.data, match->id.size);
    return true;
}

static bool take_part(void *context, pairdex_text id, const pairdex_field_part *part)
{
    (void)context;
    (void)id;
    require_utf8((pdx_bytes){(const uint8_t *)part->text.data, part->text.size}, 0, SIZE_MAX);
    return true;
}

/* With `stored` it also asks for snippets and documents. */
static void search(unsigned choice, bool stored)
{
    static const pairdex_text ids[] = {{"d0", 2}, {"d150", 4}, {"d297", 4}, {"x", 1}};
    static const char *const texts[] = {"cubic even -w3*", "\"red fox\" OR \"echo echo\" OR rare",
                                        "w* all echo"};
    static const char *const ways[] = {"auto",    "auto",   "merge", "skip",
                                       "svs-exp", "lookup", "by",    "auto"};
    const pairdex_open_options opening = {sizeof opening, true};
    const pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 1};
    uint64_t sum = 0;
    pairdex_sink sink = {sizeof sink, &sum, .match = take_match};
    pairdex_search_options options = {sizeof options, .intersect = ways[choice % 8],
                                      .top = choice & 8 ? 5 : 0, .io = "pread",
                                      .snippets = stored && (choice & 8)};
    pairdex_index *index = pairdex_open(directory, &opening, &runtime, NULL);
    for (size_t i = 0; index != NULL && i < PDX_COUNT_OF(texts); i++)
        (void)pairdex_search_one(index, &options, texts[i], &sink, NULL);
    pairdex_document_sink parts = {sizeof parts, .part = take_part};
    if (index != NULL && stored)
        (void)pairdex_get(index, ids, PDX_COUNT_OF(ids), NULL, &parts, NULL);
    pairdex_close(index);
}

/* Decodes every segment whole. pairdex_verify cannot do it, since it stops when a file no longer
 * matches the digest in its name. */
static void scan(void)
{
    pdx_index index;
    pdx_error err = {0};
    if (pdx_index_open(&index, directory, PDX_OPEN_ALL | PDX_OPEN_SCAN,
                       (pdx_share){1 << 24, 2.0 / 3}, &err))
        for (size_t i = 0; i < index.segments.count && !pdx_failed(&err); i++)
            (void)pdx_segment_verify(&index.segments.at[i], &index.manifest.fields, NULL, &err);
    pdx_index_close(&index);
}

static void remove_directory(void)
{
    (void)rmdir(directory);
}

static void prepare(fixture fixtures[FIXTURES])
{
    static const char *const released[RELEASED] = {
        TEST_SOURCE_DIR "/compat/v1/repair", TEST_SOURCE_DIR "/compat/v1/repair-fixed",
        TEST_SOURCE_DIR "/compat/v1/vbyte", TEST_SOURCE_DIR "/compat/v1/rice"};
    const size_t size = sizeof(pairdex_build_options);
    require(mkdtemp(directory) != NULL && atexit(remove_directory) == 0);
    for (unsigned i = 0; i < RELEASED; i++)
        load(&fixtures[i], released[i]);
    make(&fixtures[RELEASED],
         (pairdex_build_options){size, .positions = true, .reorder = true, .fields = "title,text",
                                 .store_fields = "url"});
    make(&fixtures[RELEASED + 1], (pairdex_build_options){size, .store = true, .impacts = true});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static fixture fixtures[FIXTURES];
    static uint8_t bytes[sizeof fixtures->bytes];
    if (fixtures->size_bytes == 0)
        prepare(fixtures);
    if (size == 0)
        return 0;
    unsigned number = data[0] % 8 < RELEASED ? data[0] % 8U : RELEASED + (data[0] % 8 == 7);
    const fixture *source = &fixtures[number];
    memcpy(bytes, source->bytes, source->size_bytes);
    for (size_t at = 1; at + 3 <= size; at += 3)
        bytes[(size_t)(data[at] << 8 | data[at + 1]) % source->size_bytes] = data[at + 2];
    store(source, bytes);
    if (data[0] >= 192)
        scan();
    else
        search(data[0] / 8, number >= RELEASED);
    store(source, NULL);
    return 0;
}
