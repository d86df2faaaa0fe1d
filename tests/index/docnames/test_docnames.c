/* Names of many styles, written and read back in every way, against the same names in memory.
 * Loops test with `if`, since an assertion costs a system call. tests/compat reads format 1. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "index/docnames/docnames.h"
#include "index/docnames/docnames_writer.h"
#include "support/random.h"
#include "support/scratch.h"

typedef enum style {
    COUNTER,
    PADDED,   /* shard-07-00042.txt */
    OFFSETS,  /* ascending at uneven steps */
    PASSAGES, /* a path, and offsets from 0 */
    VERSIONS, /* a path and one of a few versions */
    SHUFFLED, /* a letter and a random number */
    HASHES,
    DIGITS,    /* up to 24 of them, many of them zeros */
    ANY_BYTES, /* edits of the name before */
    LONG,      /* about as long as a group allows, and up to the limit */
    MIXED,     /* all of the above, a stretch at a time */
    STYLES
} style;

typedef struct fixture {
    uint32_t count;
    pdx_buffer text; /* the names, one after another */
    size_t *ends;    /* where each ends, after a 0 */
    pdx_docnames_summary summary;
    pdx_block_file *file;
    pdx_docnames names;
    pdx_fetch fetch;
    pdx_docname_reader reader;
    test_random random;
    uint64_t offset, path; /* what the styles remember */
    pdx_error err;
} fixture;

static uint32_t below(fixture *self, uint32_t bound)
{
    return test_random_below(&self->random, bound);
}

static size_t scribble(fixture *self, char *name, size_t from, size_t until, const char *alphabet)
{
    for (size_t i = from; i < until; i++)
        name[i] = (char)(alphabet == NULL ? (int)below(self, 256)
                                          : alphabet[below(self, (uint32_t)strlen(alphabet))]);
    return until;
}

/* `name` holds the name before, of `size` bytes. */
static size_t make_name(fixture *self, style kind, uint32_t doc, char *name, size_t size)
{
    static const char *const parts[] = {"net", "usb", "core", "mpc83xx", "e1000", "tests", "v2"};
    const size_t room = 200;
    if (below(self, 8) == 0 && kind != OFFSETS) {
        self->path += 1 + below(self, 3);
        self->offset = 0;
    }
    uint64_t offset = self->offset;
    uint64_t path = self->path;
    self->offset += kind == VERSIONS ? 1 : 2400 + below(self, 40);
    switch (kind) {
    case COUNTER:
        return (size_t)snprintf(name, room, "%u", 99999000 + doc);
    case PADDED:
        return (size_t)snprintf(name, room, "shard-%02u-%05u.txt", doc / 700, doc % 700);
    case OFFSETS:
        return (size_t)snprintf(name, room, "msmarco_passage_00_%" PRIu64, offset);
    case PASSAGES:
    case VERSIONS:
        return (size_t)snprintf(name, room, "drivers/%s/%s/%s_%" PRIu64 ".c%s%" PRIu64 "%s",
                                parts[path / 343 % 7], parts[path / 49 % 7], parts[path / 7 % 7],
                                path % 7, kind == VERSIONS ? "@6.1.0-" : "#", offset,
                                kind == VERSIONS ? "-common" : "");
    case SHUFFLED:
        return (size_t)snprintf(name, room, "D%u", below(self, 1 << 22));
    case HASHES:
        return scribble(self, name, 0, 32, "0123456789abcdef");
    case DIGITS:
        size = 1 + below(self, doc % 300 < 150 ? 24 : 3);
        return scribble(self, name, 0, size, "000019");
    case ANY_BYTES:
        size = below(self, (uint32_t)PDX_MIN(size, room) + 1);
        return scribble(self, name, size, size + below(self, 12) + (size == 0), NULL);
    default:
        size = below(self, 100) == 0 ? PDX_MAX_ID_BYTES
                                     : (below(self, 2) ? 250U : 1022U) + below(self, 5);
        return scribble(self, name, below(self, 2) * (size - 3), size,
                        below(self, 2) ? "ab1" : NULL);
    }
}

