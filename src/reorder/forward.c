/* Writes and reads the pages of the forward index, which forward.h draws. */
#include "reorder/forward.h"

#include <string.h>

#include "base/compiler.h"
#include "base/memory.h"

enum { PAGE_FIRST, PAGE_COUNT, PAGE_HEAD }; /* the values that a page begins with */

#define PAGE_BYTES (PDX_PAGE_VALUES * sizeof(uint32_t))

/* Notes where each record of the page at values[at] starts, and returns their number. */
static uint32_t find_records(const uint32_t *values, uint32_t at, uint32_t *starts)
{
    uint32_t count = values[at + PAGE_COUNT];
    at += PAGE_HEAD;
    for (uint32_t i = 0; i < count; i++) {
        starts[i] = at;
        at += PDX_RECORD_HEAD + ((const pdx_record *)(values + at))->count;
    }
    return count;
}

bool pdx_part_read_page(const pdx_part *part, uint64_t number, pdx_part *page, uint32_t *first,
                        pdx_error *err)
{
    uint64_t offset = part->from + number * PAGE_BYTES;
    if (!pdx_temp_read(part->file, offset, page->values, PDX_MIN(PAGE_BYTES, part->until - offset),
                       err))
        return false;
    *first = page->values[PAGE_FIRST];
    page->documents = find_records(page->values, 0, page->starts);
    return true;
}

bool pdx_part_load(pdx_part *part, pdx_error *err)
{
    size_t size_bytes = part->until - part->from;
    PDX_ASSERT(size_bytes / sizeof(uint32_t) <= UINT32_MAX);
    part->values = pdx_alloc_table(size_bytes, err);
    part->starts = pdx_alloc_array(part->documents, sizeof *part->starts, err);
    if (pdx_failed(err) || !pdx_temp_read(part->file, part->from, part->values, size_bytes, err))
        return false;
    for (uint32_t found = 0, at = 0; found < part->documents; at += PDX_PAGE_VALUES)
        found += find_records(part->values, at, part->starts + found);
    (void)pdx_temp_discard(part->file, part->from, part->until);
    part->file = NULL;
    return true;
}

bool pdx_part_writer_open(pdx_part_writer *writer, pdx_temp *file, uint32_t terms, pdx_error *err)
{
    *writer = (pdx_part_writer){{.terms = terms, .file = file, .from = pdx_temp_size(file)},
                                pdx_alloc(PAGE_BYTES, err),
                                PAGE_HEAD};
    return writer->page != NULL;
}

bool pdx_part_writer_add(pdx_part_writer *writer, const pdx_record *record, pdx_error *err)
{
    PDX_ASSERT(record->count <= PDX_RECORD_MAX_TERMS);
    size_t size = PDX_RECORD_HEAD + record->count;
    if (writer->used + size > PDX_PAGE_VALUES) {
        if (!pdx_temp_append(writer->part.file, writer->page, PAGE_BYTES, NULL, err))
            return false;
        writer->page[PAGE_FIRST] = writer->part.documents;
        writer->page[PAGE_COUNT] = 0;
        writer->used = PAGE_HEAD;
    }
    memcpy(writer->page + writer->used, record, size * sizeof(uint32_t));
    writer->used += size;
    writer->page[PAGE_COUNT]++;
    writer->part.documents++;
    return true;
}

bool pdx_part_writer_close(pdx_part_writer *writer, pdx_error *err)
{
    pdx_temp *file = writer->part.file;
    bool ok = !pdx_failed(err) &&
              pdx_temp_append(file, writer->page, writer->used * sizeof(uint32_t), NULL, err);
    writer->part.until = pdx_temp_size(file);
    pdx_free(writer->page);
    writer->page = NULL;
    return ok;
}
