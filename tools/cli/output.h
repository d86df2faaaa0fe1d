/* Buffered output for results. The first failed write sticks and later bytes are dropped, so a
 * caller checks once a line. A full buffer is written up to its last newline: an interrupted run,
 * or two outputs that share a terminal, show whole lines. */
#ifndef PDX_CLI_OUTPUT_H
#define PDX_CLI_OUTPUT_H

#include <string.h>

#include "pairdex.h"

enum { CLI_OUTPUT_BYTES = 64 * 1024 };

typedef struct cli_output {
    int fd;                      /* the descriptor that is written */
    const char *name;            /* its path, or "stdout", for messages */
    int failure;                 /* the errno of the first write that failed, or 0 */
    size_t used;                 /* the bytes that wait in `data` */
    char data[CLI_OUTPUT_BYTES]; /* the buffer */
} cli_output;

void cli_output_stdout(cli_output *out);
/* Creates or empties a file. NULL and "-" are stdout. */
bool cli_output_open(cli_output *out, const char *path, pairdex_error *error);
bool cli_output_flush(cli_output *out);
/* Flushes, and reports any write that failed. */
bool cli_output_close(cli_output *out, pairdex_error *error);

/* The slow path of cli_put, for bytes that do not fit the buffer. */
void cli_put_overflow(cli_output *out, const char *data, size_t size_bytes);

static inline void cli_put(cli_output *out, const char *data, size_t size_bytes)
{
    if (size_bytes > CLI_OUTPUT_BYTES - out->used) {
        cli_put_overflow(out, data, size_bytes);
        return;
    }
    memcpy(out->data + out->used, data, size_bytes);
    out->used += size_bytes;
}

static inline void cli_put_string(cli_output *out, const char *text)
{
    cli_put(out, text, strlen(text));
}

/* Empties the buffer far enough for `size_bytes`, a small part of it, to fit in one piece. */
void cli_output_make_room(cli_output *out, size_t size_bytes);
void cli_put_digits(cli_output *out, uint64_t number);
/* With six decimals. A number that is not finite becomes 0. */
void cli_put_decimals(cli_output *out, double number);

/* These two are inline, so that the length of `before` is known when compiling. */
static inline void cli_put_number(cli_output *out, const char *before, uint64_t number)
{
    cli_put_string(out, before);
    cli_put_digits(out, number);
}

static inline void cli_put_real(cli_output *out, const char *before, double number)
{
    cli_put_string(out, before);
    cli_put_decimals(out, number);
}

/* For short texts off the hot path: it keeps 1023 bytes. */
void cli_printf(cli_output *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