static void write_names(fixture *self, style kind, uint32_t block_bytes)
{
    static char name[PDX_MAX_ID_BYTES];
    pdx_error *err = &self->err;
    pdx_temp_dir temp = {.path = test_dir()};
    test_remove(test_path("names"));
    pdx_block_writer *out = pdx_block_writer_create(test_path("names"), block_bytes, err);
    pdx_docnames_writer *writer = pdx_docnames_writer_create(&temp, err);
    self->ends = pdx_alloc_array(self->count + 1, sizeof *self->ends, err);
    bool ok = !pdx_failed(err);
    style now = kind == MIXED ? COUNTER : kind;
    size_t size = 0;
    for (uint32_t doc = 0; ok && doc < self->count; doc++) {
        if (kind == MIXED && below(self, now == LONG ? 3 : 40) == 0)
            now = (style)below(self, MIXED);
        size = make_name(self, now, doc, name, size);
        ok = pdx_buffer_append(&self->text, name, size, err) &&
             pdx_docnames_writer_add(writer, (pdx_bytes){(const uint8_t *)name, size}, err);
        self->ends[doc + 1] = self->text.size;
    }
    test_ok(ok && pdx_docnames_writer_finish(writer, out, &self->summary, err) &&
                pdx_block_writer_finish(out, err),
            err);
    self->file = pdx_block_file_open(test_path("names"), block_bytes, pdx_block_writer_count(out),
                                     false, err);
    pdx_docnames_writer_free(writer);
    pdx_block_writer_free(out);
}

/* The cache keeps nothing, so every block that is not pinned is read again. */
static void open_fixture(fixture *self, style kind, uint32_t count, uint32_t block_bytes)
{
    *self = (fixture){.count = count, .random = {(uint64_t)kind * block_bytes + count}};
    write_names(self, kind, block_bytes);
    test_ok(self->file != NULL, &self->err);
    self->file->format_version = 2;
    test_ok(pdx_docnames_open(&self->names, self->file, &self->summary, &self->err) &&
                pdx_fetch_open_alone(&self->fetch, block_bytes, 0, &self->err),
            &self->err);
    self->fetch.counting = true;
}

