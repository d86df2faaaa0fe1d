/* Turns names into the groups of name_group.h. Names wait in a queue, and groups are taken from
 * its front. */
#ifndef PDX_INDEX_DOCNAMES_NAME_GROUP_WRITER_H
#define PDX_INDEX_DOCNAMES_NAME_GROUP_WRITER_H

#include "index/docnames/endings.h"
#include "index/docnames/name_group.h"

/* A name in the queue. */
typedef struct pdx_queued_name {
    uint64_t number; /* the value of its digits */
    uint32_t at;     /* where its bytes are in the queue's text */
    uint16_t size;   /* without its ending */
    uint16_t shared; /* how many bytes it shares with the name before it, at its start */
    uint8_t digits;  /* those that it ends with, before its ending; at most PDX_NUMBER_MAX_DIGITS */
    uint8_t zeros;   /* how many of them are leading zeros, which the last never counts as */
    uint8_t ending;  /* its place in the table of endings */
} pdx_queued_name;

enum { PDX_QUEUE_TEXT_BYTES = 256 * 1024 };

/* It is large, and starts zeroed. */
typedef struct pdx_group_writer {
    pdx_endings endings;         /* the caller chooses them before any name is queued */
    pdx_substring_cutter cutter; /* the caller trains it before any group is written */
    size_t front, end;           /* the queue is names[front] to names[end - 1] */
    size_t text_bytes; /* how much of `text` is used, by those and by the names before them */
    pdx_queued_name names[PDX_GROUP_MAX_NAMES];
    uint8_t text[PDX_QUEUE_TEXT_BYTES + PDX_MAX_CUT_BYTES];
    uint16_t
        codes[PDX_GROUP_MAX_RUNS * PDX_MAX_CUT_BYTES]; /* the substrings of the group in hand */
} pdx_group_writer;

static inline size_t pdx_group_writer_count(const pdx_group_writer *writer)
{
    return writer->end - writer->front;
}

static inline bool pdx_group_writer_is_full(const pdx_group_writer *writer)
{
    size_t count = pdx_group_writer_count(writer);
    return count == PDX_GROUP_MAX_NAMES ||
           (count > 0 &&
            writer->text_bytes - writer->names[writer->front].at >= PDX_QUEUE_TEXT_BYTES);
}

/* The queue must not be full. The name has at most PDX_MAX_CUT_BYTES, and its first `shared` bytes
 * are those of the name before it in the queue, if there is one. */
void pdx_group_writer_add(pdx_group_writer *writer, const uint8_t *name, size_t size_bytes,
                          size_t shared);
/* Takes a group's worth of names, and adds their stems to a sample for the cutter. */
bool pdx_group_writer_sample(pdx_group_writer *writer, pdx_buffer *sample, pdx_error *err);
/* Writes names as one group of at most `room_bytes`, and returns how many it took. That is none
 * only if the first does not fit, which it does if it has 1.5 times its size and 32 bytes more.
 * PDX_BITS_SLACK bytes after the room must be writable. */
size_t pdx_group_writer_write(pdx_group_writer *writer, uint8_t *out, size_t room_bytes,
                              size_t *size_bytes);

#endif
