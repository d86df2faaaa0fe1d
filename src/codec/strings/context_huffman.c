/* Makes the codes, stores them and loads them as look-up tables. The codes are canonical, so
 * only their lengths are stored, context after context:
 *
 *   | a varint for each symbol that occurs ... | 0 |
 *
 * The varint is 16 times the number of symbols left out before it, plus the length of its code. */
#include "codec/strings/context_huffman.h"

#include "base/buffer.h"
#include "base/huffman.h"
#include "base/memory.h"

#define TIMES_4(x) x, x, x, x
#define TIMES_16(x) TIMES_4(x), TIMES_4(x), TIMES_4(x), TIMES_4(x)
#define LETTERS                                                                                    \
    11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33,    \
        34, 35, 36

/* clang-format off */
const uint8_t pdx_byte_classes[256] = {
    ['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
    ['A'] = LETTERS,
    ['a'] = LETTERS,
    ['-'] = 37, ['.'] = 38, ['/'] = 39, ['_'] = 40,
    [0x80] = TIMES_16(41), TIMES_16(42), TIMES_16(43), TIMES_16(44),
    TIMES_16(45), TIMES_16(46), TIMES_16(47), TIMES_16(47),
};
/* clang-format on */

bool pdx_symbols_open(pdx_symbol_writer *out, size_t contexts, pdx_error *err)
{
    *out = (pdx_symbol_writer){
        contexts, .counts = pdx_alloc_array(contexts * PDX_SYMBOLS, sizeof(uint64_t), err)};
    return out->counts != NULL;
}

void pdx_symbols_close(pdx_symbol_writer *out)
{
    pdx_free(out->counts);
    pdx_free(out->codes);
    *out = (pdx_symbol_writer){0};
}

/* Makes one context's code, and appends its lengths to `stored`. */
static bool fit_context(const uint64_t *counts, uint16_t *codes, pdx_buffer *stored, pdx_error *err)
{
    uint8_t lengths[PDX_SYMBOLS];
    pdx_huffman_lengths(counts, PDX_SYMBOLS, PDX_SYMBOL_BITS, lengths);
    pdx_huffman_codes(lengths, PDX_SYMBOLS, codes);
    for (uint32_t symbol = 0, least = 0; symbol < PDX_SYMBOLS; symbol++) {
        if (lengths[symbol] == 0)
            continue;
        codes[symbol] = (uint16_t)(codes[symbol] << 4 | lengths[symbol]);
        if (!pdx_buffer_append_varint(stored, (symbol - least) << 4 | lengths[symbol], err))
            return false;
        least = symbol + 1;
    }
    return pdx_buffer_append_varint(stored, 0, err);
}

bool pdx_symbols_fit(pdx_symbol_writer *out, pdx_block_writer *file, pdx_extent *extent,
                     pdx_error *err)
{
    pdx_buffer stored = {0};
    out->codes = pdx_alloc_array(out->contexts * PDX_SYMBOLS, sizeof *out->codes, err);
    bool ok = out->codes != NULL;
    for (size_t at = 0; ok && at < out->contexts * PDX_SYMBOLS; at += PDX_SYMBOLS)
        ok = fit_context(out->counts + at, out->codes + at, &stored, err);
    ok = ok && pdx_block_writer_extent(file, stored.data, stored.size, extent, err);
    pdx_buffer_free(&stored);
    return ok;
}

/* Enters a code at every index of `width` bits that starts with it. */
static void enter_code(uint16_t *table, unsigned width, uint32_t symbol, uint32_t code,
                       unsigned length)
{
    for (uint32_t at = code; length != 0 && length <= width && at < 1U << width; at += 1U << length)
        table[at] = (uint16_t)(symbol << 4 | length);
}

/* Fills one context's tables, and returns whether any symbol occurs in it. */
static bool load_context(pdx_scan *scan, uint16_t *tables, size_t context)
{
    uint8_t lengths[PDX_SYMBOLS] = {0};
    uint16_t codes[PDX_SYMBOLS];
    uint32_t end = 0;
    for (uint32_t item; (item = pdx_scan_bounded(scan, UINT16_MAX)) != 0;) {
        end += (item >> 4) + 1;
        scan->bad |= end > PDX_SYMBOLS || (item & 15) > PDX_SYMBOL_BITS;
        if (scan->bad)
            return false;
        lengths[end - 1] = item & 15;
    }
    if (end == 0)
        return false;
    scan->bad |= !pdx_huffman_codes(lengths, end, codes);
    for (uint32_t symbol = 0; symbol < end && !scan->bad; symbol++) {
        enter_code(tables + (context << PDX_SHORT_CODE_BITS), PDX_SHORT_CODE_BITS, symbol,
                   codes[symbol], lengths[symbol]);
        enter_code(tables + PDX_SHORT_ENTRIES + (context << PDX_SYMBOL_BITS), PDX_SYMBOL_BITS,
                   symbol, codes[symbol], lengths[symbol]);
    }
    return true;
}

uint16_t *pdx_symbols_load(pdx_block_file *file, pdx_extent extent, size_t contexts,
                           size_t *size_bytes, pdx_error *err)
{
    PDX_ASSERT(contexts <= PDX_MAX_CONTEXTS);
    uint8_t *stored = pdx_block_file_load(file, extent, err);
    uint16_t *tables = stored == NULL
                           ? NULL
                           : pdx_alloc_array(PDX_SHORT_ENTRIES + (contexts << PDX_SYMBOL_BITS),
                                             sizeof *tables, err);
    if (tables != NULL) {
        pdx_scan scan = pdx_scan_of(stored, extent.size_bytes);
        *size_bytes = (contexts << PDX_SHORT_CODE_BITS) * sizeof *tables;
        for (size_t context = 0; context < contexts; context++)
            if (load_context(&scan, tables, context))
                *size_bytes += sizeof *tables << PDX_SYMBOL_BITS;
        if (scan.bad || scan.at != scan.end) {
            pdx_block_file_report(file, extent.first_block, "a code table is malformed", err);
            pdx_free(tables);
            tables = NULL;
        }
    }
    pdx_free(stored);
    return tables;
}
