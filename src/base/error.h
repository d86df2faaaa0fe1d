/* Errors. A function that can fail takes a pdx_error last and returns false or NULL.
 * The first error sticks, so clean-up code may fail again without hiding the cause. */
#ifndef PDX_BASE_ERROR_H
#define PDX_BASE_ERROR_H

#include "base/assert.h"

#include <stdbool.h>

typedef enum pdx_code {
    PDX_OK = 0,
    PDX_ERR_USAGE,     /* options that are invalid or that the index cannot serve */
    PDX_ERR_INPUT,     /* a malformed input file */
    PDX_ERR_IO,        /* the system refused a call */
    PDX_ERR_MEMORY,    /* an allocation failed, or the budget is too small */
    PDX_ERR_CORRUPT,   /* a damaged index */
    PDX_ERR_LIMIT,     /* input past a documented limit */
    PDX_ERR_BUSY,      /* another writer holds the index */
    PDX_ERR_CANCELLED, /* the caller asked to stop */
} pdx_code;

enum { PDX_MESSAGE_BYTES = 1024 };

/* Starts zeroed: `pdx_error err = {0};`. The message is one line with no final period. */
typedef struct pdx_error {
    pdx_code code;
    int system_errno; /* 0 unless set by pdx_fail_errno */
    char message[PDX_MESSAGE_BYTES];
} pdx_error;

void pdx_error_set(pdx_error *err, pdx_code code, int system_errno, const char *format, ...)
    __attribute__((format(printf, 4, 5), cold));

static inline bool pdx_false(void)
{
    return false;
}

/* Both record an error and yield false. Macros, so that static analysis sees the value.
 * pdx_fail_errno appends ": " and the system's text for `number`. */
#define pdx_fail(err, code, ...) (pdx_error_set(err, code, 0, __VA_ARGS__), pdx_false())
#define pdx_fail_errno(err, number, ...)                                                           \
    (pdx_error_set(err, PDX_ERR_IO, number, __VA_ARGS__), pdx_false())

static inline bool pdx_failed(const pdx_error *err)
{
    return err->code != PDX_OK;
}

/* Copies `from` unless `to` already holds an error. */
void pdx_error_adopt(pdx_error *to, const pdx_error *from);

#endif
