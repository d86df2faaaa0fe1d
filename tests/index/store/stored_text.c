/* Both sides of a comparison are printed as lines of "number name" and of values. */
#include "stored_text.h"

#include <stdio.h>

#include "base/compiler.h"
#include "index/store/text_format.h"
#include "input/stream/encodings/utf8.h"

enum { WORDS = 1500 }; /* too many for one frame to learn, so that a dictionary pays */

typedef struct value {
    uint32_t field;
    size_t from, size;
} value;

static void add(pdx_buffer *out, const void *data, size_t size_bytes)
{
    pdx_error err = {0};
    if (!pdx_buffer_append(out, data, size_bytes, &err))
        cr_assert_fail("%s", err.message);
}

/* Valid until the next call. Some names are longer than is kept, unless `as_stored`. */
static pdx_text_field field_of(uint32_t field, bool as_stored)
{
    static char name[2 * PDX_TEXT_NAME_BYTES];
    size_t size = (size_t)snprintf(name, sizeof name, field == 0 ? "text" : "f%u", field);
    size_t most = field % 1000 != 7 ? field % 5 * 3 : PDX_TEXT_NAME_BYTES + (as_stored ? 0 : 90);
    while (size + 3 <= most)
        size += (size_t)snprintf(name + size, 4, "€");
    return (pdx_text_field){{(const uint8_t *)name, size},
                            field % 4 == 3 ? PDX_TEXT_NOT_INDEXED : field % 200};
}

void test_texts_value(test_texts *texts, uint32_t field, const void *text, size_t size_bytes)
{
    add(&texts->values, &(value){field, texts->bytes.size, size_bytes}, sizeof(value));
    add(&texts->bytes, text, size_bytes);
}

void test_texts_end(test_texts *texts)
{
    size_t end = texts->values.size / sizeof(value);
    add(&texts->ends, &end, sizeof end);
    texts->documents++;
}

void test_texts_words(test_texts *texts, pdx_buffer *out, size_t size_bytes)
{
    static const char *const parts[] = {"ka", "lo", "mi",   "ne", "stra", "é", "語",   "😀",
                                        " ",  " ",  "\n\t", "un", "ber",  "q", "\x1F", ". "};
    add(out, "", 0);
    for (size_t end = out->size + size_bytes; out->size < end;) {
        test_random word = {test_random_next(&texts->random) % WORDS};
        char text[64];
        size_t size = 0;
        for (uint64_t bits = test_random_next(&word), left = 1 + word.state % 8; left > 0; left--) {
            const char *part = parts[bits % PDX_COUNT_OF(parts)];
            size = (size_t)(stpcpy(text + size, part) - text);
            bits /= PDX_COUNT_OF(parts);
        }
        add(out, text, size);
    }
}

void test_texts_free(test_texts *texts)
{
    pdx_buffer_free(&texts->bytes);
    pdx_buffer_free(&texts->values);
    pdx_buffer_free(&texts->ends);
}

static const value *values_of(const test_texts *texts, uint32_t doc, size_t *count)
{
    const size_t *ends = (const void *)texts->ends.data;
    size_t first = doc > 0 ? ends[doc - 1] : 0;
    *count = ends[doc] - first;
    return *count > 0 ? (const value *)(const void *)texts->values.data + first : NULL;
}

void test_store_create(test_store *self, const char *name, uint32_t block_bytes)
{
    *self = (test_store){.temp = {.path = test_dir()}};
    (void)snprintf(self->path, sizeof self->path, "%s", test_path(name));
    test_remove(self->path);
    self->out = pdx_block_writer_create(self->path, block_bytes, &self->err);
    test_ok(self->out != NULL, &self->err);
}

void test_store_open(test_store *self, uint32_t documents)
{
    pdx_error *err = &self->err;
    uint32_t block_bytes = pdx_block_writer_payload(self->out) + PDX_CHECKSUM_BYTES;
    uint64_t blocks = pdx_block_writer_count(self->out);
    self->digest = pdx_block_writer_digest(self->out);
    test_ok(pdx_block_writer_finish(self->out, err) &&
                (self->file = pdx_block_file_open(self->path, block_bytes, blocks, false, err)) &&
                (self->store = pdx_text_store_open(self->file, &self->summary, documents, err)) &&
                pdx_fetch_open_alone(&self->fetch, block_bytes, 0, err) &&
                (self->reader = pdx_text_reader_create(&self->fetch, false, err)),
            err);
    cr_assert_eq(pdx_text_stored_bytes(&self->summary, block_bytes), blocks * block_bytes);
    self->fetch.counting = true;
    pdx_block_writer_free(self->out);
}

