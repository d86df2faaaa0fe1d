/* One input as a stack of layers. Each layer is a window. The bottom one reads a file, and each
 * one above it decodes the layer below. Parsers read the top. For a member of logs.tar.gz that is
 * in UTF-16 the stack is:
 *
 *     3  converter to UTF-8
 *     2  the archive's current member
 *     1  gzip decompressor
 *     0  file
 *
 * Popping a layer keeps its buffer for the next push, so a collection of small files allocates
 * little. */
#ifndef PDX_INPUT_STREAM_INPUT_H
#define PDX_INPUT_STREAM_INPUT_H

#include "base/observer.h"
#include "input/stream/window.h"

/* The deepest stacks are these two. A file, its decompressor, an archive's member, its
 * decompressor, an encoding, and line ends. A page stored in a WARC file, its HTTP chunks, its
 * decompressor, an encoding, line ends, and the encoding that the page declares. */
enum { PDX_INPUT_LAYERS = 6 };

/* Starts zeroed but for `memory_bytes`, `observer` and `listener`. */
typedef struct pdx_input {
    const char *name;             /* what messages and ids call the file or member being read */
    size_t memory_bytes;          /* what is left of the budget for decompressors */
    const pdx_observer *observer; /* is asked whether to go on while a pipe is silent */
    const pdx_observer *listener; /* gets the notices of the layers */
    bool is_page;   /* it is a stored web page, so white space may follow compressed data */
    bool cut_short; /* a crawler truncated it on purpose, so compressed data may lack its end */
    /* Decompressors fill all the room that they are offered. A pipe could not wait for that. It
     * makes what a window holds independent of which thread has done the decompressing. */
    bool full_reads;
    bool told_invalid;        /* the notice about bytes that an encoding lacks has been given */
    bool told_link;           /* the notice about links in archives has been given */
    bool encoding_known;      /* a mark, a declaration or the user has named the text's encoding */
    char told_encodings[256]; /* the detected encodings that have been announced, with commas */
    unsigned depth;           /* the number of layers in use */
    pdx_window layers[PDX_INPUT_LAYERS];
} pdx_input;

/* The source of the bottom layer of an input that pdx_input_open began. */
typedef struct pdx_file_source {
    pdx_source source;
    const char *name;             /* the path, or "stdin", for messages */
    int fd;                       /* the open file */
    const uint8_t *content;       /* if not NULL, all of the file, which is then not open */
    bool owned;                   /* `fd` is closed with the source; stdin is not */
    bool seekable;                /* it is a regular file, and is read from its first byte */
    uint64_t size_bytes;          /* the size of a seekable file, or else 0 */
    uint64_t offset, until;       /* the bounds of the part that is still to be read */
    const pdx_observer *observer; /* as the input's */
} pdx_file_source;

/* Pushes a file, or stdin for "-", on an input that has no layers. `path` outlives the layer. */
bool pdx_input_open(pdx_input *input, const char *path, pdx_error *err);
/* Likewise for a file that has been read into memory. `content` too outlives the layer. */
bool pdx_input_open_loaded(pdx_input *input, const char *path, pdx_bytes content, pdx_error *err);
/* Adds a layer that reads `source`. The input owns the source from then on, even if this fails.
 * A NULL source, whose creation has failed and set the error, makes it return false. */
bool pdx_input_push(pdx_input *input, pdx_source *source, pdx_error *err);
/* Closes layers from the top until `depth` are left. */
void pdx_input_pop(pdx_input *input, unsigned depth);
/* Closes all layers, and frees their buffers. */
void pdx_input_free(pdx_input *input);
/* Sets one layer's share of the input's memory budget, so that the layers above it cannot count on
 * the same bytes. The layer keeps its share in *charged_bytes, which becomes `size_bytes`, or all
 * that is left if that is less. A size of 0 gives the share back. */
void pdx_input_charge(pdx_input *input, size_t *charged_bytes, size_t size_bytes);
/* Makes the bottom layer, a seekable file, go on with its bytes [from, until). The first of them
 * is taken to lie on line `line`. */
void pdx_input_seek(pdx_input *input, uint64_t from, uint64_t until, uint64_t line);

static inline pdx_window *pdx_input_top(pdx_input *input)
{
    PDX_ASSERT(input->depth > 0);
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
