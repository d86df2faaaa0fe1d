/* Huffman codes chosen by context, for the term dictionary and the document names.
 *
 * The caller numbers its contexts, and each gets a code of its own over 257 symbols. Numbers and
 * text are built from symbols. A writer goes over its data twice with the same calls: first they
 * count, and after pdx_symbols_fit they write. */
#ifndef PDX_CODEC_STRINGS_CONTEXT_HUFFMAN_H
#define PDX_CODEC_STRINGS_CONTEXT_HUFFMAN_H

#include "base/bits.h"
#include "base/compiler.h"
#include "io/block_file.h"
#include "io/block_writer.h"

enum {
    PDX_SYMBOLS = 257,                      /* in text, 0 is the end mark and b + 1 the byte b */
    PDX_SYMBOL_BITS = 10,                   /* the longest code, so that decoding is one look-up */
    PDX_PLAIN_NUMBERS = 32,                 /* smaller numbers are their own symbols */
    PDX_LAST_NUMBER_SYMBOL = 243,           /* numbers are below 2^58 */
    PDX_NUMBER_BITS = PDX_SYMBOL_BITS + 55, /* the most that a number takes */
    PDX_BYTE_CLASSES = 48,
    PDX_MAX_CONTEXTS = 256,
    PDX_SHORT_CODE_BITS = 7, /* codes up to this length are also in tables that stay in the cache */
    PDX_SHORT_ENTRIES = PDX_MAX_CONTEXTS << PDX_SHORT_CODE_BITS,
};

/* The class of each byte, which is the context of the byte after it. Digits and letters have a
 * class each, whatever their case, and the other bytes share a few. */
extern const uint8_t pdx_byte_classes[256];

/* Starts with pdx_symbols_open. Closing a zeroed one is harmless. */
typedef struct pdx_symbol_writer {
    size_t contexts;  /* their number */
    uint64_t *counts; /* of each symbol in each context */
    uint16_t *codes;  /* likewise: the code's bits times 16, plus its length. NULL while counting */
    pdx_bit_writer bits; /* where the codes go; the caller points it at a buffer */
    uint64_t most_bits;  /* grows by the most that each call could write, the same in both passes */
} pdx_symbol_writer;

bool pdx_symbols_open(pdx_symbol_writer *out, size_t contexts, pdx_error *err);
/* Ends counting, and stores the codes as one extent. */
bool pdx_symbols_fit(pdx_symbol_writer *out, pdx_block_writer *file, pdx_extent *extent,
                     pdx_error *err);
void pdx_symbols_close(pdx_symbol_writer *out);

PDX_INLINE void pdx_symbol_put(pdx_symbol_writer *out, size_t context, size_t symbol)
{
    size_t at = context * PDX_SYMBOLS + symbol;
    out->most_bits += PDX_SYMBOL_BITS;
    if (out->codes == NULL)
        out->counts[at]++;
    else
        pdx_bits_put(&out->bits, out->codes[at] >> 4, out->codes[at] & 15U);
}

/* Bits that are written as they are. */
PDX_INLINE void pdx_raw_put(pdx_symbol_writer *out, uint64_t value, unsigned width)
{
    out->most_bits += width;
    if (out->codes != NULL)
        pdx_bits_put(&out->bits, value, width);
}

/* A large number's symbol gives its three leading bits and its width, and its other bits follow
 * raw. */
PDX_INLINE void pdx_number_put(pdx_symbol_writer *out, size_t context, uint64_t value)
{
    if (value < PDX_PLAIN_NUMBERS) {
        pdx_symbol_put(out, context, value);
        return;
    }
    unsigned raw = pdx_log2(value) - 2;
    pdx_symbol_put(out, context, PDX_PLAIN_NUMBERS + (raw - 3) * 4 + (value >> raw & 3));
    pdx_raw_put(out, pdx_low_bits(value, raw), raw);
}

/* Bytes and then an end mark. The first is in `context`, each other in `follow` plus the class of
 * the byte before it. */
