/* Sorts the documents by the hashes of their ids, and packs them into pages of one block:
 *
 *     page    | hash of the first entry, 64 bits | entries, 24 bits | entry | entry | ...
 *     entry   | gap, unary and 6 bits | if it is 0: 1 bit | if that is 1: tail | docid | place |
 *     fence   | hash of a page's last entry, plus 1 if the next page starts with it too |
 *
 * A hash's high bits are its key, and the gap is that to the key before. Keys tell nearly all ids
 * apart. Where one does not, each hash but the first also has its low bits, the tail, so a search
 * finds at most one hash that can be its own. Equal hashes come by falling place. Only a segment
 * with a name order has places. An entry takes about 8 bits beside its docid and place. */
#include "index/ids/id_writer.h"

#include "base/compiler.h"
#include "index/ids/id_page.h"
#include "index/ids/pair_sorter.h"

enum { ENTRIES_PER_PROGRESS = 1 << 18 };

struct pdx_id_writer {
    pdx_temp_dir *temp_dir;
    pdx_spool hashes; /* that of each name, by place */
    pdx_spool places; /* that of each docid, as a varint; open only for a name order */
    uint32_t documents;
};

pdx_id_writer *pdx_id_writer_create(pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_id_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer != NULL && pdx_spool_open(&writer->hashes, temp_dir, err)) {
        writer->temp_dir = temp_dir;
        return writer;
    }
    pdx_id_writer_free(writer);
    return NULL;
}

void pdx_id_writer_free(pdx_id_writer *writer)
{
    if (writer == NULL)
        return;
    pdx_spool_close(&writer->hashes);
    pdx_spool_close(&writer->places);
    pdx_free(writer);
}

bool pdx_id_writer_name(pdx_id_writer *writer, pdx_bytes id, pdx_error *err)
{
    uint64_t hash = pdx_id_hash(id);
    writer->documents++;
    return pdx_spool_write(&writer->hashes.out, &hash, sizeof hash, err);
}

bool pdx_id_writer_place(pdx_id_writer *writer, uint32_t place, pdx_error *err)
{
    return (writer->places.out.file != NULL ||
            pdx_spool_open(&writer->places, writer->temp_dir, err)) &&
           pdx_spool_put_varint(&writer->places.out, place, err);
}

static bool report(const pdx_resources *resources, uint32_t done, pdx_error *err)
{
    return done % ENTRIES_PER_PROGRESS != ENTRIES_PER_PROGRESS - 1 ||
           pdx_progress(&resources->observer, "ids", 0, 0, err);
}

/* Inverts the name order: the sorter gets each place with its docid. */
static bool sort_places(pdx_id_writer *writer, const pdx_resources *resources,
                        pdx_pair_sorter *by_place, pdx_error *err)
{
    bool ok = pdx_spool_rewind(&writer->places, err);
    for (uint32_t doc = 0; ok && doc < writer->documents; doc++) {
        uint64_t place = 0;
        ok = pdx_spool_get_varint(&writer->places.in, &place, err) &&
             pdx_pair_sorter_add(by_place, (pdx_key_value){place, doc}, err) &&
             report(resources, doc, err);
    }
    pdx_spool_close(&writer->places);
    return ok && pdx_pair_sorter_seal(by_place, err);
}

/* The sorter gets each hash with the complement of its place, and below that its docid. */
static bool sort_hashes(pdx_id_writer *writer, const pdx_resources *resources, bool placed,
                        pdx_pair_sorter *by_hash, pdx_error *err)
{
    pdx_pair_sorter *by_place =
        placed ? pdx_pair_sorter_create(resources->memory_bytes / 3, writer->temp_dir, err) : NULL;
    bool ok = (!placed || (by_place != NULL && sort_places(writer, resources, by_place, err))) &&
              pdx_spool_rewind(&writer->hashes, err);
    for (uint32_t place = 0; ok && place < writer->documents; place++) {
        pdx_key_value doc = {place, place};
        uint64_t hash = 0;
        ok = (!placed || pdx_pair_sorter_next(by_place, &doc, err)) &&
             pdx_spool_read(&writer->hashes.in, &hash, sizeof hash, err) &&
             pdx_pair_sorter_add(by_hash, (pdx_key_value){hash, (uint64_t)~place << 32 | doc.value},
                                 err) &&
             report(resources, place, err);
    }
    pdx_pair_sorter_free(by_place);
    pdx_spool_close(&writer->hashes);
    return ok && pdx_pair_sorter_seal(by_hash, err);
}

