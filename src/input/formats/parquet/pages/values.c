/* The encodings of values (parquet-format, Encodings.md):
 *
 *     PLAIN                     each value as it is; a string after its length in four bytes
 *     RLE_DICTIONARY            a width in one byte, then indices in the hybrid code
 *     DELTA_BINARY_PACKED       integers as deltas
 *     DELTA_LENGTH_BYTE_ARRAY   all lengths as deltas, then all the strings' bytes
 *     DELTA_BYTE_ARRAY          as deltas, how much each string shares with the one before; then
 * the rests as in the line above BYTE_STREAM_SPLIT         every value's first byte, then every
 * value's second, and so on
 *
 * What precedes the values is read when the first is asked for, since a page of nulls may lack it.
 */
#include "input/formats/parquet/pages/values.h"

#include <inttypes.h>

#include "base/compiler.h"

static bool next_plain(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err)
{
    uint32_t size = self->leaf->value_bytes;
    bool ok = size != 0 || pdx_take_length(self->page->in, &size, err);
    *value = (pdx_parquet_value){self->page->in, size};
    return ok && size <= pdx_parquet_page_left(self->page);
}

static bool begin_indices(pdx_parquet_values *self, pdx_error *err)
{
    pdx_window *in = self->page->in;
    int width = pdx_window_peek(in, err);
    if (width < 0 || width > 32)
        return false;
    in->at++;
    self->indices = (pdx_hybrid){.in = in, .width = (unsigned)width};
    return true;
}

static bool next_indexed(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err)
{
    uint32_t index = 0;
    return pdx_hybrid_next(&self->indices, &index, err) &&
           pdx_parquet_dictionary_get(&self->dictionary, self->file, index, value, err);
}

static bool give_built(pdx_parquet_values *self, size_t size, pdx_parquet_value *value)
{
    self->window = pdx_window_of((pdx_bytes){self->built.data, size});
    *value = (pdx_parquet_value){&self->window, size};
    return true;
}

static bool begin_integers(pdx_parquet_values *self, pdx_error *err)
{
    return pdx_parquet_reserve(self->file, &self->built, sizeof(uint64_t), err) &&
           pdx_deltas_begin(&self->deltas, self->page->in, err);
}

static bool next_integer(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err)
{
    uint64_t integer = 0;
    if (!pdx_deltas_next(&self->deltas, &integer, err))
        return false;
    pdx_store64(self->built.data, integer);
    return give_built(self, self->leaf->value_bytes, value);
}

static uint32_t length_at(const pdx_parquet_values *self, uint64_t index)
{
    return pdx_load32(self->table.data + index * sizeof(uint32_t));
}

/* Decodes a whole sequence of lengths, and appends it to the table. */
static bool read_lengths(pdx_parquet_values *self, pdx_error *err)
{
    pdx_deltas *deltas = &self->deltas;
    pdx_buffer *table = &self->table;
    if (!pdx_deltas_begin(deltas, self->page->in, err) || deltas->count > self->entries ||
        !pdx_parquet_reserve(self->file, table, table->size + deltas->count * sizeof(uint32_t),
                             err))
        return false;
    self->count = deltas->count;
    for (uint64_t i = 0, length = 0; i < self->count; i++, table->size += sizeof(uint32_t)) {
        if (!pdx_deltas_next(deltas, &length, err))
            return false;
        pdx_store32(table->data + table->size, (uint32_t)length);
    }
    return pdx_deltas_end(deltas, err);
}

static bool next_measured(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err)
{
    (void)err;
    if (self->taken == self->count)
        return false;
    *value = (pdx_parquet_value){self->page->in, length_at(self, self->taken)};
    return value->size <= pdx_parquet_page_left(self->page);
}

/* `built` keeps the last value of the page before, as some old writers go on from it. */
static bool begin_prefixed(pdx_parquet_values *self, pdx_error *err)
{
    if (!read_lengths(self, err))
        return false;
    uint64_t prefixes = self->count;
    return read_lengths(self, err) && self->count == prefixes;
}

