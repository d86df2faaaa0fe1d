/* Finds an id: the fences give the page of its hash, and the page gives the one run of entries with
 * equal hashes that can have it. Only the names can confirm that, so no hit is false. id_writer.c
 * draws the bits. */
#include "index/ids/id_table.h"

#include "base/memory.h"
#include "index/ids/id_table_state.h"
#include "io/fences.h"

pdx_id_table *pdx_id_table_open(pdx_block_file *file, const pdx_id_summary *summary,
                                uint32_t documents, pdx_error *err)
{
    uint64_t pages = summary->pages.size_bytes / file->payload_bytes;
    if (!pdx_block_file_holds(file, summary->pages) || pages == 0 ||
        summary->fences.size_bytes != pages * sizeof(uint64_t)) {
        pdx_block_file_report(file, file->blocks - 1, "the id table is missing or cut short", err);
        return NULL;
    }
    pdx_id_table *table = pdx_alloc(sizeof *table, err);
    if (table != NULL)
        *table = (pdx_id_table){.file = file,
                                .summary = *summary,
                                .documents = documents,
                                .pages = pages,
                                .widths = pdx_id_widths_for(documents, summary->placed != 0),
                                .fences = &table->fences_loaded};
    return table;
}

void pdx_id_table_close(pdx_id_table *table)
{
    if (table != NULL)
        pdx_free(table->fences_loaded);
    pdx_free(table);
}

/* One search. */
typedef struct probe {
    const pdx_id_search *search;
    pdx_bytes id;
    uint64_t hash;
    pdx_id_hit_fn *visit;
    void *context;
    pdx_docname_reader names;
} probe;

/* Reads on to the first entry of the run that can have the hash: the one with its key and its tail,
 * or else the first with its key, whose tail is not stored. False if no entry has the key. */
static bool find_run(pdx_id_page *page, uint64_t hash)
{
    uint64_t key = hash >> page->widths.tail_bits;
    pdx_id_page scan = *page;
    bool more = pdx_id_page_next(&scan);
    while (more && scan.key < key)
        more = pdx_id_page_next(&scan);
    *page = scan;
    if (!more || scan.key != key)
        return false;
    while (pdx_id_page_next(&scan) && scan.key == key)
        if (scan.has_tail && scan.tail == pdx_low_bits(hash, scan.widths.tail_bits))
            *page = scan;
    return true;
}

/* Like the two below, it returns whether the search goes on. */
static bool try_entry(probe *run, pdx_id_hit hit, pdx_error *err)
{
    const uint64_t *deleted = run->search->deleted;
    pdx_bytes name;
    if (deleted != NULL && (deleted[hit.doc / 64] >> hit.doc % 64 & 1))
        return true;
    if (!pdx_docname_reader_get(&run->names, hit.place, &name, err))
        return false;
    if (name.size == run->id.size && memcmp(name.data, run->id.data, name.size) == 0)
        return run->visit(run->context, hit, err);
    return pdx_id_hash(name) == run->hash;
}

static bool try_run(probe *run, uint64_t number, const uint8_t *data, pdx_error *err)
{
    const pdx_id_table *table = run->search->table;
    pdx_id_page page = pdx_id_page_open(data, table->file->payload_bytes, table->widths);
    bool more = find_run(&page, run->hash);
    for (uint64_t key = page.key; more;) {
        pdx_id_hit hit;
        if (!pdx_id_page_hit(table, &page, &hit))
            return pdx_id_page_damaged(table, number, err);
        if (!try_entry(run, hit, err))
            return false;
        more = pdx_id_page_next(&page) && page.key == key && !page.has_tail;
    }
    return page.bit <= page.end_bit || pdx_id_page_damaged(table, number, err);
}

static bool try_page(probe *run, uint64_t number, pdx_error *err)
{
    const pdx_id_search *search = run->search;
    uint64_t block = search->table->summary.pages.first_block + number;
    pdx_frame *frame = NULL;
    if (!pdx_fetch_blocks(search->fetch, search->table->file, PDX_BLOCK_NAME, &block, 1, &frame,
                          err))
        return false;
    bool more = try_run(run, number, frame->data, err);
    pdx_fetch_release(search->fetch, &frame, 1);
    return more;
}

bool pdx_id_table_find(const pdx_id_search *search, pdx_bytes id, pdx_id_hit_fn *visit,
                       void *context, pdx_error *err)
{
    const pdx_id_table *table = search->table;
    const uint8_t *fences = pdx_lazy_extent(table->fences, table->file, table->summary.fences, err);
    if (fences == NULL)
        return false;
    probe run; /* not cleared, since the reader of names is large */
    run.search = search;
    run.id = id;
    run.hash = pdx_id_hash(id);
    run.visit = visit;
    run.context = context;
    pdx_docname_reader_open(&run.names, search->names, search->fetch, false);
    uint64_t page = pdx_keys_below(fences, table->pages, sizeof run.hash, run.hash);
    while (page < table->pages && try_page(&run, page, err) &&
           pdx_load64(fences + page * sizeof run.hash) == run.hash + 1)
        page++;
    pdx_docname_reader_close(&run.names);
    return !pdx_failed(err);
}
