/* Keeps a dictionary page as it is, in memory or on disk, and notes where its values end. */
#include "input/formats/parquet/dictionary.h"

#include "input/formats/parquet/integers.h"

static uint32_t *ends_of(const pdx_parquet_dictionary *dictionary)
{
    return (uint32_t *)(void *)dictionary->ends.data;
}

static bool find_ends(pdx_parquet_dictionary *dictionary, pdx_window *in, uint64_t count,
                      pdx_error *err)
{
    for (uint64_t i = 0; i < count; i++) {
        uint32_t size = 0;
        if (!pdx_take_length(in, &size, err) || !pdx_window_skip(in, size, err))
            return false;
        ends_of(dictionary)[i] = (uint32_t)pdx_window_offset(in);
    }
    return true;
}

/* Returns a window on all of the page, after moving it to disk unless it is held whole. */
static pdx_window *settle(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file,
                          uint64_t size_bytes, pdx_error *err)
{
    pdx_parquet_page *page = &dictionary->page;
    if (page->layers == NULL)
        return page->in;
    dictionary->spill.dir = file->copy.dir;
    if (!pdx_parquet_spool(page->in, size_bytes, &dictionary->spill, err) ||
        !pdx_parquet_page_finish(page, file, err) || dictionary->spill.file == NULL)
        return NULL;
    return pdx_parquet_scan(file, (pdx_parquet_range){0, size_bytes, dictionary->spill.file}, err);
}

bool pdx_parquet_dictionary_read(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file,
                                 const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                                 uint32_t value_bytes, pdx_error *err)
{
    pdx_spill_close(&dictionary->spill);
    dictionary->count = header->entries;
    dictionary->value_bytes = value_bytes;
    uint64_t ends_bytes = value_bytes == 0 ? header->entries * sizeof(uint32_t) : 0;
    bool ok = ends_bytes + header->entries * value_bytes <= header->size_bytes &&
              pdx_parquet_reserve(file, &dictionary->ends, ends_bytes, err) &&
              pdx_parquet_page_open(&dictionary->page, file, header, codec, err);
    pdx_window *in = ok ? settle(dictionary, file, header->size_bytes, err) : NULL;
    return (in != NULL && (value_bytes != 0 || find_ends(dictionary, in, header->entries, err))) ||
           pdx_parquet_damaged(file, "a dictionary", err);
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
    if (dictionary->spill.file != NULL) {
        pdx_parquet_range range = {from, from + value->size, dictionary->spill.file};
        value->in = pdx_parquet_scan(file, range, err);
        return value->in != NULL;
    }
    dictionary->value = pdx_window_of((pdx_bytes){dictionary->page.whole.data + from, value->size});
    value->in = &dictionary->value;
    return true;
}

void pdx_parquet_dictionary_free(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file)
{
    pdx_parquet_release(file, &dictionary->ends);
    pdx_parquet_page_free(&dictionary->page, file);
    pdx_spill_close(&dictionary->spill);
}
