#include "codec/stored.h"

#include "base/memory.h"
#include "codec/cursor/cursor_state.h"
#include "codec/docids/forest.h"
#include "io/block_writer.h"

static bool keep_ref(void *context, const pdx_list_ref *ref, pdx_error *err)
{
    (void)err;
    stored *self = context;
    self->refs[self->count++] = *ref;
    return true;
}

static uint64_t write_lists(stored *self, const test_lists *all,
                            const pdx_list_writer_options *options, uint32_t block_bytes)
{
    pdx_error *err = &self->err;
    pdx_extent preface;
    test_remove(test_path("lists"));
    pdx_block_writer *out = pdx_block_writer_create(test_path("lists"), block_bytes, err);
    pdx_list_writer *writer = pdx_list_writer_create(options, err);
    bool ok = out != NULL && writer != NULL && pdx_block_writer_extent(out, "x", 1, &preface, err);
    for (size_t i = 0; ok && i < all->count; i++)
        ok = pdx_list_writer_add(writer, all->lists[i].docs, all->lists[i].length, err) &&
             pdx_list_writer_end_list(writer, err);
    test_ok(ok && pdx_list_writer_finish(writer, out, keep_ref, self, &self->summary, err) &&
                pdx_block_writer_finish(out, err),
            err);
    uint64_t blocks = pdx_block_writer_count(out);
    self->digest = pdx_block_writer_digest(out);
    pdx_list_writer_free(writer);
    pdx_block_writer_free(out);
    return blocks;
}

void stored_open(stored *self, const test_lists *all, pdx_list_writer_options options,
                 uint32_t block_bytes)
{
    pdx_temp_dir temp = {.path = test_dir()};
    pdx_error *err = &self->err;
    *self = (stored){0};
    options.documents = all->documents;
    options.temp_dir = &temp;
    options.memory_bytes = options.memory_bytes != 0 ? options.memory_bytes : 20 * PDX_MIB;
    self->refs = pdx_alloc_array(all->count, sizeof *self->refs, err);
    self->cursor = pdx_alloc(pdx_cursor_bytes(), err);
    uint64_t blocks = write_lists(self, all, &options, block_bytes);
    cr_assert_eq(self->count, all->count);
    self->file = pdx_block_file_open(test_path("lists"), block_bytes, blocks, false, err);
    test_ok(self->file != NULL && pdx_fetch_open_alone(&self->fetch, block_bytes, 0, err), err);
    self->fetch.counting = true;
    self->lists =
        pdx_lists_open(self->file, &options.settings, all->documents, &self->summary, err);
    test_ok(self->lists != NULL, err);
}

pdx_cursor *stored_cursor(stored *self, size_t list, pdx_cursor_options options)
{
    pdx_cursor_close(self->cursor);
    pdx_fetch_reset(&self->fetch);
    pdx_cursor_open(self->cursor, self->lists, &self->refs[list], &self->fetch, &options,
                    &self->err);
    return self->cursor;
}

uint64_t stored_fixed_bits(const stored *self)
{
    const pdx_forest *forest = self->lists->decoder.model;
    return (self->summary.symbols + forest->size) * forest->width + forest->size;
}

void stored_close(stored *self)
{
    test_ok(!pdx_failed(&self->err), &self->err);
    pdx_cursor_close(self->cursor);
    pdx_free(self->cursor);
    pdx_free(self->refs);
    pdx_lists_close(self->lists);
    pdx_fetch_close_alone(&self->fetch);
    pdx_block_file_close(self->file);
}