PDX_INLINE void pdx_text_put(pdx_symbol_writer *out, size_t context, size_t follow,
                             const uint8_t *text, size_t size_bytes)
{
    pdx_symbol_writer local = *out;
    for (size_t i = 0; i < size_bytes; i++) {
        pdx_symbol_put(&local, context, text[i] + 1U);
        context = follow + pdx_byte_classes[text[i]];
    }
    pdx_symbol_put(&local, context, 0);
    *out = local;
}

/* The decoding tables; the caller frees them. *size_bytes is what they make resident.
 *
 * They map a context and the next bits to the symbol times 16, plus the length of its code, or to
 * 0. The first PDX_SHORT_ENTRIES go by 7 bits and have only the short codes, which nearly all
 * symbols take. The others go by 10 bits and have all codes, but are too large for the processor's
 * cache. */
uint16_t *pdx_symbols_load(pdx_block_file *file, pdx_extent extent, size_t contexts,
                           size_t *size_bytes, pdx_error *err);

/* Reads untrusted bits, which have 8 readable bytes after them. After a fault it sets `bad` and
 * yields zeros. */
typedef struct pdx_symbol_reader {
    const uint16_t *tables; /* from pdx_symbols_load */
    const uint8_t *data;
    uint32_t bit, end; /* the place in the data, and its size in bits */
    bool bad;          /* a code was invalid, or the data ran out */
} pdx_symbol_reader;

PDX_INLINE bool pdx_raw_skip(pdx_symbol_reader *in, uint32_t width)
{
    in->bit += width;
    if (PDX_LIKELY(in->bit <= in->end))
        return true;
    in->bit = in->end;
    in->bad = true;
    return false;
}

PDX_INLINE uint64_t pdx_raw_get(pdx_symbol_reader *in, unsigned width)
{
    uint64_t value = pdx_bits_get(in->data, in->bit, width);
    return pdx_raw_skip(in, width) ? value : 0;
}

/* The table entry of the code with which `bits` start. */
PDX_INLINE uint32_t pdx_symbol_entry(const uint16_t *tables, size_t context, uint64_t bits)
{
    uint32_t entry =
        tables[context << PDX_SHORT_CODE_BITS | pdx_low_bits(bits, PDX_SHORT_CODE_BITS)];
    if (PDX_LIKELY(entry != 0))
        return entry;
    return tables[PDX_SHORT_ENTRIES +
                  (context << PDX_SYMBOL_BITS | pdx_low_bits(bits, PDX_SYMBOL_BITS))];
}

PDX_INLINE uint32_t pdx_symbol_get(pdx_symbol_reader *in, size_t context)
{
    uint32_t entry = pdx_symbol_entry(in->tables, context, pdx_bits_peek(in->data, in->bit));
    if (PDX_UNLIKELY(entry == 0))
        in->bad = true;
    return pdx_raw_skip(in, entry & 15) ? entry >> 4 : 0;
}

PDX_INLINE uint64_t pdx_number_get(pdx_symbol_reader *in, size_t context)
{
    uint32_t symbol = pdx_symbol_get(in, context);
    if (symbol < PDX_PLAIN_NUMBERS)
        return symbol;
    in->bad |= symbol > PDX_LAST_NUMBER_SYMBOL;
    unsigned raw = (PDX_MIN(symbol, (uint32_t)PDX_LAST_NUMBER_SYMBOL) - PDX_PLAIN_NUMBERS) / 4 + 3;
    return (uint64_t)(4 | (symbol & 3)) << raw | pdx_raw_get(in, raw);
}

/* Returns the size of the text. */
PDX_INLINE size_t pdx_text_get(pdx_symbol_reader *in, size_t context, size_t follow, uint8_t *text,
                               size_t capacity)
{
    size_t size = 0;
    for (uint32_t symbol; (symbol = pdx_symbol_get(in, context)) != 0;) {
        if (PDX_UNLIKELY(size == capacity)) {
            in->bad = true;
            break;
        }
        text[size++] = (uint8_t)(symbol - 1);
        context = follow + pdx_byte_classes[symbol - 1];
    }
    return size;
}

#endif
