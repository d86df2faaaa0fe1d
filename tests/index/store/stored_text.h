/* Documents in memory, their store on disk, and the comparison of the two. */
#ifndef PDX_TESTS_STORED_TEXT_H
#define PDX_TESTS_STORED_TEXT_H

#include "base/buffer.h"
#include "index/store/text_writer.h"
#include "support/random.h"
#include "support/scratch.h"

/* It starts zeroed, or with a seed. */
typedef struct test_texts {
    test_random random;
    pdx_buffer bytes;  /* the text of all values */
    pdx_buffer values; /* for each its field, and where it lies in `bytes` */
    pdx_buffer ends;   /* for each document, as a size_t, the number of values up to its end */
    uint32_t documents;
} test_texts;

/* Adds a value to the open document. Field 0 is the unnamed one. The others have names of all
 * lengths, and various numbers. */
void test_texts_value(test_texts *texts, uint32_t field, const void *text, size_t size_bytes);
void test_texts_end(test_texts *texts);
/* Appends about so many bytes of words, some of them outside ASCII. */
void test_texts_words(test_texts *texts, pdx_buffer *out, size_t size_bytes);
void test_texts_free(test_texts *texts);

/* A store in a file of its own, with a reader that counts blocks. */
typedef struct test_store {
    pdx_temp_dir temp;
    pdx_block_writer *out; /* until it is opened */
    pdx_text_summary summary;
    uint64_t digest;
    char path[512];
    pdx_block_file *file;
    pdx_text_store *store;
    pdx_fetch fetch;
    pdx_text_reader *reader;
    pdx_error err;
} test_store;

void test_store_create(test_store *self, const char *name, uint32_t block_bytes);
/* Once `out` and `summary` are filled. */
void test_store_open(test_store *self, uint32_t documents);
/* Finishes the writer, frees it and opens the store. */
void test_store_finish(test_store *self, pdx_text_writer *writer, uint32_t documents,
                       unsigned threads);
/* Writes the texts, their values cut into calls at random, and opens the store. */
void test_store_write(test_store *self, test_texts *texts, unsigned threads);
void test_store_close(test_store *self);
/* Asserts that the store has document `doc` of the texts at `place`. Returns the blocks needed. */
uint64_t test_store_expect(test_store *self, uint32_t place, const test_texts *texts, uint32_t doc);

#endif
