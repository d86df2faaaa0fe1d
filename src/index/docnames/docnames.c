/* Finds a document's name in three steps: the resident directory gives its page, the page's
 * table its group, and name_group.c the name. A reader keeps all three open, so that the next
 * docid repeats only the steps that it must.
 *
 * Invariant: the open group lies in the open page, which is pinned. Whatever lets the pages go,
 * or fails, empties both ranges of docids. */
#include "index/docnames/docnames.h"

#include "base/memory.h"

/* How much a scanning reader fetches at a time. */
enum { SCAN_BYTES = 65536 };
/* How far a batch first looks for its next page, and how many pages it has under way when cold. */
enum { NEAR_PAGES = 8, HINTED_PAGES = 512 };

/* How many docids pdx_docname_reader_get_many finds the groups of before it reads any, so that
 * those are on their way into the processor's cache meanwhile. */
enum { LOOKAHEAD = 16, CACHE_LINE_BYTES = 64, PREFETCHED_LINES = 4 };

/* Where a group is. */
typedef struct group_place {
    const uint8_t *data; /* its bytes, in a pinned page */
    uint32_t size_bytes;
    uint32_t page;       /* that page's number */
    uint32_t start, end; /* it has the names of the docids [start, end) */
} group_place;

static bool load_model(pdx_docnames *names, pdx_extent extent, pdx_error *err)
{
    uint8_t *stored = pdx_block_file_load(names->file, extent, err);
    if (stored == NULL)
        return false;
    bool ok = pdx_name_model_load(&names->model, stored, extent.size_bytes, err);
    pdx_free(stored);
    names->resident_bytes = pdx_name_model_bytes(&names->model);
    return ok ||
           pdx_damaged(names->file, extent.first_block, "the model of the ids is malformed", err);
}

/* The first docid of a page, or UINT32_MAX past the last page. */
static uint32_t page_start(const pdx_docnames *names, size_t page)
{
    return page < names->entries ? pdx_load32(names->directory + page * sizeof(uint32_t))
                                 : UINT32_MAX;
}

/* Whether every docid falls in exactly one page. A batch counts on that to keep its pages pinned.
 */
static bool pages_are_in_order(const pdx_docnames *names)
{
    for (size_t page = 0; page < names->entries; page++)
        if (page_start(names, page) >= page_start(names, page + 1))
            return false;
    return page_start(names, 0) == 0;
}

bool pdx_docnames_open(pdx_docnames *names, pdx_block_file *file,
                       const pdx_docnames_summary *summary, pdx_error *err)
{
    bool v1 = file->format_version == 1;
    uint64_t entries =
        summary->directory.size_bytes / (v1 ? PDX_NAMES_V1_ENTRY_BYTES : sizeof(uint32_t));
    *names = (pdx_docnames){file, summary->groups, .entries = entries};
    if (!pdx_block_file_holds(file, summary->groups) || entries == 0 ||
        (!v1 && entries > summary->groups.size_bytes / file->payload_bytes))
        return pdx_damaged(file, summary->groups.first_block, "the ids are described wrongly", err);
    if (v1)
        names->v1_tables = pdx_symbols_load(file, summary->codes, PDX_NAMES_V1_CONTEXTS,
                                            &names->resident_bytes, err);
    if (v1 ? names->v1_tables != NULL : load_model(names, summary->codes, err))
        names->directory = pdx_block_file_load(file, summary->directory, err);
    names->resident_bytes += summary->directory.size_bytes;
    return names->directory != NULL &&
           (v1 || pages_are_in_order(names) ||
            pdx_damaged(file, summary->directory.first_block,
                        "the directory of the ids is out of order", err));
}

void pdx_docnames_close(pdx_docnames *names)
{
    pdx_name_model_free(&names->model);
    pdx_free(names->v1_tables);
    pdx_free(names->directory);
    *names = (pdx_docnames){0};
}

void pdx_docname_reader_open(pdx_docname_reader *reader, const pdx_docnames *names,
                             pdx_fetch *fetch, bool scanning)
{
    memset(reader, 0, offsetof(pdx_docname_reader, held_pages));
    reader->names = names;
    reader->view =
        (pdx_view){fetch, names->file, names->extent, PDX_BLOCK_NAME, .scanning = scanning};
    reader->v1 = (pdx_names_v1_reader){&reader->view, names->directory, names->entries,
                                       .in.tables = names->v1_tables};
    reader->group.model = &names->model;
}