static void close_fixture(fixture *self)
{
    pdx_docname_reader_close(&self->reader);
    pdx_fetch_close_alone(&self->fetch);
    pdx_docnames_close(&self->names);
    pdx_block_file_close(self->file);
    pdx_buffer_free(&self->text);
    pdx_free(self->ends);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

static void restart(fixture *self, bool scanning)
{
    pdx_docname_reader_close(&self->reader);
    pdx_fetch_reset(&self->fetch);
    pdx_docname_reader_open(&self->reader, &self->names, &self->fetch, scanning);
}

static void expect(const fixture *self, uint32_t doc, pdx_bytes id)
{
    size_t size = self->ends[doc + 1] - self->ends[doc];
    const uint8_t *name = self->text.data + self->ends[doc];
    if (id.size != size || memcmp(id.data, name, size) != 0)
        cr_assert_fail("name %u is '%.*s', not '%.*s'", doc, (int)id.size, id.data, (int)size,
                       name);
}

static void get(fixture *self, uint32_t doc)
{
    pdx_bytes id;
    if (!pdx_docname_reader_get(&self->reader, doc, &id, &self->err))
        cr_assert_fail("name %u: %s", doc, self->err.message);
    expect(self, doc, id);
}

/* Reads some increasing docids in a batch, which may be too small for them all. */
static void get_many(fixture *self, uint32_t mean_gap, size_t text_bytes)
{
    static uint8_t text[1 << 20];
    uint32_t docs[200];
    pdx_bytes ids[200];
    size_t count = 0;
    size_t fitting = 0;
    size_t total_bytes = 0;
    for (uint32_t doc = below(self, self->count); doc < self->count && count < PDX_COUNT_OF(docs);
         doc += below(self, 2 * mean_gap + 1)) {
        docs[count++] = doc;
        total_bytes += self->ends[doc + 1] - self->ends[doc];
        fitting += total_bytes <= text_bytes;
    }
    pdx_name_batch batch = {ids, text, text_bytes, 1 + below(self, PDX_FETCH_MAX_BLOCKS)};
    cr_assert_eq(pdx_docname_reader_get_many(&self->reader, docs, count, &batch, &self->err),
                 fitting, "%s", self->err.message);
    for (size_t i = 0; i < fitting; i++)
        expect(self, docs[i], ids[i]);
}

static void try_styles(uint32_t block_bytes)
{
    static const uint32_t counts[] = {1, 2, PDX_GROUP_MAX_NAMES + 1, 3000};
    for (style kind = COUNTER; kind < STYLES; kind++) {
        for (size_t i = 0; i < PDX_COUNT_OF(counts); i++) {
            fixture self;
            open_fixture(&self, kind, kind == LONG ? counts[i] / 8 + 1 : counts[i], block_bytes);
            restart(&self, true);
            for (uint32_t doc = 0; doc < self.count; doc++)
                get(&self, doc);
            restart(&self, false);
            for (uint32_t round = 0; round < 6; round++) {
                for (uint32_t turn = 0, doc = 0; turn < PDX_MIN(40, self.count); turn++) {
                    doc = (turn % 4 == 0 ? below(&self, self.count)
                                         : doc + self.count - 1 + below(&self, 4)) %
                          self.count;
                    get(&self, doc);
                }
                get_many(&self, 1U << 2 * (round % 4), round < 4 ? 1 << 20 : 300);
            }
            pdx_bytes id;
            cr_assert(!pdx_docname_reader_get(&self.reader, self.count, &id, &self.err));
            close_fixture(&self);
        }
    }
}

Test(docnames, read_back_from_usual_blocks)
{
    try_styles(PDX_DEFAULT_BLOCK_BYTES);
}

Test(docnames, read_back_from_the_smallest_blocks)
{
    try_styles(PDX_MIN_BLOCK_BYTES);
}

Test(docnames, read_back_from_the_largest_blocks_on_any_processor)
{
    setenv("PAIRDEX_PORTABLE", "1", 1);
    try_styles(PDX_MAX_BLOCK_BYTES);
}

/* Each bound is a little above the information that the style has. */
Test(docnames, usual_styles_are_small)
{
    static const double most_bits[] = {
        [COUNTER] = 0.5, [PADDED] = 0.7,  [OFFSETS] = 7.5, [PASSAGES] = 13,
        [VERSIONS] = 11, [SHUFFLED] = 23, [HASHES] = 150};
    for (style kind = COUNTER; kind <= HASHES; kind++) {
        fixture self;
        open_fixture(&self, kind, 20000, PDX_MIN_BLOCK_BYTES * (kind == HASHES ? 8 : 2));
        double bits = 8.0 * (double)self.summary.groups.size_bytes / self.count;
        cr_expect_leq(bits, most_bits[kind], "style %d takes %.2f bits a name", kind, bits);
        close_fixture(&self);
    }
}

Test(docnames, a_name_costs_one_block_and_a_batch_joins_its_reads)
{
    enum { COUNT = 400, GAP = 5 };
    fixture self;
    open_fixture(&self, HASHES, COUNT * GAP, PDX_MIN_BLOCK_BYTES);
    uint32_t docs[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        restart(&self, false);
        get(&self, docs[i] = i * GAP);
        if (self.fetch.counts.read_blocks != 1)
            cr_assert_fail("name %u took %" PRIu64 " blocks", docs[i],
                           self.fetch.counts.read_blocks);
    }
    pdx_bytes ids[COUNT];
    uint8_t text[32 * COUNT];
    pdx_name_batch batch = {ids, text, sizeof text, PDX_FETCH_MAX_BLOCKS};
    restart(&self, false);
    cr_assert_eq(pdx_docname_reader_get_many(&self.reader, docs, COUNT, &batch, &self.err), COUNT);
    uint64_t blocks = self.fetch.counts.needed[PDX_BLOCK_NAME];
    cr_assert_gt(blocks, 2 * PDX_FETCH_MAX_BLOCKS);
    cr_assert_eq(self.fetch.counts.read_blocks, blocks);
    cr_assert_eq(self.fetch.counts.reads,
                 (blocks + PDX_FETCH_MAX_BLOCKS - 1) / PDX_FETCH_MAX_BLOCKS);
    close_fixture(&self);
}

/* Reads every name of a file that may be damaged. Returns whether that ended with an error. */
static bool read_damaged(fixture *self)
{
    static uint8_t text[1 << 17];
    pdx_error err = {0};
    pdx_docname_reader_close(&self->reader);
    pdx_docnames_close(&self->names);
    bool ok = pdx_docnames_open(&self->names, self->file, &self->summary, &err);
    if (ok)
        restart(self, true);
    for (uint32_t doc = 0; ok && doc < self->count; doc++) {
        pdx_bytes id = {0};
        pdx_name_batch batch = {&id, text, sizeof text, 4};
        ok = doc % 100 == 99
                 ? pdx_docname_reader_get_many(&self->reader, &doc, 1, &batch, &err) == 1
                 : pdx_docname_reader_get(&self->reader, doc, &id, &err);
        if (ok && id.size > PDX_MAX_ID_BYTES)
            cr_assert_fail("a name of %zu bytes", id.size);
    }
    if (ok == pdx_failed(&err) || (!ok && strstr(err.message, "damaged") == NULL))
        cr_assert_fail("a failure without its cause: '%s'", err.message);
    return !ok;
}

/* The checksums are made to fit, so that the damage reaches the decoder. */
Test(docnames, damage_gives_an_error_or_other_names)
{
    enum { BLOCK = PDX_MIN_BLOCK_BYTES, PAYLOAD = BLOCK - PDX_CHECKSUM_BYTES, TRIALS = 400 };
    for (style kind = COUNTER; kind < STYLES; kind++) {
        fixture self;
        open_fixture(&self, kind, kind == LONG ? 12 : 300, BLOCK);
        uint8_t *sound = (uint8_t *)test_read(test_path("names"), NULL);
        FILE *file = fopen(test_path("names"), "r+b");
        cr_assert(file != NULL && setvbuf(file, NULL, _IONBF, 0) == 0);
        unsigned errors = 0;
        for (unsigned trial = 0; trial < TRIALS; trial++) {
            uint64_t block = trial % 8 == 0 ? below(&self, (uint32_t)self.file->blocks)
                                            : self.summary.groups.first_block +
                                                  below(&self, (uint32_t)self.names.entries);
            uint8_t bytes[BLOCK];
            memcpy(bytes, sound + block * BLOCK, BLOCK);
            for (unsigned i = below(&self, 3); i < 3; i++)
                bytes[below(&self, trial % 2 == 0 ? 48 : PAYLOAD)] ^=
                    (uint8_t)(1 + below(&self, 255));
            pdx_store64(bytes + PAYLOAD, pdx_block_checksum(bytes, PAYLOAD, block));
            for (int mended = 0; mended < 2; mended++) {
                if (fseek(file, (long)(block * BLOCK), SEEK_SET) != 0 ||
                    fwrite(mended ? sound + block * BLOCK : bytes, BLOCK, 1, file) != 1)
                    cr_assert_fail("cannot write");
                errors += !mended && read_damaged(&self);
            }
        }
        cr_assert_gt(errors, TRIALS / 10, "style %d", kind);
        cr_assert(!read_damaged(&self));
        cr_assert_eq(fclose(file), 0);
        free(sound);
        close_fixture(&self);
    }
}
