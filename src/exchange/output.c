/* Buffers an export's bytes, gzips them if asked, and writes them. A regular file is first written
 * as a staged file beside its path, and is renamed over that path when it is complete. A failed
 * export therefore leaves the old file as it was. Pipes and devices are written directly. */
#include "exchange/output.h"

#define ZLIB_CONST
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "io/directory.h"
#include "io/system.h"

enum { BUFFER_BYTES = 128 * 1024 };

struct pdx_output {
    char *path; /* the file's final path, or "stdout" */
    char
        *staged; /* the path it is written under; NULL for a pipe or a device, and once published */
    int fd;      /* the file being written */
    bool owned;  /* `fd` was opened here, and is closed here */
    bool compressed; /* the bytes pass through `zlib` */
    uint64_t offset; /* the number of bytes written to `fd` so far */
    z_stream zlib;
    size_t used;                  /* the number of bytes waiting in `buffer` */
    uint8_t buffer[BUFFER_BYTES]; /* bytes as the exporter wrote them */
    uint8_t packed[BUFFER_BYTES]; /* their compressed form, on its way to `fd` */
};

static bool refuse(const pdx_output *out, int failure, pdx_error *err)
{
    return pdx_fail_errno(err, failure, "cannot write %s", out->path);
}

/* If the path is a link, the file that it leads to is replaced, and the link stays. */
static bool follow_links(pdx_output *out, pdx_error *err)
{
    char *target = realpath(out->path, NULL);
    if (target != NULL) {
        pdx_free(out->path);
        out->path = pdx_strdup(target, err);
        free(target);
    }
    return out->path != NULL;
}

/* Takes the first staging name that nothing has. Returns 0 or an errno value. */
static int create_staged_file(pdx_output *out, pdx_error *err)
{
    int failure = EEXIST;
    for (unsigned attempt = 0; failure == EEXIST && attempt < PDX_STAGING_NAMES; attempt++) {
        pdx_free(out->staged);
        out->staged = pdx_format(err, "%s%s", out->path, pdx_staging_suffix(attempt).text);
        failure = out->staged == NULL
                      ? ENOMEM
                      : pdx_open_file(out->staged, O_WRONLY | O_CREAT | O_EXCL, &out->fd);
    }
    return failure;
}

static bool open_file(pdx_output *out, pdx_error *err)
{
    struct stat status;
    bool special = stat(out->path, &status) == 0 && !S_ISREG(status.st_mode);
    if (!special && !follow_links(out, err))
        return false;
    int failure =
        special ? pdx_open_file(out->path, O_WRONLY, &out->fd) : create_staged_file(out, err);
    out->owned = failure == 0;
    return out->owned || refuse(out, failure, err);
}

static bool begin_gzip(pdx_output *out, pdx_error *err)
{
    out->compressed = deflateInit2(&out->zlib, Z_DEFAULT_COMPRESSION, Z_DEFLATED, 16 + MAX_WBITS,
                                   MAX_MEM_LEVEL - 1, Z_DEFAULT_STRATEGY) == Z_OK;
    return out->compressed || pdx_fail(err, PDX_ERR_MEMORY, "%s: out of memory in zlib", out->path);
}

pdx_output *pdx_output_open(const char *path, pdx_error *err)
{
    pdx_output *out = pdx_alloc(sizeof *out, err);
    if (out == NULL)
        return NULL;
    bool is_stdout = strcmp(path, "-") == 0;
    out->fd = STDOUT_FILENO;
    out->path = pdx_strdup(is_stdout ? "stdout" : path, err);
    if (out->path != NULL && (is_stdout || open_file(out, err)) &&
        (!pdx_ends_with(pdx_string(path), ".gz") || begin_gzip(out, err)))
        return out;
    pdx_output_close(out);
    return NULL;
}

/* Writes all the bytes to a pipe or a device, which may be non-blocking. Returns 0 or an errno. */
static int write_stream(int fd, pdx_bytes bytes)
{
    while (bytes.size > 0) {
        ssize_t put = write(fd, bytes.data, bytes.size);
        if (put >= 0)
            bytes = pdx_after(bytes, (size_t)put);
        else if (errno == EAGAIN)
            (void)poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static bool put(pdx_output *out, pdx_bytes bytes, pdx_error *err)
{
    if (pdx_failed(err))
        return false;
    int failure = out->staged != NULL
                      ? pdx_write_fully(out->fd, bytes.data, bytes.size, out->offset)
                      : write_stream(out->fd, bytes);
    out->offset += bytes.size;
    return failure == 0 || refuse(out, failure, err);
}

static bool flush(pdx_output *out, bool last, pdx_error *err)
{
    pdx_bytes bytes = {out->buffer, out->used};
    out->used = 0;
    if (!out->compressed)
        return put(out, bytes, err);
    out->zlib.next_in = bytes.data;
    out->zlib.avail_in = (uInt)bytes.size;
    do {
        out->zlib.next_out = out->packed;
        out->zlib.avail_out = sizeof out->packed;
        (void)deflate(&out->zlib, last ? Z_FINISH : Z_NO_FLUSH);
        if (!put(out, pdx_span(out->packed, out->zlib.next_out), err))
            return false;
    } while (out->zlib.avail_out == 0);
    return true;
}

void pdx_output_write(pdx_output *out, const void *data, size_t size_bytes, pdx_error *err)
{
    for (pdx_bytes rest = {data, size_bytes}; rest.size > 0;) {
        size_t size = PDX_MIN(rest.size, BUFFER_BYTES - out->used);
        memcpy(out->buffer + out->used, rest.data, size);
        out->used += size;
        rest = pdx_after(rest, size);
        if (out->used == BUFFER_BYTES && !flush(out, false, err))
            return;
    }
}

bool pdx_output_end(pdx_output *out, pdx_error *err)
{
    if (!flush(out, true, err))
        return false;
    int failure = out->staged != NULL ? pdx_sync_file(out->fd) : 0;
    return failure == 0 || refuse(out, failure, err);
}

bool pdx_output_publish(pdx_output *out, pdx_error *err)
{
    if (out->staged != NULL && pdx_sys.rename(out->staged, out->path) != 0)
        return refuse(out, errno, err);
    pdx_free(out->staged);
    out->staged = NULL;
    return true;
}

void pdx_output_close(pdx_output *out)
{
    if (out == NULL)
        return;
    if (out->compressed)
        (void)deflateEnd(&out->zlib);
    if (out->owned)
        (void)close(out->fd);
    if (out->owned && out->staged != NULL)
        (void)pdx_sys.remove(out->staged);
    pdx_free(out->staged);
    pdx_free(out->path);
    pdx_free(out);
}
