/* Checks an id table against the names without sorting them. Two sets are equal, but for a chance
 * of 2^-64, if the sums of their members' hashes are. So the table's pairs of key and place are
 * summed against those of the names, and its pairs of docid and place against those of the name
 * order. That leaves the order of the pages, and the few whole hashes that they hold: the names of
 * those entries are looked up. */
#include "index/ids/id_table.h"
#include "index/ids/id_table_state.h"

enum { NAMES_PER_PROGRESS = 1 << 16 };

typedef struct checker {
    const pdx_id_table *table;
    const uint8_t *fences;
    pdx_docname_reader names;
    uint64_t balance; /* the sum over the table, less that over the names */
} checker;

static uint64_t weight_of(uint64_t key, uint32_t key_place, pdx_id_hit hit)
{
    uint64_t named[] = {key, key_place}, placed[] = {hit.doc, hit.place};
    return XXH3_64bits(named, sizeof named) + XXH3_64bits_withSeed(placed, sizeof placed, 1);
}

static uint64_t hash_at(checker *check, uint32_t place, pdx_error *err)
{
    pdx_bytes name;
    return pdx_docname_reader_get(&check->names, place, &name, err) ? pdx_id_hash(name) : 0;
}

/* Whether an entry with the key of the one before it says truly how their hashes differ. */
static bool follows(checker *check, const pdx_id_page *page, pdx_id_hit before, pdx_id_hit hit,
                    pdx_error *err)
{
    uint64_t last = hash_at(check, before.place, err), hash = hash_at(check, hit.place, err);
    if (!page->has_tail)
        return hash == last && hit.place < before.place;
    return hash > last && page->tail == pdx_low_bits(hash, page->widths.tail_bits);
}

static bool page_is_sound(checker *check, uint64_t number, const uint8_t *data, pdx_error *err)
{
    const pdx_id_table *table = check->table;
    const uint8_t *fence = check->fences + number * sizeof(uint64_t);
    pdx_id_page page = pdx_id_page_open(data, table->file->payload_bytes, table->widths);
    pdx_id_hit hit, before;
    uint64_t first = pdx_load64(data), previous = number > 0 ? pdx_load64(fence - 8) : 0;
    if (!pdx_id_page_next(&page) || page.has_tail || !pdx_id_page_hit(table, &page, &before) ||
        first != hash_at(check, before.place, err) ||
        (number > 0 && (previous & 1 ? first != previous - 1 : first <= previous)))
        return false;
    check->balance += weight_of(page.key, before.place, before);
    for (uint64_t key = page.key; pdx_id_page_next(&page); key = page.key, before = hit) {
        if (!pdx_id_page_hit(table, &page, &hit) ||
            (page.key == key && !follows(check, &page, before, hit, err)))
            return false;
        check->balance += weight_of(page.key, hit.place, hit);
    }
    return page.left == 0 && pdx_load64(fence) >> 1 == hash_at(check, before.place, err) >> 1;
}

static bool add_pages(checker *check, pdx_fetch *fetch, const pdx_observer *observer,
                      pdx_error *err)
{
    const pdx_id_table *table = check->table;
    pdx_view view = {fetch, table->file, table->summary.pages, PDX_BLOCK_NAME, .scanning = true};
    bool ok = true;
    for (uint64_t page = 0; ok && page < table->pages; page++) {
        size_t size_bytes = 0;
        const uint8_t *data =
            pdx_view_at(&view, page * table->file->payload_bytes, &size_bytes, err);
        ok = data != NULL &&
             (page_is_sound(check, page, data, err) || pdx_id_page_damaged(table, page, err)) &&
             pdx_progress(observer, "ids", 0, 0, err) && !pdx_failed(err);
    }
    pdx_view_release(&view);
    return ok;
}

static bool subtract_names(checker *check, pdx_name_order *order, const pdx_observer *observer,
                           pdx_error *err)
{
    for (uint32_t i = 0; i < check->table->documents; i++) {
        pdx_id_hit hit = {.doc = i};
        uint64_t key = hash_at(check, i, err) >> check->table->widths.tail_bits;
        if (pdx_failed(err) || !pdx_name_place(order, i, &hit.place, err) ||
            (i % NAMES_PER_PROGRESS == 0 && !pdx_progress(observer, "ids", 0, 0, err)))
            return false;
        check->balance -= weight_of(key, i, hit);
    }
    return true;
}

bool pdx_id_table_check(const pdx_id_search *search, pdx_name_order *order,
                        const pdx_observer *observer, pdx_error *err)
{
    const pdx_id_table *table = search->table;
    checker check = {.table = table,
                     .fences =
                         pdx_lazy_extent(table->fences, table->file, table->summary.fences, err)};
    pdx_docname_reader_open(&check.names, search->names, search->fetch, false);
    bool ok = check.fences != NULL && add_pages(&check, search->fetch, observer, err) &&
              subtract_names(&check, order, observer, err);
    pdx_docname_reader_close(&check.names);
    return ok && (check.balance == 0 || pdx_damaged(table->file, table->summary.pages.first_block,
                                                    "the id table disagrees with the ids", err));
}
