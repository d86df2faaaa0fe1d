/* A window is a buffered view of a stream of bytes. Parsers read it in place: they look at the
 * bytes from `at` to `end`, move `at` past what they have used, and ask for a refill when they need
 * more. The bytes come from a source, which is a file or a decoder that reads another window.
 *
 *     buffer        at              end
 *     | consumed    | unread        | room for a refill    | slack |
 *
 * A refill moves the unread bytes to the start of the buffer, so any call that takes a pdx_error
 * invalidates pointers into the window.
 *
 * A failed read looks like the end of the stream and leaves its cause in the error. So a parser
 * need not test after every step: it reads a whole record, and its caller tests the error once. */
#ifndef PDX_INPUT_STREAM_WINDOW_H
#define PDX_INPUT_STREAM_WINDOW_H

#include "base/span.h"

enum {
    PDX_WINDOW_BYTES = 256 * 1024, /* the furthest that a parser can look ahead of `at` */
    PDX_WINDOW_SLACK_BYTES = 64,   /* so many bytes after `end` may be read, for vector loads */
    PDX_LEAST_READ_BYTES = 64,     /* a source is never asked for fewer bytes than this */
};

/* Where a window gets its bytes. An implementation is a struct that has this as its first member,
 * and is one pdx_alloc block. */
typedef struct pdx_source pdx_source;
struct pdx_source {
    /* Stores up to `capacity` bytes and returns their number, which is 0 at the end and on
     * failure. It waits for input only if it has no byte to give. */
    size_t (*read)(pdx_source *self, uint8_t *out, size_t capacity, pdx_error *err);
    /* Releases what the source holds besides its own block. May be NULL. */
    void (*close)(pdx_source *self);
};

typedef struct pdx_window {
    const uint8_t *at, *end; /* the unread bytes; callers advance `at` themselves */
    bool ended;              /* the stream has no bytes after `end` */
    uint8_t *buffer;         /* holds the bytes; NULL in a window made by pdx_window_of */
    pdx_source *source;      /* supplies further bytes; NULL likewise */
    uint64_t end_offset;     /* the offset of `end` in the stream */
    const uint8_t *counted;  /* line feeds are counted lazily, and have been up to this byte */
    uint64_t line;           /* the number, from 1, of the line that holds `counted` */
    bool covered; /* a layer above reads it, so its lines are not counted: nobody will ask */
} pdx_window;

/* A window on bytes in memory, which have PDX_WINDOW_SLACK_BYTES after them. */
pdx_window pdx_window_of(pdx_bytes bytes);
/* Drops what is buffered, after the source has moved to `offset`. */
void pdx_window_restart(pdx_window *in, uint64_t offset, uint64_t line);
/* Asks the source for bytes once, and keeps the unread ones. Returns false if none came, because
 * the stream has ended, a read has failed, or PDX_WINDOW_BYTES are unread already. */
bool pdx_window_refill(pdx_window *in, pdx_error *err);

static inline size_t pdx_window_size(const pdx_window *in)
{
    return (size_t)(in->end - in->at);
}

static inline pdx_bytes pdx_window_bytes(const pdx_window *in)
{
    return (pdx_bytes){in->at, pdx_window_size(in)};
}

/* Refills until `size_bytes` are unread. Returns false if the stream ends first, and all that was
 * left of it is then in the window. */
static inline bool pdx_window_need(pdx_window *in, size_t size_bytes, pdx_error *err)
{
    while (pdx_window_size(in) < size_bytes)
        if (!pdx_window_refill(in, err))
            return false;
    return true;
}

/* The next byte, or -1 at the end. */
static inline int pdx_window_peek(pdx_window *in, pdx_error *err)
{
    return pdx_window_need(in, 1, err) ? *in->at : -1;
}

/* The offset of `at` in the stream. */
static inline uint64_t pdx_window_offset(const pdx_window *in)
{
    return in->end_offset - pdx_window_size(in);
}

/* The number of the line that holds `at`. The caller may not move `at` back afterwards. */
uint64_t pdx_window_line(pdx_window *in);
/* Whether `prefix` comes next; it is not consumed. This waits for a pipe only as long as the bytes
 * that have come agree with the prefix. */
bool pdx_window_has(pdx_window *in, const void *prefix, size_t size_bytes, pdx_error *err);
/* The rest of the line with its line feed, or as much of it as fits. It is not consumed. */
pdx_bytes pdx_window_peek_line(pdx_window *in, pdx_error *err);
/* Moves to just after the next occurrence of `text`. False if there is none. */
bool pdx_window_skip_past(pdx_window *in, const char *text, pdx_error *err);
/* Consumes `size_bytes`. Returns false if the stream ends first. */
bool pdx_window_skip(pdx_window *in, uint64_t size_bytes, pdx_error *err);
/* Skips ASCII white space, and returns the next byte or -1. */
int pdx_window_skip_space(pdx_window *in, pdx_error *err);

#endif
