/* Fuzzes the index reader. An input's first byte picks a fixture, and each three after it put one
 * byte at one place of its files. The checksums are then repaired, so that the damage reaches the
 * decoders: the manifest, code tables, the grammar with its cycles and depths, pages, names and
 * positions. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "index/check/verify_segment.h"
#include "index/segment/index.h"
#include "pairdex.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes);

enum { BLOCK_BYTES = 512, MOST_FILES = 8 };

typedef struct fixture {
    glob_t files;            /* the paths of one index in tests/compat */
    size_t ends[MOST_FILES]; /* where each file ends in `bytes` */
    size_t size_bytes;       /* of all files together */
    uint8_t bytes[1 << 16];  /* the files' contents, one after another */
} fixture;

static char directory[] = "/tmp/pairdex-fuzz-XXXXXX";

static void load(fixture *into, unsigned number)
{
    static const char *const patterns[] = {
        TEST_SOURCE_DIR "/compat/v1/repair/*", TEST_SOURCE_DIR "/compat/v1/repair-fixed/*",
        TEST_SOURCE_DIR "/compat/v1/vbyte/*", TEST_SOURCE_DIR "/compat/v1/rice/*"};
    if (glob(patterns[number], 0, NULL, &into->files) != 0 || into->files.gl_pathc > MOST_FILES)
        abort();
    for (size_t i = 0; i < into->files.gl_pathc; i++) {
        FILE *in = fopen(into->files.gl_pathv[i], "r");
        into->size_bytes +=
            fread(into->bytes + into->size_bytes, 1, sizeof into->bytes - into->size_bytes, in);
        into->ends[i] = into->size_bytes;
        (void)fclose(in);
    }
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

static void search(unsigned choice)
{
    static const char *const texts[] = {"cubic even -w3*", "\"red fox\" OR \"echo echo\" OR rare",
                                        "w* all echo"};
    static const char *const ways[] = {"auto",    "auto",   "merge", "skip",
                                       "svs-exp", "lookup", "by",    "auto"};
    const pairdex_open_options opening = {sizeof opening, true};
    const pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 1};
    uint64_t sum = 0;
    pairdex_sink sink = {sizeof sink, &sum, .match = take_match};
    pairdex_search_options options = {sizeof options, .intersect = ways[choice % 8],
                                      .top = choice & 8 ? 5 : 0, .io = "pread"};
    pairdex_index *index = pairdex_open(directory, &opening, &runtime, NULL);
    for (size_t i = 0; index != NULL && i < PDX_COUNT_OF(texts); i++)
        (void)pairdex_search_one(index, &options, texts[i], &sink, NULL);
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
            (void)pdx_segment_verify(&index.segments.at[i], NULL, &err);
    pdx_index_close(&index);
}

static void remove_directory(void)
{
    (void)rmdir(directory);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    static fixture fixtures[4];
    static uint8_t bytes[sizeof fixtures->bytes];
    if (fixtures->size_bytes == 0) {
        if (mkdtemp(directory) == NULL || atexit(remove_directory) != 0)
            abort();
        for (unsigned i = 0; i < PDX_COUNT_OF(fixtures); i++)
            load(&fixtures[i], i);
    }
    if (size_bytes == 0)
        return 0;
    const fixture *source = &fixtures[data[0] % 4];
    memcpy(bytes, source->bytes, source->size_bytes);
    for (size_t at = 1; at + 3 <= size_bytes; at += 3)
        bytes[(size_t)(data[at] << 8 | data[at + 1]) % source->size_bytes] = data[at + 2];
    store(source, bytes);
    if (data[0] >= 192)
        scan();
    else
        search(data[0] / 4);
    store(source, NULL);
    return 0;
}
