/* libsnappy only decompresses a whole block at once, and the format lets a copy reach back to the
 * block's start. But Google's compressor and its ports work on fragments of 64 KiB that never refer
 * to each other. So this walks over the elements without carrying them out, cuts after each 64 KiB
 * of output, and gives the library each fragment as a block of its own.
 *
 * A block is its decompressed size as a varint, and then elements (Snappy's
 * format_description.txt). The low two bits of an element's first byte give its kind, and the other
 * six a number n:
 *
 *     0   n + 1 literal bytes follow; for n >= 60, that n is in the next n - 59 bytes
 *     1   a copy of 4 + n % 8 bytes; n / 8 and one more byte say from how far back
 *     2   a copy of n + 1 bytes; two more bytes say from how far back
 *     3   the same with four bytes */
#include "input/formats/parquet/pages/snappy_stream.h"

#include "base/ascii.h"
#include "base/bits.h"
#include "base/memory.h"
#include "input/formats/parquet/pages/integers.h"

enum {
    FRAGMENT_BYTES = 64 * 1024,
    MOST_STORED_BYTES = 80 * 1024, /* above what the compressor can make of a fragment */
};

typedef struct snappy_stream {
    pdx_source source;
    const pdx_parquet_codec *codec;
    const pdx_parquet_file *file;
    pdx_window *in;       /* the compressed bytes */
    uint64_t whole_bytes; /* the memory that the page would need if it were held whole */
    uint64_t left_bytes;  /* what is still to be decompressed */
    pdx_bytes ready;      /* the part of `fragment` that has not been handed out */
    uint8_t
        block[PDX_VARINT_MAX_BYTES + MOST_STORED_BYTES]; /* a fragment, as the library gets it */
    uint8_t fragment[FRAGMENT_BYTES];
} snappy_stream;

_Static_assert(sizeof(snappy_stream) <= PDX_SNAPPY_STREAM_BYTES, "the layer is charged in full");

/* The size of the elements at the start of `stored` that give exactly `size_bytes` and copy nothing
 * from before them. 0 if there are no such. It reads up to 4 bytes after `stored`. */
static size_t measure_fragment(pdx_bytes stored, size_t size_bytes)
{
    enum { LITERAL, SHORT_COPY, COPY, LONG_COPY, LONG_LITERAL = 60 };
    size_t at = 0;
    size_t made = 0;
    while (made < size_bytes && at < stored.size) {
        unsigned kind = stored.data[at] & 3;
        unsigned number = stored.data[at] >> 2;
        unsigned extra_bytes = kind == LONG_COPY ? 4 : kind;
        if (kind == LITERAL && number >= LONG_LITERAL)
            extra_bytes = number - LONG_LITERAL + 1;
        size_t extra = pdx_low_bits(pdx_load32(stored.data + at + 1), 8 * extra_bytes);
        size_t length = (kind == LITERAL && extra_bytes > 0 ? extra : number) + 1;
        if (kind == SHORT_COPY) {
            length = 4 + number % 8;
            extra |= (size_t)number / 8 << 8;
        }
        if (kind != LITERAL && extra > made)
            return 0;
        at += 1 + extra_bytes + (kind == LITERAL ? length : 0);
        made += length;
    }
    return made == size_bytes && at <= stored.size ? at : 0;
}

static bool decompress_fragment(snappy_stream *self, pdx_error *err)
{
    size_t size = (size_t)PDX_MIN(self->left_bytes, FRAGMENT_BYTES);
    pdx_window_need(self->in, MOST_STORED_BYTES, err);
    pdx_bytes stored = {self->in->at, PDX_MIN(pdx_window_size(self->in), MOST_STORED_BYTES)};
    stored.size = measure_fragment(stored, size);
    if (stored.size == 0)
        return pdx_parquet_over_budget(self->file, self->whole_bytes, err);
    uint8_t *elements = memcpy(pdx_varint_put(self->block, size), stored.data, stored.size);
    self->in->at += stored.size;
    self->left_bytes -= size;
    self->ready = (pdx_bytes){self->fragment, size};
    return pdx_parquet_decompress(self->codec, pdx_span(self->block, elements + stored.size),
                                  self->fragment, size, err) ||
           pdx_parquet_damaged(self->file, "a compressed page", err);
}

static size_t read_fragments(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    snappy_stream *self = (snappy_stream *)source;
    if (self->ready.size == 0 && (self->left_bytes == 0 || !decompress_fragment(self, err)))
        return 0;
    size_t size = PDX_MIN(capacity, self->ready.size);
    memcpy(out, self->ready.data, size);
    self->ready = pdx_after(self->ready, size);
    return size;
}

bool pdx_snappy_stream_push(pdx_input *input, uint64_t stored_bytes, const pdx_parquet_codec *codec,
                            const pdx_parquet_file *file, pdx_error *err)
{
    pdx_window *in = pdx_input_top(input);
    uint64_t size_bytes = 0;
    if (!pdx_take_varint(in, &size_bytes, err) || size_bytes > INT32_MAX)
        return false;
    snappy_stream *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    self->source.read = read_fragments;
    self->codec = codec;
    self->file = file;
    self->in = in;
    self->whole_bytes = stored_bytes + size_bytes;
    self->left_bytes = size_bytes;
    return pdx_input_push(input, &self->source, err);
}
