/* The layer that decompresses. It recognises a compressor by its magic bytes, and feeds the window
 * below to one of the decompressors of input/stream/decompressors.h.
 *
 * A compressed stream is a sequence of members, each complete in itself with its own header and
 * checksum: `cat a.gz b.gz` is a valid gzip file, and WARC files have a member for each record. The
 * layer begins a new member whenever one ends and input is left. */
#include "input/stream/decompress.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/decompressors.h"

typedef struct decompressor {
    pdx_source source;
    pdx_input *input;         /* the stack that this layer belongs to */
    pdx_window *in;           /* the layer below, which has the compressed bytes */
    const char *name;         /* the input's name when the layer was pushed, for messages */
    const pdx_unpacker *kind; /* the format's functions */
    pdx_unpacking work;       /* their state, input and output */
    bool between_members;     /* the next byte of `in`, if any, begins a member */
    size_t charged_bytes;     /* this layer's share of the input's memory budget */
} decompressor;

/* The decompressor for the magic bytes that come next, or NULL. Nothing is consumed. */
static const pdx_unpacker *kind_at(pdx_window *in, pdx_error *err)
{
    static const struct {
        const char *magic;
        size_t size_bytes;
        const pdx_unpacker *kind;
    } kinds[] = {
        {"\x1F\x8B", 2, &pdx_gzip},
        {"\x1F\x9D", 2, &pdx_lzw},
        {"\x28\xB5\x2F\xFD", 4, &pdx_zstd},
        {"\xFD\x37zXZ", 6, &pdx_xz},
    };
    /* zstd data may begin with any of 16 kinds of skippable frame, as that of pzstd does. */
    int first = pdx_window_peek(in, err);
    if (first >= 'P' && first <= '_' &&
        pdx_window_has(in, (uint8_t[]){(uint8_t)first, '*', 'M', 0x18}, 4, err))
        return &pdx_zstd;
    for (size_t i = 0; i < PDX_COUNT_OF(kinds); i++)
        if (pdx_window_has(in, kinds[i].magic, kinds[i].size_bytes, err))
            return kinds[i].kind;
    /* A text may begin with "BZh", so the magic of a block or of the end must follow. */
    bool bzip2 = pdx_window_has(in, "BZh", 3, err) && pdx_window_need(in, 10, err) &&
                 (memcmp(in->at + 4, "1AY&SY", 6) == 0 || memcmp(in->at + 4, "\x17rE8P", 5) == 0);
    return bzip2 ? &pdx_bzip2 : NULL;
}

bool pdx_is_compressed(pdx_window *in, pdx_error *err)
{
    return kind_at(in, err) != NULL;
}

bool pdx_compression_of(pdx_bytes head, size_t *usual_bytes)
{
    pdx_window in = pdx_window_of(head);
    pdx_error never = {0};
    const pdx_unpacker *kind = kind_at(&in, &never);
    *usual_bytes = kind != NULL ? kind->usual_bytes : 0;
    return kind != NULL;
}

static bool refuse(const decompressor *self, pdx_unpack_result result, pdx_error *err)
{
    if (result == PDX_UNPACK_NO_MEMORY)
        return pdx_fail(err, PDX_ERR_MEMORY, "%s: out of memory in the %s decompressor", self->name,
                        self->kind->name);
    if (result == PDX_UNPACK_NO_DICTIONARY)
        return pdx_fail(
            err, PDX_ERR_INPUT,
            "%s: the zstd data needs a dictionary: pipe the file through zstd -dc -D DICTIONARY",
            self->name);
    if (result == PDX_UNPACK_OVER_BUDGET)
        return pdx_fail(err, self->input->is_page ? PDX_ERR_INPUT : PDX_ERR_MEMORY,
                        "%s: its %s data needs %zu MiB to decompress and the memory cap leaves "
                        "%zu: raise --memory, or pipe the file through %s -dc",
                        self->name, self->kind->name, self->work.needed_bytes / PDX_MIB + 1,
                        self->work.budget_bytes / PDX_MIB, self->kind->name);
    return pdx_fail(err, PDX_ERR_INPUT, "%s: the %s data is %s near byte %" PRIu64, self->name,
                    self->kind->name, result == PDX_UNPACK_DAMAGED ? "damaged" : "truncated",
                    pdx_window_offset(self->in));
}

/* Starts on the next member. Returns false at the end of the stream, and on failure. Zero bytes
 * after a member are skipped: tapes and some writers pad a file to whole blocks. */
static bool begin_member(decompressor *self, pdx_error *err)
{
    while (pdx_window_peek(self->in, err) == 0)
        self->in->at++;
    if (self->input->is_page)
        pdx_window_skip_space(self->in, err);
    if (!pdx_window_need(self->in, PDX_UNPACK_HEADER_BYTES, err) && self->in->at == self->in->end)
        return false;
    self->work.in = pdx_window_bytes(self->in);
    pdx_unpack_result result = self->kind->begin(&self->work);
    self->between_members = false;
    return result == PDX_UNPACK_MORE || refuse(self, result, err);
}

static size_t read_unpacked(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    decompressor *self = (decompressor *)source;
    pdx_unpacking *work = &self->work;
    work->out = out;
    work->room = capacity;
    while (work->room == capacity || (work->room > 0 && self->input->full_reads)) {
        if (self->between_members && !begin_member(self, err))
            break;
        size_t room = work->room;
        work->in = pdx_window_bytes(self->in);
        work->last = self->in->ended;
        pdx_unpack_result result = self->kind->step(work);
        /* A step that neither reads nor writes needs more input than the window has. */
        bool stuck = work->in.data == self->in->at && work->room == room;
        self->in->at = work->in.data;
        self->between_members = result == PDX_UNPACK_END;
        bool truncated = result == PDX_UNPACK_MORE && stuck && work->last;
        if (truncated && self->input->cut_short)
            return 0;
        if (truncated || result > PDX_UNPACK_END)
            return refuse(self, result, err);
        if (result == PDX_UNPACK_MORE && stuck)
            pdx_window_refill(self->in, err);
    }
    pdx_input_charge(self->input, &self->charged_bytes, work->needed_bytes);
    return pdx_failed(err) ? 0 : capacity - work->room;
}

static void close_decompressor(pdx_source *source)
{
    decompressor *self = (decompressor *)source;
    if (self->work.state != NULL && self->kind->close != NULL)
        self->kind->close(&self->work);
    pdx_free(self->work.state);
    pdx_input_charge(self->input, &self->charged_bytes, 0);
}

bool pdx_decompress(pdx_input *input, pdx_error *err)
{
    pdx_window *in = pdx_input_top(input);
    const pdx_unpacker *kind = kind_at(in, err);
    if (kind == NULL)
        return !pdx_failed(err);
    decompressor *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    *self = (decompressor){
        {read_unpacked, close_decompressor}, input, in, input->name, kind, .between_members = true};
    self->work.budget_bytes = input->memory_bytes;
    self->work.state = pdx_alloc(kind->state_bytes, err);
    return pdx_input_push(input, &self->source, err) && self->work.state != NULL;
}

pdx_bytes pdx_uncompressed_name(pdx_bytes name)
{
    static const char *const endings[] = {".gz", ".zst", ".zstd", ".xz", ".bz2",
                                          ".z",  ".0z",  ".1z",   ".2z"};
    for (size_t i = 0; i < PDX_COUNT_OF(endings); i++)
        if (pdx_ends_with(name, endings[i]))
            return (pdx_bytes){name.data, name.size - strlen(endings[i])};
    return name;
}