static bool next_prefixed(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err)
{
    if (self->taken == self->count || length_at(self, self->taken) > self->built.size)
        return false;
    self->built.size = length_at(self, self->taken);
    uint32_t rest_bytes = length_at(self, self->count + self->taken);
    return rest_bytes <= pdx_parquet_page_left(self->page) &&
           pdx_parquet_take(self->file, &self->built, self->page->in, rest_bytes, err) &&
           (self->leaf->value_bytes == 0 || self->leaf->value_bytes == self->built.size) &&
           give_built(self, self->built.size, value);
}

static bool begin_split(pdx_parquet_values *self, pdx_error *err)
{
    uint64_t size = pdx_parquet_page_left(self->page);
    self->count = size / self->leaf->value_bytes;
    return self->count > 0 && size % self->leaf->value_bytes == 0 &&
           pdx_parquet_reserve(self->file, &self->built, self->leaf->value_bytes, err) &&
           pdx_parquet_take(self->file, &self->table, self->page->in, size, err);
}

static bool next_split(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err)
{
    (void)err;
    if (self->taken == self->count)
        return false;
    for (size_t i = 0; i < self->leaf->value_bytes; i++)
        self->built.data[i] = self->table.data[i * self->count + self->taken];
    return give_built(self, self->leaf->value_bytes, value);
}

typedef struct pdx_value_encoding {
    unsigned types; /* a bit for each pdx_parquet_type that it is for */
    /* Both fail without an error if the page is damaged. `begin` may be NULL. */
    bool (*begin)(pdx_parquet_values *self, pdx_error *err);
    bool (*next)(pdx_parquet_values *self, pdx_parquet_value *value, pdx_error *err);
} pdx_value_encoding;

enum {
    ANY_TYPE = 0xFF,
    INTEGERS = 1 << PDX_PARQUET_INT32 | 1 << PDX_PARQUET_INT64,
    STRINGS = 1 << PDX_PARQUET_BYTE_ARRAY,
    FIXED_STRINGS = 1 << PDX_PARQUET_FIXED_BYTE_ARRAY,
    FLOATS = 1 << PDX_PARQUET_FLOAT | 1 << PDX_PARQUET_DOUBLE,
};

/* By the format's numbers. 2 is PLAIN_DICTIONARY, the old name of RLE_DICTIONARY. */
static const pdx_value_encoding encodings[] = {
    [0] = {ANY_TYPE, NULL, next_plain},
    [2] = {ANY_TYPE, begin_indices, next_indexed},
    [5] = {INTEGERS, begin_integers, next_integer},
    [6] = {STRINGS, read_lengths, next_measured},
    [7] = {STRINGS | FIXED_STRINGS, begin_prefixed, next_prefixed},
    [8] = {ANY_TYPE, begin_indices, next_indexed},
    [9] = {INTEGERS | FLOATS | FIXED_STRINGS, begin_split, next_split},
};

bool pdx_parquet_values_begin(pdx_parquet_values *values, const pdx_parquet_header *header,
                              pdx_error *err)
{
    if ((uint64_t)header->encoding >= PDX_COUNT_OF(encodings) ||
        (encodings[header->encoding].types >> values->leaf->type & 1) == 0)
        return pdx_parquet_fail(values->file, err, PDX_ERR_INPUT,
                                "the values have encoding %" PRId64 ", which cannot be read",
                                header->encoding);
    values->encoding = &encodings[header->encoding];
    values->entries = header->entries;
    values->taken = values->table.size = 0;
    return true;
}

bool pdx_parquet_values_next(pdx_parquet_values *values, pdx_parquet_value *value, pdx_error *err)
{
    const pdx_value_encoding *encoding = values->encoding;
    if ((values->taken == 0 && encoding->begin != NULL && !encoding->begin(values, err)) ||
        !encoding->next(values, value, err))
        return pdx_parquet_damaged(values->file, "the values of a page", err);
    values->taken++;
    return true;
}

void pdx_parquet_values_free(pdx_parquet_values *values)
{
    pdx_parquet_dictionary_free(&values->dictionary, values->file);
    pdx_parquet_release(values->file, &values->table);
    pdx_parquet_release(values->file, &values->built);
}