void test_store_finish(test_store *self, pdx_text_writer *writer, uint32_t documents,
                       unsigned threads)
{
    pdx_resources resources = {.memory_bytes = 32 * PDX_MIB, .threads = threads};
    test_ok(!pdx_failed(&self->err) &&
                pdx_text_writer_finish(writer, &resources, self->out, &self->summary, &self->err),
            &self->err);
    pdx_text_writer_free(writer);
    test_store_open(self, documents);
}

void test_store_write(test_store *self, test_texts *texts, unsigned threads)
{
    pdx_error *err = &self->err;
    pdx_text_writer *writer = pdx_text_writer_create(&self->temp, err);
    bool ok = writer != NULL;
    for (uint32_t doc = 0; ok && doc < texts->documents; doc++) {
        size_t count = 0;
        for (const value *next = values_of(texts, doc, &count); ok && count > 0; next++, count--) {
            const uint8_t *text = texts->bytes.data + next->from;
            size_t cut = test_random_below(&texts->random, (uint32_t)next->size + 1);
            ok = pdx_text_writer_value(writer, field_of(next->field, false), err) &&
                 pdx_text_writer_append(writer, (pdx_bytes){text, cut}, err) &&
                 pdx_text_writer_append(writer, (pdx_bytes){text + cut, next->size - cut}, err);
        }
        ok = ok && pdx_text_writer_end_document(writer, err);
    }
    test_store_finish(self, writer, texts->documents, threads);
    cr_assert_eq(self->summary.plain_bytes, texts->bytes.size);
}

void test_store_close(test_store *self)
{
    pdx_text_reader_free(self->reader);
    pdx_fetch_close_alone(&self->fetch);
    pdx_text_store_close(self->store);
    pdx_block_file_close(self->file);
}

static void print_part(pdx_buffer *out, pdx_text_part part)
{
    if (part.starts_field) {
        add(out, "\n\n", 2);
        add(out, &part.field.number, sizeof part.field.number);
        add(out, part.field.name.data, part.field.name.size);
    }
    add(out, "\n\xFF", part.starts_value ? 2 : 0);
    add(out, part.text.data, part.text.size);
}

/* The oracle: at a field's first value, it prints all of them. */
static void print_document(pdx_buffer *out, const test_texts *texts, uint32_t doc)
{
    size_t count = 0;
    const value *values = values_of(texts, doc, &count);
    bool *printed = calloc(count + 1, sizeof *printed);
    for (size_t i = 0; printed != NULL && i < count; i++) {
        for (size_t j = printed[i] ? count : i; j < count; j++)
            if (values[j].field == values[i].field) {
                pdx_bytes text = {texts->bytes.data + values[j].from, values[j].size};
                print_part(out,
                           (pdx_text_part){field_of(values[j].field, true), text, true, j == i});
                printed[j] = true;
            }
    }
    free(printed);
}

uint64_t test_store_expect(test_store *self, uint32_t place, const test_texts *texts, uint32_t doc)
{
    pdx_buffer got = {0}, wanted = {0};
    add(&got, "", 0);
    add(&wanted, "", 0);
    print_document(&wanted, texts, doc);
    pdx_fetch_reset(&self->fetch);
    bool ok = pdx_text_reader_seek(self->reader, self->store, place, &self->err);
    for (pdx_text_part part; ok && pdx_text_reader_next(self->reader, &part, &self->err);) {
        ok = part.text.size <= PDX_FRAME_BYTES && pdx_utf8_valid_bytes(part.text) == part.text.size;
        print_part(&got, part);
    }
    if (!ok || pdx_failed(&self->err) || got.size != wanted.size ||
        memcmp(got.data, wanted.data, got.size) != 0)
        cr_assert_fail("document %u differs: %s", doc, self->err.message);
    pdx_buffer_free(&got);
    pdx_buffer_free(&wanted);
    return self->fetch.counts.needed[PDX_BLOCK_TEXT];
}
