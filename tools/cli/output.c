/* A write buffer on a descriptor, with its own formatting of numbers. stdio would lock for each
 * call and parse a format for each number, which costs more than finding the match that is printed.
 */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "failure.h"

enum { MOST_DIGITS = 20 };

static void start(cli_output *out, int fd, const char *name)
{
    out->fd = fd;
    out->name = name;
    out->failure = 0;
    out->used = 0;
}

void cli_output_stdout(cli_output *out)
{
    start(out, STDOUT_FILENO, "stdout");
}

bool cli_output_open(cli_output *out, const char *path, pairdex_error *error)
{
    if (path == NULL || strcmp(path, "-") == 0)
        cli_output_stdout(out);
    else
        start(out, open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), path);
    return out->fd >= 0 || cli_fail_errno(error, errno, "cannot create %s", out->name);
}

/* Writes the buffer's first bytes and keeps the rest. */
static void drain(cli_output *out, size_t size_bytes)
{
    for (size_t done = 0; done < size_bytes && out->failure == 0;) {
        ssize_t written = write(out->fd, out->data + done, size_bytes - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN)
            (void)poll(&(struct pollfd){.fd = out->fd, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            out->failure = errno;
    }
    out->used -= size_bytes;
    memmove(out->data, out->data + size_bytes, out->used);
}

bool cli_output_flush(cli_output *out)
{
    drain(out, out->used);
    return out->failure == 0;
}

bool cli_output_close(cli_output *out, pairdex_error *error)
{
    (void)cli_output_flush(out);
    /* Some file systems report a failed write only now. Closing a copy leaves stdout open. */
    int fd = out->fd == STDOUT_FILENO ? dup(out->fd) : out->fd;
    if (fd >= 0 && close(fd) != 0 && out->failure == 0 && errno != EINTR)
        out->failure = errno;
    /* Only stdout may be left early without complaint. */
    if (out->failure == EPIPE && out->fd != STDOUT_FILENO)
        return cli_fail(error, PAIRDEX_ERROR_IO, "cannot write %s: its reader has gone", out->name);
    return out->failure == 0 || cli_fail_errno(error, out->failure, "cannot write %s", out->name);
}

void cli_output_make_room(cli_output *out, size_t size_bytes)
{
    while (CLI_OUTPUT_BYTES - out->used < size_bytes) {
        const char *newline = memrchr(out->data, '\n', out->used);
        drain(out, newline != NULL ? (size_t)(newline + 1 - out->data) : out->used);
    }
}

void cli_put_overflow(cli_output *out, const char *data, size_t size_bytes)
{
    while (size_bytes > 0) {
        cli_output_make_room(out, 1);
        size_t room = CLI_OUTPUT_BYTES - out->used, part = size_bytes < room ? size_bytes : room;
        memcpy(out->data + out->used, data, part);
        out->used += part;
        data += part;
        size_bytes -= part;
    }
}

/* Writes a number below 100 as two digits. */
static inline void write_pair(char *at, uint64_t pair)
{
#define TENS(d) d "0" d "1" d "2" d "3" d "4" d "5" d "6" d "7" d "8" d "9"
    static const char pairs[] = TENS("0") TENS("1") TENS("2") TENS("3") TENS("4") TENS("5")
        TENS("6") TENS("7") TENS("8") TENS("9");
#undef TENS
    memcpy(at, &pairs[2 * pair], 2);
}

/* Writes the digits straight into the buffer, which must have room. */
static inline void write_digits(cli_output *out, uint64_t number)
{
    size_t count = 1;
    for (uint64_t power = 10; count < MOST_DIGITS && number >= power; power *= 10)
        count++;
    char *start = out->data + out->used;
    out->used += count;
    for (; count >= 2; count -= 2, number /= 100)
        write_pair(start + count - 2, number % 100);
    if (count == 1)
        *start = (char)('0' + number);
}

void cli_put_digits(cli_output *out, uint64_t number)
{
    cli_output_make_room(out, MOST_DIGITS);
    write_digits(out, number);
}

void cli_put_decimals(cli_output *out, double number)
{
    if (!(number >= 0 && number < 1e9)) {
        cli_printf(out, "%.6f", isfinite(number) ? number : 0);
        return;
    }
    uint64_t millionths = (uint64_t)llrint(number * 1e6);
    uint32_t fraction = (uint32_t)(millionths % 1000000);
    cli_output_make_room(out, MOST_DIGITS);
    write_digits(out, millionths / 1000000);
    char *point = out->data + out->used;
    out->used += 7;
    *point = '.';
    write_pair(point + 1, fraction / 10000);
    write_pair(point + 3, fraction / 100 % 100);
    write_pair(point + 5, fraction % 100);
}

void cli_printf(cli_output *out, const char *format, ...)
{
    char text[1024];
    va_list values;
    va_start(values, format);
    (void)vsnprintf(text, sizeof text, format, values);
    va_end(values);
    cli_put_string(out, text);
}
