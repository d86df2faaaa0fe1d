/* A buffered view of a stream of bytes, which parsers read in place.
 *
 * A failed read looks like the end of the stream and leaves its cause in the error, so a parser
 * reads a whole record and its caller tests once. */
#ifndef PDX_INPUT_STREAM_WINDOW_H
#define PDX_INPUT_STREAM_WINDOW_H

#include "base/span.h"

enum {
    PDX_WINDOW_BYTES = 256 * 1024, /* the furthest one can look ahead */
    PDX_WINDOW_SLACK_BYTES = 64,   /* readable after `end` */
    PDX_LEAST_READ_BYTES = 64,     /* the least room that a source is offered */
};

/* The first member of each implementation, which is one pdx_alloc block. */
typedef struct pdx_source pdx_source;
struct pdx_source {
    /* Returns 0 at the end and on failure. It waits for input only if it has no byte to give. */
    size_t (*read)(pdx_source *self, uint8_t *out, size_t capacity, pdx_error *err);
    /* Releases what the source holds besides its block. May be NULL. */
    void (*close)(pdx_source *self);
};

typedef struct pdx_window {
    const uint8_t *at, *end; /* callers read at `at` and advance it */
    bool ended;              /* nothing follows `end` */
    uint8_t *buffer;
    pdx_source *source;
    uint64_t end_offset;
    const uint8_t *counted; /* `line` is the number of the line that holds this byte */
    uint64_t line;
} pdx_window;

/* A window on bytes in memory, which have PDX_WINDOW_SLACK_BYTES after them. */
pdx_window pdx_window_of(pdx_bytes bytes);
/* Drops what is buffered, after the source has moved to `offset`. */
void pdx_window_restart(pdx_window *in, uint64_t offset, uint64_t line);
/* Reads once more, moving the unread bytes. False if none came: at the end, or when full. */
bool pdx_window_refill(pdx_window *in, pdx_error *err);

static inline size_t pdx_window_size(const pdx_window *in)
{
    return (size_t)(in->end - in->at);
}

static inline pdx_bytes pdx_window_bytes(const pdx_window *in)
{
    return (pdx_bytes){in->at, pdx_window_size(in)};
}

/* Buffers `size_bytes`. False if the stream ends first; what is left is then buffered. */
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

static inline uint64_t pdx_window_offset(const pdx_window *in)
{
    return in->end_offset - pdx_window_size(in);
}

/* The number of the line at `at`, which may not move back afterwards. */
uint64_t pdx_window_line(pdx_window *in);
/* Whether `prefix` comes next. It waits for input only while what has come agrees. */
bool pdx_window_has(pdx_window *in, const void *prefix, size_t size_bytes, pdx_error *err);
/* The rest of the line with its line feed, or as much of it as fits. It is not consumed. */
pdx_bytes pdx_window_peek_line(pdx_window *in, pdx_error *err);
/* Moves to just after the next occurrence of `text`. False if there is none. */
bool pdx_window_skip_past(pdx_window *in, const char *text, pdx_error *err);
/* False if fewer bytes are left. */
bool pdx_window_skip(pdx_window *in, uint64_t size_bytes, pdx_error *err);
/* Skips ASCII white space, and returns the next byte or -1. */
int pdx_window_skip_space(pdx_window *in, pdx_error *err);

#endif
