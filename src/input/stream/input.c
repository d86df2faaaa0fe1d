/* The stack of layers of an input, and its bottom layer: a file, a pipe or stdin. */
#include "input/stream/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "io/system.h"

/* Waits until a pipe has bytes or is closed. The signal that cancels a build may be delivered to
 * another thread and so not interrupt the wait. The observer is therefore asked at intervals. */
static bool await_input(const pdx_file_source *file, pdx_error *err)
{
    enum { PATIENCE_MILLIS = 100 };
    for (;;) {
        int ready = poll(&(struct pollfd){.fd = file->fd, .events = POLLIN}, 1,
                         file->observer != NULL ? PATIENCE_MILLIS : -1);
        if (ready > 0)
            return true;
        if (ready < 0 && errno != EINTR)
            return pdx_fail_errno(err, errno, "cannot read %s", file->name);
        if (!pdx_progress(file->observer, "parse", file->offset, 0, err))
            return false;
    }
}

static size_t read_file(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    pdx_file_source *file = (pdx_file_source *)source;
    size_t wanted = (size_t)PDX_MIN(capacity, file->until - file->offset);
    if (file->content != NULL) {
        wanted =
            (size_t)PDX_MIN(wanted, file->size_bytes - PDX_MIN(file->size_bytes, file->offset));
        if (wanted > 0)
            memcpy(out, file->content + file->offset, wanted);
        file->offset += wanted;
        return wanted;
    }
    while (file->seekable || await_input(file, err)) {
        ssize_t got = file->seekable ? pread(file->fd, out, wanted, (off_t)file->offset)
                                     : read(file->fd, out, wanted);
        if (got >= 0) {
            file->offset += (uint64_t)got;
            return (size_t)got;
        }
        if (errno != EINTR && errno != EAGAIN)
            return pdx_fail_errno(err, errno, "cannot read %s", file->name);
    }
    return 0;
}

static void close_file(pdx_source *source)
{
    pdx_file_source *file = (pdx_file_source *)source;
    if (file->owned)
        (void)close(file->fd);
}

bool pdx_input_open(pdx_input *input, const char *path, pdx_error *err)
{
    PDX_ASSERT(input->depth == 0);
    pdx_file_source *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return false;
    input->name = pdx_is_stdin(path) ? "stdin" : path;
    *file = (pdx_file_source){{read_file, close_file},
                              input->name,
                              STDIN_FILENO,
                              .until = UINT64_MAX,
                              .observer = input->observer};
    if (!pdx_input_push(input, &file->source, err))
        return false;
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer. */
    int failure = pdx_is_stdin(path) ? 0 : pdx_open_file(path, O_RDONLY | O_NONBLOCK, &file->fd);
    file->owned = failure == 0 && !pdx_is_stdin(path);
    struct stat status = {0};
    if (failure == 0 && fstat(file->fd, &status) != 0)
        failure = errno;
    if (failure == 0 && S_ISDIR(status.st_mode))
        failure = EISDIR;
    if (failure != 0)
        return pdx_fail_errno(err, failure, "cannot read %s", input->name);
    file->seekable = S_ISREG(status.st_mode) && (file->owned || lseek(file->fd, 0, SEEK_CUR) == 0);
    file->size_bytes = file->seekable ? (uint64_t)status.st_size : 0;
    return true;
}

bool pdx_input_open_loaded(pdx_input *input, const char *path, pdx_bytes content, pdx_error *err)
{
    PDX_ASSERT(input->depth == 0 && content.data != NULL);
    pdx_file_source *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return false;
    input->name = path;
    *file = (pdx_file_source){
        {read_file, NULL},  path, -1, content.data, .seekable = true, .size_bytes = content.size,
        .until = UINT64_MAX};
    return pdx_input_push(input, &file->source, err);
}

static void close_source(pdx_source *source)
{
    if (source->close != NULL)
        source->close(source);
    pdx_free(source);
}

bool pdx_input_push(pdx_input *input, pdx_source *source, pdx_error *err)
{
    if (source == NULL)
        return false;
    PDX_ASSERT(input->depth < PDX_INPUT_LAYERS);
    pdx_window *layer = &input->layers[input->depth];
    if (layer->buffer == NULL)
        layer->buffer =
            pdx_alloc(PDX_WINDOW_BYTES + PDX_LEAST_READ_BYTES + PDX_WINDOW_SLACK_BYTES, err);
    if (layer->buffer == NULL) {
        close_source(source);
        return false;
    }
    layer->source = source;
    pdx_window_restart(layer, 0, 1);
    if (input->depth > 0)
        layer[-1].covered = true;
    input->depth++;
    return true;
}

void pdx_input_pop(pdx_input *input, unsigned depth)
{
    while (input->depth > depth)
        close_source(input->layers[--input->depth].source);
}

void pdx_input_free(pdx_input *input)
{
    pdx_input_pop(input, 0);
    for (unsigned i = 0; i < PDX_INPUT_LAYERS; i++) {
        pdx_free(input->layers[i].buffer);
        input->layers[i].buffer = NULL;
    }
}

void pdx_input_charge(pdx_input *input, size_t *charged_bytes, size_t size_bytes)
{
    input->memory_bytes += *charged_bytes;
    *charged_bytes = PDX_MIN(size_bytes, input->memory_bytes);
    input->memory_bytes -= *charged_bytes;
}

void pdx_input_seek(pdx_input *input, uint64_t from, uint64_t until, uint64_t line)
{
    pdx_file_source *file = pdx_input_file(input);
    PDX_ASSERT(file->seekable);
    file->offset = from;
    file->until = PDX_MAX(from, until);
    pdx_window_restart(&input->layers[0], from, line);
}
