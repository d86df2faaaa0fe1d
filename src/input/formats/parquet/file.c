/* Random access to a Parquet file, whose footer comes last, and the account of its memory. A file
 * that is compressed as a whole, or a member of an archive, is first copied to a temporary file. */
#include "input/formats/parquet/file.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/budget.h"
#include "base/compiler.h"

enum { FIRST_READ_BYTES = 4096 };

bool pdx_parquet_spool(pdx_window *in, uint64_t most_bytes, pdx_spill *to, pdx_error *err)
{
    for (; pdx_window_need(in, 1, err); in->at = in->end) {
        if (pdx_window_size(in) > most_bytes ||
            !pdx_spill_append(to, pdx_window_bytes(in), NULL, err))
            return false;
        most_bytes -= pdx_window_size(in);
    }
    return !pdx_failed(err);
}

bool pdx_parquet_file_open(pdx_parquet_file *file, pdx_input *input, pdx_error *err)
{
    file->input = input;
    if (input->depth == 1) {
        file->size_bytes = pdx_input_file(input)->size_bytes;
        return pdx_input_file(input)->seekable ||
               pdx_parquet_fail(file, err, PDX_ERR_INPUT,
                                "Parquet cannot be read from a pipe, since it is read from its "
                                "end: save it as a file first");
    }
    if (!pdx_parquet_spool(pdx_input_top(input), UINT64_MAX, &file->copy, err))
        return false;
    file->size_bytes = pdx_window_offset(pdx_input_top(input));
    return true;
}

void pdx_parquet_file_close(pdx_parquet_file *file)
{
    pdx_parquet_release(file, &file->stored);
    pdx_input_free(&file->scan);
    pdx_spill_close(&file->copy);
    PDX_ASSERT(file->held_bytes == 0);
}

bool pdx_parquet_read(const pdx_parquet_file *file, pdx_parquet_range range, uint8_t *out,
                      pdx_error *err)
{
    PDX_ASSERT(range.from <= range.until);
    pdx_temp *temp = range.temp != NULL ? range.temp : file->copy.file;
    if (temp != NULL)
        return pdx_temp_read(temp, range.from, out, range.until - range.from, err);
    /* A copy of the source is moved, as the place of the input's own shows the progress. */
    pdx_file_source part = *pdx_input_file(file->input);
    part.offset = range.from;
    part.until = range.until;
    while (part.offset < part.until)
        if (part.source.read(&part.source, out + (part.offset - range.from), SIZE_MAX, err) == 0)
            return pdx_parquet_fail(file, err, PDX_ERR_INPUT, "the file shrank while it was read");
    return true;
}

typedef struct range_source {
    pdx_source source;
    const pdx_parquet_file *file;
    pdx_parquet_range left; /* the part that has not been read */
    /* The most for the next read. It doubles, so that a short header costs a short read. */
    size_t step_bytes;
} range_source;

static size_t read_range(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    range_source *self = (range_source *)source;
    size_t size = PDX_MIN(capacity, self->step_bytes);
    size = (size_t)PDX_MIN(size, self->left.until - self->left.from);
    pdx_parquet_range part = {self->left.from, self->left.from + size, self->left.temp};
    self->left.from = part.until;
    self->step_bytes = PDX_MIN(2 * self->step_bytes, (size_t)PDX_WINDOW_BYTES);
    return size > 0 && pdx_parquet_read(self->file, part, out, err) ? size : 0;
}

bool pdx_parquet_push(const pdx_parquet_file *file, pdx_parquet_range range, pdx_input *input,
                      pdx_error *err)
{
    PDX_ASSERT(input->depth == 0 && range.from <= range.until);
    range_source *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    *self = (range_source){{read_range, NULL}, file, range, FIRST_READ_BYTES};
    input->name = file->input->name;
    if (!pdx_input_push(input, &self->source, err))
        return false;
    pdx_window_restart(&input->layers[0], range.from, 1);
    input->layers[0].covered = true;
    return true;
}