static void release_pages(pdx_docname_reader *reader)
{
    if (reader->held > 0)
        pdx_fetch_release(reader->view.fetch, reader->frames, reader->held);
    reader->held = reader->held_at = reader->page_end = reader->group_end = 0;
}

void pdx_docname_reader_close(pdx_docname_reader *reader)
{
    release_pages(reader);
    pdx_view_release(&reader->view);
    pdx_buffer_free(&reader->long_name);
    pdx_names_v1_close(&reader->v1);
}

static bool malformed(pdx_docname_reader *reader, uint32_t page, pdx_error *err)
{
    const pdx_docnames *names = reader->names;
    reader->page_end = reader->group_end = 0;
    return pdx_damaged(names->file, names->extent.first_block + page,
                       "the document ids are malformed", err);
}

/* The last of the pages [first, end) that starts at or before `doc`, or else `first`. */
static uint32_t search_pages(const pdx_docnames *names, size_t first, size_t end, uint32_t doc)
{
    for (size_t size = end - first; size > 1; size -= size / 2)
        first +=
            pdx_load32(names->directory + (first + size / 2) * sizeof doc) <= doc ? size / 2 : 0;
    return (uint32_t)first;
}

/* Pins the first `count` of held_pages. None may be pinned before. */
static bool fetch_pages(pdx_docname_reader *reader, uint32_t count, pdx_error *err)
{
    const pdx_docnames *names = reader->names;
    uint64_t blocks[PDX_FETCH_MAX_BLOCKS];
    for (size_t i = 0; i < count; i++)
        blocks[i] = names->extent.first_block + reader->held_pages[i];
    if (!pdx_fetch_blocks(reader->view.fetch, names->file, PDX_BLOCK_NAME, blocks, count,
                          reader->frames, err))
        return false;
    reader->held = count;
    return true;
}

/* Points held_at to the page of `doc`, which it fetches unless it is the open page or a later one
 * that is pinned. */
static bool hold_page(pdx_docname_reader *reader, uint32_t doc, pdx_error *err)
{
    const pdx_docnames *names = reader->names;
    for (; reader->held_at < reader->held; reader->held_at++) {
        uint32_t page = reader->held_pages[reader->held_at];
        if (page_start(names, page) <= doc && doc < page_start(names, page + 1))
            return true;
    }
    release_pages(reader);
    uint32_t page = search_pages(names, 0, names->entries, doc);
    size_t count = reader->view.scanning ? SCAN_BYTES / names->file->block_bytes : 1;
    count = PDX_MIN(PDX_MIN(count, (size_t)PDX_FETCH_MAX_BLOCKS), names->entries - page);
    for (uint32_t i = 0; i < count; i++)
        reader->held_pages[i] = page + i;
    return fetch_pages(reader, (uint32_t)count, err);
}

/* The two fields of an entry of the open page's table. */
static uint32_t entry_doc(const pdx_docname_reader *reader, size_t entry)
{
    return (uint32_t)pdx_bits_get(reader->page + PDX_NAME_PAGE_COUNT_BITS / 8 +
                                      entry * PDX_NAME_ENTRY_BYTES,
                                  0, PDX_NAME_ENTRY_DOC_BITS);
}

static size_t entry_offset(const pdx_docname_reader *reader, size_t entry)
{
    return pdx_bits_get(reader->page + PDX_NAME_PAGE_COUNT_BITS / 8 + entry * PDX_NAME_ENTRY_BYTES,
                        PDX_NAME_ENTRY_DOC_BITS, PDX_NAME_ENTRY_OFFSET_BITS);
}

static bool open_page(pdx_docname_reader *reader, uint32_t doc, pdx_error *err)
{
    if (!hold_page(reader, doc, err))
        return false;
    uint32_t page = reader->held_pages[reader->held_at];
    reader->page = reader->frames[reader->held_at]->data;
    reader->page_groups = (uint32_t)pdx_bits_get(reader->page, 0, PDX_NAME_PAGE_COUNT_BITS);
    if (reader->page_groups == 0 ||
        pdx_name_table_bytes(reader->page_groups) > reader->names->file->payload_bytes)
        return malformed(reader, page, err);
    reader->page_start = page_start(reader->names, page);
    reader->page_end = reader->page_start + entry_doc(reader, reader->page_groups);
    return true;
}

