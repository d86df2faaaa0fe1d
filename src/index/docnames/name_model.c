/* Stores and loads the model of a segment's names. A string is a byte with its size, and its
 * bytes.
 *
 *   +--------------------+-----------------+---------------------------------+-------------+
 *   | varint: substrings | varint: endings | the substrings from code 256 on | the endings |
 *   +--------------------+-----------------+---------------------------------+-------------+ */
#include "index/docnames/name_model.h"

#include "base/bits.h"
#include "base/memory.h"

static bool put_string(pdx_buffer *out, const uint8_t *bytes, uint8_t size, pdx_error *err)
{
    return pdx_buffer_append(out, &size, 1, err) && pdx_buffer_append(out, bytes, size, err);
}

bool pdx_name_model_store(const pdx_name_model *model, pdx_buffer *out, pdx_error *err)
{
    bool ok = pdx_buffer_append_varint(out, model->substring_count, err) &&
              pdx_buffer_append_varint(out, model->ending_count, err);
    for (size_t i = PDX_BYTE_SUBSTRINGS; ok && i < model->substring_count; i++)
        ok = put_string(out, model->substrings[i].bytes, model->substrings[i].size, err);
    for (size_t i = 0; ok && i < model->ending_count; i++)
        ok = put_string(out, model->endings[i].bytes, model->endings[i].size, err);
    return ok;
}

/* Returns the string's size. */
static uint8_t take_string(pdx_scan *scan, uint8_t *bytes, uint32_t most_bytes)
{
    uint32_t size = pdx_scan_bounded(scan, most_bytes);
    const uint8_t *stored = pdx_scan_bytes(scan, size);
    if (stored != NULL)
        memcpy(bytes, stored, size);
    return (uint8_t)size;
}

bool pdx_name_model_load(pdx_name_model *model, const uint8_t *data, size_t size_bytes,
                         pdx_error *err)
{
    pdx_scan scan = pdx_scan_of(data, size_bytes);
    *model = (pdx_name_model){.substring_count = pdx_scan_bounded(&scan, PDX_MAX_SUBSTRINGS)};
    model->ending_count = pdx_scan_bounded(&scan, PDX_MAX_ENDINGS);
    if (model->substring_count < PDX_BYTE_SUBSTRINGS)
        return false;
    model->code_bits = pdx_bit_width(model->substring_count - 1);
    model->substrings = pdx_alloc_array((size_t)1 << model->code_bits, sizeof(pdx_substring), err);
    model->endings = pdx_alloc_array(model->ending_count, sizeof(pdx_ending), err);
    if (model->substrings == NULL || model->endings == NULL)
        return false;
    for (size_t i = 0; i < PDX_BYTE_SUBSTRINGS; i++)
        model->substrings[i] = (pdx_substring){{(uint8_t)i}, 1};
    for (size_t i = PDX_BYTE_SUBSTRINGS; i < model->substring_count; i++)
        model->substrings[i].size =
            take_string(&scan, model->substrings[i].bytes, PDX_SUBSTRING_BYTES);
    for (size_t i = 0; i < model->ending_count; i++)
        model->endings[i].size = take_string(&scan, model->endings[i].bytes, PDX_ENDING_BYTES);
    return !scan.bad && scan.at == scan.end;
}

void pdx_name_model_free(pdx_name_model *model)
{
    pdx_free(model->substrings);
    pdx_free(model->endings);
    *model = (pdx_name_model){0};
}

size_t pdx_name_model_bytes(const pdx_name_model *model)
{
    return (sizeof(pdx_substring) << model->code_bits) + model->ending_count * sizeof(pdx_ending);
}
