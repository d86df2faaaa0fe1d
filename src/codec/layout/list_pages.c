/* Ends pages, and writes the skip blocks that are bitmaps.
 *
 * Byte b of a list's bitmap holds the documents 8b to 8b + 7, the lowest in its lowest bit. A
 * skip block stores whole bytes, from the one that holds its sample's document to its last that
 * is not zero. The documents 17, 18 and 33 are the bytes 06 00 02, from byte 2 on. */
#include "codec/layout/list_pages.h"

#include "codec/docids/descend.h"

enum { BATCH_WORDS = 256, MOST_LEADING_ZERO_BYTES = 4 };

bool pdx_list_pages_end_page(pdx_list_pages *pages, bool last, pdx_error *err)
{
    pages->open = PDX_OPEN_NONE;
    size_t size_bytes = pdx_page_writer_finish(&pages->page);
    return pdx_block_allocator_place(&pages->allocator, pages->page.page, size_bytes,
                                     pages->page.samples[0], last, &pages->ref, err);
}

static void put_zeros(pdx_bit_writer *out, uint64_t bits)
{
    for (; bits > 0; bits -= PDX_MIN(bits, PDX_BITS_MAX_FIELD))
        pdx_bits_put(out, 0, (unsigned)PDX_MIN(bits, PDX_BITS_MAX_FIELD));
}

static void pad_to(pdx_bit_writer *out, unsigned unit_bits)
{
    put_zeros(out, (unit_bits - pdx_bits_written(out) % unit_bits) % unit_bits);
}

void pdx_list_pages_end_skip_block(pdx_list_pages *pages)
{
    if (pages->open == PDX_OPEN_BITMAP)
        pad_to(&pages->page.data, pages->page.unit_bits);
    pages->open = PDX_OPEN_NONE;
}

/* Begins a bitmap, on a fresh page if this one has no room. `least` is the least document that
 * it may hold, and `byte` is its first byte that is not 0. */
static bool begin_bitmap(pdx_list_pages *pages, uint32_t least, uint32_t byte, pdx_error *err)
{
    pdx_page_writer *page = &pages->page;
    pdx_sample sample = {PDX_MAX(least, 8 * byte), 0, pages->ordinal, true};
    pdx_list_pages_end_skip_block(pages);
    if (page->shape.skip_blocks == 0 && pages->ref.size_bytes == 0) {
        /* A list's first skip block has no sample and starts at document 0. So the bitmap either
         * starts there, with a few zeros, or follows an empty skip block. */
        if (byte <= MOST_LEADING_ZERO_BYTES)
            sample.doc = 0;
        else
            pdx_page_writer_begin(page, (pdx_sample){0});
    }
    if (page->shape.skip_blocks > 0 &&
        !pdx_page_writer_fits(page, sample, 0, 16 + page->unit_bits) &&
        !pdx_list_pages_end_page(pages, false, err))
        return false;
    pdx_page_writer_begin(page, sample);
    pad_to(&page->data, 8);
    pages->open = PDX_OPEN_BITMAP;
    pages->next_byte = sample.doc / 8;
    pages->room_bytes = (pdx_page_writer_room(page) - page->unit_bits + 1) / 8;
    return true;
}

/* Adds the documents 64 * index + b, for each bit b of `bits`. They may spill onto another page. */
static bool add_word(pdx_list_pages *pages, uint32_t least, uint32_t index, uint64_t bits,
                     pdx_error *err)
{
    pdx_bit_writer *data = &pages->page.data;
    while (bits != 0) {
        unsigned skipped = (unsigned)__builtin_ctzll(bits) / 8;
        uint32_t byte = 8 * index + skipped;
        if (pages->open == PDX_OPEN_BITMAP && byte + 1 == pages->next_byte) {
            /* These documents belong to the byte that was written last. */
            uint64_t part = bits & (uint64_t)0xFF << 8 * skipped;
            data->at[-1] |= (uint8_t)(part >> 8 * skipped);
            pages->ordinal += (uint32_t)__builtin_popcountll(part);
            bits ^= part;
            continue;
        }
        if (pages->open == PDX_OPEN_BITMAP && byte - pages->next_byte >= pages->room_bytes &&
            !pdx_list_pages_end_page(pages, false, err))
            return false;
        if (pages->open != PDX_OPEN_BITMAP && !begin_bitmap(pages, least, byte, err))
            return false;
        uint32_t zeros = byte - pages->next_byte;
        uint32_t size = PDX_MIN(pdx_log2(bits) / 8 + 1 - skipped, pages->room_bytes - zeros);
        size = PDX_MIN(size, PDX_BITS_MAX_FIELD / 8);
        uint64_t part = pdx_low_bits(bits >> 8 * skipped, 8 * size);
        put_zeros(data, 8 * (uint64_t)zeros);
        pdx_bits_put(data, part, 8 * size);
        pages->ordinal += (uint32_t)__builtin_popcountll(part);
        pages->next_byte += zeros + size;
        pages->room_bytes -= zeros + size;
        bits ^= part << 8 * skipped;
    }
    return true;
}

bool pdx_list_pages_add_bitmap(pdx_list_pages *pages, const pdx_grammar *grammar,
                               const uint32_t *symbols, const pdx_mark *marks, size_t count,
                               pdx_error *err)
{
    uint32_t indexes[BATCH_WORDS + 1];
    uint64_t words[BATCH_WORDS + 1];
    pages->ordinal = marks[0].ordinal;
    size_t at = 0;
    /* Expands the symbols a batch of words at a time. One that fills the batch is taken up
     * again. */
    for (uint32_t from = marks[0].sum; from < marks[count].sum;) {
        pdx_sink sink = {PDX_SINK_WORDS,          from,           marks[count].sum,
                         .numbers = indexes,      .words = words, .limit = BATCH_WORDS,
                         .last_index = UINT32_MAX};
        for (; at < count && marks[at].sum < sink.until; at++) {
            uint64_t mask = pdx_expansion_of(grammar->expansions, symbols[at]).mask;
            if (mask != 0)
                pdx_sink_clip(&sink, PDX_SINK_WORDS, marks[at + 1].sum, mask);
            else
                pdx_descend_grammar(grammar, symbols[at], marks[at].sum, &sink, PDX_SINK_WORDS);
            if (marks[at + 1].sum > sink.until)
                break;
        }
        for (size_t i = 0; i < sink.count; i++)
            if (!add_word(pages, marks[0].sum, indexes[i], words[i], err))
                return false;
        from = sink.until;
    }
    return true;
}