/* A long name's group has only its place among the long names, and its size. */
static bool read_long_name(pdx_docname_reader *reader, const group_place *place, pdx_bytes *id,
                           pdx_error *err)
{
    const pdx_docnames *names = reader->names;
    pdx_scan group = pdx_scan_of(place->data + 1, place->size_bytes - 1);
    uint64_t offset = pdx_scan_varint(&group);
    size_t size_bytes = pdx_scan_bounded(&group, PDX_MAX_ID_BYTES);
    if (group.bad || offset > names->extent.size_bytes)
        return malformed(reader, place->page, err);
    if (!pdx_buffer_reserve(&reader->long_name, size_bytes, err))
        return false;
    *id = (pdx_bytes){reader->long_name.data, size_bytes};
    return pdx_view_copy(&reader->view, names->entries * names->file->payload_bytes + offset,
                         reader->long_name.data, size_bytes, err);
}

/* For a docid that the open group can go forward to. */
PDX_INLINE bool read_from_group(pdx_docname_reader *reader, uint32_t doc, pdx_bytes *id,
                                pdx_error *err)
{
    reader->last_doc = doc;
    *id =
        (pdx_bytes){reader->group.text, pdx_group_read(&reader->group, doc - reader->group_start)};
    return id->size != SIZE_MAX || malformed(reader, reader->group_page, err);
}

PDX_INLINE bool find_group(pdx_docname_reader *reader, uint32_t doc, group_place *place,
                           pdx_error *err)
{
    if ((doc < reader->page_start || doc >= reader->page_end) && !open_page(reader, doc, err))
        return false;
    uint32_t index = doc - reader->page_start;
    size_t entry = 0;
    for (size_t size = reader->page_groups; size > 1; size -= size / 2)
        entry = entry_doc(reader, entry + size / 2) <= index ? entry + size / 2 : entry;
    uint32_t first = entry_doc(reader, entry);
    uint32_t end = entry_doc(reader, entry + 1);
    size_t table_bytes = pdx_name_table_bytes(reader->page_groups);
    size_t from = table_bytes + entry_offset(reader, entry);
    size_t until = table_bytes + entry_offset(reader, entry + 1);
    uint32_t page = reader->held_pages[reader->held_at];
    if (index < first || index >= end || from >= until ||
        until > reader->names->file->payload_bytes)
        return malformed(reader, page, err);
    *place = (group_place){reader->page + from, (uint32_t)(until - from), page,
                           reader->page_start + first, reader->page_start + end};
    return true;
}

static bool read_from_place(pdx_docname_reader *reader, const group_place *place, uint32_t doc,
                            pdx_bytes *id, pdx_error *err)
{
    reader->group_end = 0;
    if (pdx_group_kind_of(place->data) == PDX_GROUP_LONG)
        return read_long_name(reader, place, id, err);
    if (!pdx_group_open(&reader->group, place->data, place->size_bytes, place->end - place->start))
        return malformed(reader, place->page, err);
    reader->group_page = place->page;
    reader->group_start = place->start;
    reader->group_end = place->end;
    return read_from_group(reader, doc, id, err);
}

PDX_INLINE bool lies_ahead_in_group(const pdx_docname_reader *reader, uint32_t doc)
{
    return doc >= reader->last_doc && doc < reader->group_end;
}

/* Kept apart, so that the common case in pdx_docname_reader_get saves no registers. */
__attribute__((noinline)) static bool
read_from_other_group(pdx_docname_reader *reader, uint32_t doc, pdx_bytes *id, pdx_error *err)
{
    if (reader->names->v1_tables != NULL)
        return pdx_names_v1_read(&reader->v1, doc, id, err);
    group_place place;
    return find_group(reader, doc, &place, err) && read_from_place(reader, &place, doc, id, err);
}

bool pdx_docname_reader_get(pdx_docname_reader *reader, uint32_t doc, pdx_bytes *id, pdx_error *err)
{
    return lies_ahead_in_group(reader, doc) ? read_from_group(reader, doc, id, err)
                                            : read_from_other_group(reader, doc, id, err);
}

/* The page of docs[*covered], which is not before `first`. It moves *covered past that page's
 * docids. */
PDX_INLINE uint32_t next_page(const pdx_docnames *names, size_t first, const uint32_t *docs,
                              size_t count, size_t *covered)
{
    /* In a large batch the page is near, and a short search will do. */
    size_t near = PDX_MIN(first + NEAR_PAGES, names->entries);
    size_t at = *covered;
    uint32_t page = search_pages(
        names, first, docs[at] < page_start(names, near) ? near : names->entries, docs[at]);
    uint32_t end = page_start(names, page + 1);
    do
        at++;
    while (at < count && docs[at] < end);
    *covered = at;
    return page;
}

