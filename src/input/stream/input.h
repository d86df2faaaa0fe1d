/* One input as a stack of windows: a file at the bottom, and above it whatever decodes it. The
 * buffers outlast the layers, so a collection of small files allocates little. */
#ifndef PDX_INPUT_STREAM_INPUT_H
#define PDX_INPUT_STREAM_INPUT_H

#include "base/observer.h"
#include "input/stream/window.h"

/* A file, its decompressor, an archive's member, its decompressor, an encoding, line ends. Or a
 * stored page, its chunks, its decompressor, an encoding, line ends, a declared encoding. */
enum { PDX_INPUT_LAYERS = 6 };

/* Starts zeroed but for `memory_bytes`, `observer` and `listener`. */
typedef struct pdx_input {
    const char *name;             /* for messages */
    size_t memory_bytes;          /* what further decompressors may take */
    const pdx_observer *observer; /* may cancel the wait for a pipe */
    const pdx_observer *listener; /* is warned of what the layers leave out */
    bool is_page;                 /* a stored page: a server may have put white space behind it */
    bool cut_short;               /* on purpose, so compressed data may lack its end */
    bool told_invalid, told_link;
    unsigned depth;
    pdx_window layers[PDX_INPUT_LAYERS];
} pdx_input;

/* The bottom layer of an input that pdx_input_open began. */
typedef struct pdx_file_source {
    pdx_source source;
    const char *name;
    int fd;
    bool owned;
    bool seekable; /* a regular file, read from its first byte */
    uint64_t size_bytes;
    uint64_t offset, until; /* the part still to be read */
    const pdx_observer *observer;
} pdx_file_source;

/* "-" is stdin. `path` outlives the input, which is empty or has been popped to depth 0. */
bool pdx_input_open(pdx_input *input, const char *path, pdx_error *err);
/* Takes over `source`, also on failure. NULL stands for a source whose creation has failed. */
bool pdx_input_push(pdx_input *input, pdx_source *source, pdx_error *err);
void pdx_input_pop(pdx_input *input, unsigned depth);
void pdx_input_free(pdx_input *input);
/* What one layer has taken from the budget is not there for another above it. This replaces a
 * layer's share, kept in *charged_bytes, by `size_bytes` or by all that is left. */
void pdx_input_charge(pdx_input *input, size_t *charged_bytes, size_t size_bytes);
/* For an input that is a seekable file and no more: goes on with the bytes [from, until). */
void pdx_input_seek(pdx_input *input, uint64_t from, uint64_t until, uint64_t line);

static inline pdx_window *pdx_input_top(pdx_input *input)
{
    return &input->layers[input->depth - 1];
}

static inline pdx_file_source *pdx_input_file(const pdx_input *input)
{
    return (pdx_file_source *)input->layers[0].source;
}

static inline bool pdx_is_stdin(const char *path)
{
    return strcmp(path, "-") == 0;
}

#endif
