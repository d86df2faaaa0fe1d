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

void cli_put_overflow(cli_output *out, const char *data, size_t size_bytes)
{
    while (size_bytes > 0) {
        if (out->used == CLI_OUTPUT_BYTES) {
            const char *newline = memrchr(out->data, '\n', out->used);
            drain(out, newline != NULL ? (size_t)(newline + 1 - out->data) : out->used);
        }
        size_t room = CLI_OUTPUT_BYTES - out->used, part = size_bytes < room ? size_bytes : room;
        memcpy(out->data + out->used, data, part);
        out->used += part;
        data += part;
        size_bytes -= part;
    }
}

static void put_digits(cli_output *out, uint64_t number, size_t least_digits)
{
    char digits[20];
    size_t count = 0;
    for (; number > 0 || count < least_digits; number /= 10)
        digits[sizeof digits - ++count] = (char)('0' + number % 10);
    cli_put(out, digits + sizeof digits - count, count);
}

void cli_put_number(cli_output *out, const char *before, uint64_t number)
{
    cli_put_string(out, before);
    put_digits(out, number, 1);
}

void cli_put_real(cli_output *out, const char *before, double number)
{
    if (!(number >= 0 && number < 1e9)) {
        cli_printf(out, "%s%.6f", before, isfinite(number) ? number : 0);
        return;
    }
    uint64_t millionths = (uint64_t)llrint(number * 1e6);
    cli_put_number(out, before, millionths / 1000000);
    cli_put_string(out, ".");
    put_digits(out, millionths % 1000000, 6);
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