/* Starts the reads of all the docids' pages, also of those that cannot be pinned yet. */
static void hint_pages_of(pdx_docname_reader *reader, const uint32_t *docs, size_t count)
{
    const pdx_docnames *names = reader->names;
    uint64_t blocks[HINTED_PAGES];
    size_t pages = 0;
    for (size_t covered = 0, page = 0;
         covered < count && pages < HINTED_PAGES && page < names->entries; page++) {
        page = next_page(names, page, docs, count, &covered);
        blocks[pages++] = names->extent.first_block + page;
    }
    pdx_fetch_ahead(reader->view.fetch, names->file, blocks, pages);
}

/* Pins the pages of the first docids, as many pages as allowed. Returns how many docids they cover,
 * or 0 on failure. */
static size_t hold_pages_of(pdx_docname_reader *reader, const uint32_t *docs, size_t count,
                            unsigned max_blocks, pdx_error *err)
{
    const pdx_docnames *names = reader->names;
    size_t covered = 0;
    uint32_t pages = 0;
    release_pages(reader);
    for (uint32_t page = 0; covered < count && pages < max_blocks && page < names->entries; page++)
        page = reader->held_pages[pages++] = next_page(names, page, docs, count, &covered);
    if (covered < count && pdx_fetch_is_cold(reader->view.fetch))
        hint_pages_of(reader, docs, count);
    if (!fetch_pages(reader, pages, err))
        return 0;
    for (size_t i = 0; i < pages; i++) {
        __builtin_prefetch(reader->frames[i]->data);
        __builtin_prefetch(reader->frames[i]->data + CACHE_LINE_BYTES);
    }
    return covered;
}

/* For increasing docids whose pages are pinned. */
static bool find_groups(pdx_docname_reader *reader, const uint32_t *docs, size_t count,
                        group_place *places, pdx_error *err)
{
    group_place place = {0};
    for (size_t i = 0; i < count; i++) {
        if (docs[i] >= place.end) {
            if (!find_group(reader, docs[i], &place, err))
                return false;
            for (size_t line = 0; line < PREFETCHED_LINES; line++)
                __builtin_prefetch(place.data + PDX_MIN(line * CACHE_LINE_BYTES, place.size_bytes));
        }
        places[i] = place;
    }
    return true;
}

/* Returns false if the name does not fit. */
PDX_INLINE bool keep_name(pdx_name_batch *batch, pdx_bytes id)
{
    if (id.size > batch->text_bytes)
        return false;
    *batch->ids++ = (pdx_bytes){memcpy(batch->text, id.data, id.size), id.size};
    batch->text += id.size;
    batch->text_bytes -= id.size;
    return true;
}

/* For increasing docids whose pages are pinned. Returns false on failure, or if the batch is full.
 */
static bool read_pinned(pdx_docname_reader *reader, const uint32_t *docs, size_t count,
                        pdx_name_batch *batch, pdx_error *err)
{
    group_place places[LOOKAHEAD];
    for (size_t i = 0; i < count; i++) {
        pdx_bytes id;
        if (i % LOOKAHEAD == 0 &&
            !find_groups(reader, docs + i, PDX_MIN(count - i, (size_t)LOOKAHEAD), places, err))
            return false;
        if (!(lies_ahead_in_group(reader, docs[i])
                  ? read_from_group(reader, docs[i], &id, err)
                  : read_from_place(reader, &places[i % LOOKAHEAD], docs[i], &id, err)) ||
            !keep_name(batch, id))
            return false;
    }
    return true;
}

size_t pdx_docname_reader_get_many(pdx_docname_reader *reader, const uint32_t *docs, size_t count,
                                   pdx_name_batch *batch, pdx_error *err)
{
    PDX_ASSERT(batch->max_blocks >= 1 && batch->max_blocks <= PDX_FETCH_MAX_BLOCKS);
    const pdx_bytes *first = batch->ids;
    bool going = true;
    for (size_t done = 0, part = 1; going && done < count; done += part) {
        pdx_bytes id;
        if (reader->names->v1_tables != NULL) {
            going = pdx_names_v1_read(&reader->v1, docs[done], &id, err) && keep_name(batch, id);
        } else {
            part = hold_pages_of(reader, docs + done, count - done, batch->max_blocks, err);
            going = part > 0 && read_pinned(reader, docs + done, part, batch, err);
        }
    }
    return (size_t)(batch->ids - first);
}