pdx_window *pdx_parquet_scan(pdx_parquet_file *file, pdx_parquet_range range, pdx_error *err)
{
    pdx_input_pop(&file->scan, 0);
    return pdx_parquet_push(file, range, &file->scan, err) ? &file->scan.layers[0] : NULL;
}

bool pdx_parquet_can_spare(const pdx_parquet_file *file, uint64_t size_bytes)
{
    return file->held_bytes + size_bytes + file->columns * PDX_WINDOW_BYTES <=
           pdx_budget_whole_pages(file->input->memory_bytes);
}

/* The cap that is named leaves room for as much again, since a chunk's dictionary is held beside
 * its pages, and other columns have theirs. */
bool pdx_parquet_over_budget(const pdx_parquet_file *file, uint64_t size_bytes, pdx_error *err)
{
    uint64_t total_bytes = file->held_bytes + size_bytes;
    return pdx_parquet_fail(file, err, PDX_ERR_MEMORY,
                            "%s needs %" PRIu64 " MiB of memory, more than the cap leaves for it: "
                            "give -S %zuM or more",
                            file->column != NULL ? "the page" : "the list of columns",
                            (file->column != NULL ? size_bytes : total_bytes) / PDX_MIB + 1,
                            pdx_budget_reader_cap_mib(2 * total_bytes));
}

bool pdx_parquet_afford(const pdx_parquet_file *file, uint64_t size_bytes, pdx_error *err)
{
    return file->held_bytes + size_bytes <= file->input->memory_bytes ||
           pdx_parquet_over_budget(file, size_bytes, err);
}

/* A buffer grows by a sixteenth more than is asked, so that it need not for every page. */
uint64_t pdx_parquet_growth(const pdx_buffer *buffer, uint64_t size_bytes)
{
    uint64_t least_bytes = size_bytes + PDX_WINDOW_SLACK_BYTES;
    return least_bytes <= buffer->capacity ? 0 : least_bytes + least_bytes / 16 - buffer->capacity;
}

bool pdx_parquet_reserve(pdx_parquet_file *file, pdx_buffer *buffer, uint64_t size_bytes,
                         pdx_error *err)
{
    uint64_t growth = pdx_parquet_growth(buffer, size_bytes);
    if (growth == 0)
        return true;
    uint8_t *data = pdx_parquet_afford(file, growth, err)
                        ? pdx_resize(buffer->data, buffer->capacity + growth, err)
                        : NULL;
    if (data == NULL)
        return false;
    buffer->data = data;
    buffer->capacity += growth;
    file->held_bytes += growth;
    return true;
}

void pdx_parquet_release(pdx_parquet_file *file, pdx_buffer *buffer)
{
    file->held_bytes -= buffer->capacity;
    pdx_buffer_free(buffer);
}

bool pdx_parquet_take(pdx_parquet_file *file, pdx_buffer *buffer, pdx_window *in,
                      uint64_t size_bytes, pdx_error *err)
{
    if (!pdx_parquet_reserve(file, buffer, buffer->size + size_bytes, err))
        return false;
    while (size_bytes > 0 && pdx_window_need(in, 1, err)) {
        size_t part = (size_t)PDX_MIN(size_bytes, pdx_window_size(in));
        memcpy(buffer->data + buffer->size, in->at, part);
        buffer->size += part;
        in->at += part;
        size_bytes -= part;
    }
    return size_bytes == 0;
}

void pdx_parquet_set_error(const pdx_parquet_file *file, pdx_error *err, pdx_code code,
                           const char *format, ...)
{
    char problem[PDX_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(problem, sizeof problem, format, arguments);
    va_end(arguments);
    if (file->column == NULL)
        pdx_error_set(err, code, 0, "%s: %s", file->input->name, problem);
    else
        pdx_error_set(err, code, 0, "%s, column '%s', byte %" PRIu64 ": %s", file->input->name,
                      file->column, file->page_from, problem);
}
