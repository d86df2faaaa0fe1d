/* Keeps a dictionary page as it is, in memory or on disk, and notes where its values end. */
#include "input/formats/parquet/pages/dictionary.h"

#include "input/formats/parquet/pages/integers.h"

static uint32_t *ends_of(const pdx_parquet_dictionary *dictionary)
{
    return (uint32_t *)(void *)dictionary->ends.data;
}

static bool find_ends(pdx_parquet_dictionary *dictionary, pdx_error *err)
{
    pdx_window *in = dictionary->page.in;
    for (uint64_t i = 0; i < dictionary->count; i++) {
        uint32_t size = 0;
        if (!pdx_take_length(in, &size, err) || !pdx_window_skip(in, size, err))
            return false;
        ends_of(dictionary)[i] = (uint32_t)(pdx_window_offset(in) - dictionary->page.range.from);
    }
    return true;
}

bool pdx_parquet_dictionary_read(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file,
                                 const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                                 uint32_t value_bytes, pdx_error *err)
{
    dictionary->count = header->entries;
    dictionary->value_bytes = value_bytes;
    uint64_t ends_bytes = value_bytes == 0 ? header->entries * sizeof(uint32_t) : 0;
    bool ok = ends_bytes + header->entries * value_bytes <= header->size_bytes &&
              pdx_parquet_reserve(file, &dictionary->ends, ends_bytes, err) &&
              pdx_parquet_page_open(&dictionary->page, file, header, codec, err) &&
              (value_bytes != 0 || find_ends(dictionary, err));
    pdx_parquet_page_drop_window(&dictionary->page, file);
    return ok || pdx_parquet_damaged(file, "a dictionary", err);
}

bool pdx_parquet_dictionary_get(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file,
                                uint32_t index, pdx_parquet_value *value, pdx_error *err)
{
    if (index >= dictionary->count)
        return false;
    uint64_t from = (uint64_t)index * dictionary->value_bytes;
    value->size = dictionary->value_bytes;
    if (dictionary->value_bytes == 0) {
        from = (index > 0 ? ends_of(dictionary)[index - 1] : 0) + sizeof(uint32_t);
        value->size = ends_of(dictionary)[index] - from;
    }
    const pdx_parquet_page *page = &dictionary->page;
    if (page->whole.data == NULL) {
        from += page->range.from;
        pdx_parquet_range range = {from, from + value->size, page->range.temp};
        value->in = pdx_parquet_scan(file, range, err);
        return value->in != NULL;
    }
    dictionary->value = pdx_window_of((pdx_bytes){page->whole.data + from, value->size});
    value->in = &dictionary->value;
    return true;
}

void pdx_parquet_dictionary_free(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file)
{
    pdx_parquet_release(file, &dictionary->ends);
    pdx_parquet_page_free(&dictionary->page, file);
}