typedef struct page_builder {
    pdx_block_writer *out;
    pdx_id_widths widths;
    uint8_t *page;       /* the open page */
    pdx_bit_writer bits; /* appends to it */
    uint32_t entries;    /* how many it has */
    uint64_t last_hash;  /* that of the last of them */
    pdx_spool fences;    /* those of the pages before */
} page_builder;

static bool end_page(page_builder *pages, bool continued, pdx_error *err)
{
    uint32_t payload = pdx_block_writer_payload(pages->out);
    uint64_t fence = pages->last_hash + continued;
    memcpy(pages->page + sizeof fence, &pages->entries, PDX_ID_COUNT_BITS / 8);
    bool ok = pdx_block_writer_append(pages->out, pages->page, payload, err) &&
              pdx_spool_write(&pages->fences.out, &fence, sizeof fence, err);
    memset(pages->page, 0, payload);
    pages->entries = 0;
    return ok;
}

static uint64_t gap_to(const page_builder *pages, uint64_t hash)
{
    return (hash >> pages->widths.tail_bits) - (pages->last_hash >> pages->widths.tail_bits);
}

static bool fits(const page_builder *pages, uint64_t hash)
{
    pdx_id_widths widths = pages->widths;
    uint64_t gap = gap_to(pages, hash), unary = gap >> PDX_ID_GAP_BITS;
    uint64_t bits = unary + 1 + PDX_ID_GAP_BITS + widths.doc_bits + widths.place_bits;
    if (gap == 0)
        bits += 1 + (hash != pages->last_hash ? widths.tail_bits : 0);
    return unary <= PDX_ID_MOST_UNARY && pdx_bits_written(&pages->bits) + bits <=
                                             8 * (uint64_t)pdx_block_writer_payload(pages->out);
}

static bool add_entry(page_builder *pages, pdx_key_value entry, pdx_error *err)
{
    uint64_t hash = entry.key;
    if (pages->entries > 0 && !fits(pages, hash) && !end_page(pages, hash == pages->last_hash, err))
        return false;
    pdx_bit_writer *bits = &pages->bits;
    if (pages->entries++ == 0) {
        pdx_store64(pages->page, pages->last_hash = hash);
        *bits = pdx_bits_writer(pages->page);
        bits->at += PDX_ID_HEADER_BYTES;
    }
    uint64_t gap = gap_to(pages, hash);
    unsigned unary = (unsigned)(gap >> PDX_ID_GAP_BITS);
    pdx_bits_put(bits, (uint64_t)1 << unary, unary + 1);
    pdx_bits_put(bits, pdx_low_bits(gap, PDX_ID_GAP_BITS), PDX_ID_GAP_BITS);
    if (gap == 0)
        pdx_bits_put(bits, hash != pages->last_hash, 1);
    if (gap == 0 && hash != pages->last_hash)
        pdx_bits_put(bits, pdx_low_bits(hash, pages->widths.tail_bits), pages->widths.tail_bits);
    pdx_bits_put(bits, (uint32_t)entry.value, pages->widths.doc_bits);
    pdx_bits_put(bits, pdx_low_bits(~entry.value >> 32, pages->widths.place_bits),
                 pages->widths.place_bits);
    pages->last_hash = hash;
    return true;
}

bool pdx_id_writer_finish(pdx_id_writer *writer, const pdx_resources *resources,
                          pdx_block_writer *out, pdx_id_summary *summary, pdx_error *err)
{
    bool placed = writer->places.out.file != NULL;
    *summary = (pdx_id_summary){.placed = placed};
    page_builder pages = {
        .out = out,
        .widths = pdx_id_widths_for(writer->documents, placed),
        .page = pdx_alloc(pdx_block_writer_payload(out) + PDX_BITS_SLACK, err),
    };
    pdx_pair_sorter *by_hash =
        pdx_pair_sorter_create(resources->memory_bytes / 2, writer->temp_dir, err);
    bool ok = pages.page != NULL && by_hash != NULL &&
              sort_hashes(writer, resources, placed, by_hash, err) &&
              pdx_spool_open(&pages.fences, writer->temp_dir, err);
    pdx_key_value entry;
    for (uint32_t i = 0; ok && i < writer->documents; i++)
        ok = pdx_pair_sorter_next(by_hash, &entry, err) && add_entry(&pages, entry, err) &&
             report(resources, i, err);
    ok = ok && (pages.entries == 0 || end_page(&pages, false, err)) &&
         pdx_block_writer_end(out, &summary->pages, err) &&
         pdx_block_writer_spool(out, &pages.fences, &summary->fences, err);
    pdx_pair_sorter_free(by_hash);
    pdx_spool_close(&pages.fences);
    pdx_free(pages.page);
    return ok;
}
