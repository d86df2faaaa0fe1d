/* Reads tar and zip archives through libarchive, which is loaded with dlopen. The library takes its
 * bytes from one layer of the input, and each member is pushed as a layer above that one. A member
 * can therefore be decompressed and decoded like any file. */
#include "input/stream/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>

#include "base/ascii.h"
#include "base/budget.h"
#include "base/memory.h"
#include "input/stream/library.h"
#include "input/stream/zip_memory.h"

#define LIBRARY "libarchive.so.13"

/* The functions that are looked up in the library, each without its prefix archive_. */
/* clang-format off */
#define EACH_CALL(CALL) \
    CALL(read_new) CALL(read_free) CALL(read_support_format_tar) \
    CALL(read_support_format_zip_streamable) CALL(read_support_format_zip_seekable) \
    CALL(read_set_read_callback) CALL(read_set_seek_callback) CALL(read_set_callback_data) \
    CALL(read_open1) CALL(read_next_header) CALL(read_data) CALL(error_string) \
    CALL(entry_pathname) CALL(entry_filetype) CALL(entry_hardlink) CALL(filter_bytes) \
    CALL(read_header_position) CALL(read_set_options) CALL(format_name) CALL(entry_size) \
    CALL(entry_size_is_set)
/* clang-format on */
#define DECLARE(name) __typeof__(archive_##name) *(name);
#define LOCATE(name) {"archive_" #name, offsetof(calls, name)},

typedef struct calls {
    EACH_CALL(DECLARE)
} calls;

struct pdx_archive {
    calls call;             /* the library's functions */
    struct archive *handle; /* the library's reader */
    locale_t utf8;          /* the locale in which the library converts names; 0 if there is none */
    pdx_input *input;       /* the stack that the archive is read from */
    unsigned depth;         /* the depth of that stack without a member */
    pdx_member_filter filter; /* chooses the members */
    bool is_tar;              /* otherwise it is a zip file */
    const char *name;         /* the input's name without a member */
    char *member_name;        /* ARCHIVE/MEMBER for the current member */
    uint64_t entries;         /* the entries met so far, directories and links included */
    size_t charged_bytes; /* the share of the input's memory budget for a zip file's directory */
    pdx_error *err;       /* the error of the call in progress, for the library's callbacks */
};

/* The source of the layer that reads the current member. */
typedef struct member {
    pdx_source source;
    pdx_archive *archive;
} member;

/* Old tar files have no magic, so the first header is also recognised by its checksum: the sum of
 * its bytes, in octal, with the checksum's own field counted as spaces. */
bool pdx_is_tar(pdx_bytes head)
{
    enum { HEADER_BYTES = 512, SUM_AT = 148, SUM_BYTES = 8 };
    if (head.size < HEADER_BYTES || memchr(head.data, 0, HEADER_BYTES) == NULL)
        return false;
    unsigned sum = 0;
    unsigned stated = 0;
    for (size_t i = 0; i < HEADER_BYTES; i++) {
        bool in_sum = i >= SUM_AT && i < SUM_AT + SUM_BYTES;
        sum += in_sum ? ' ' : head.data[i];
        if (in_sum && pdx_is_digit(head.data[i]))
            stated = stated * 8 + head.data[i] - '0';
    }
    return sum == stated || memcmp(head.data + 257, "ustar", 5) == 0;
}

/* A program that can split an archive over several files may put a spanning mark before the first
 * member, even if one file turns out to be enough (APPNOTE.TXT, 8.5.3 and 8.5.4). */
bool pdx_is_zip(pdx_bytes head)
{
    if (head.size >= 4 &&
        (memcmp(head.data, "PK\7\10", 4) == 0 || memcmp(head.data, "PK00", 4) == 0))
        head = pdx_after(head, 4);
    return head.size >= 4 && memcmp(head.data, "PK\3\4", 4) == 0;
}

static bool load(pdx_archive *archive, pdx_error *err)
{
    static const pdx_symbol symbols[] = {EACH_CALL(LOCATE)};
    const char *problem = pdx_library_load(LIBRARY, symbols, PDX_COUNT_OF(symbols), &archive->call);
    return problem == NULL ||
           pdx_fail(err, PDX_ERR_IO, "%s is an archive, and reading it needs libarchive: %s",
                    archive->name, problem);
}

/* The layer that has the archive's own bytes. */
static pdx_window *below(const pdx_archive *archive)
{
    return &archive->input->layers[archive->depth - 1];
}

/* libarchive's read callback. It lends the library all that the window holds. */
static la_ssize_t supply(struct archive *handle, void *context, const void **data)
{
    (void)handle;
    pdx_archive *archive = context;
    pdx_window *in = below(archive);
    pdx_window_need(in, 1, archive->err);
    size_t size = pdx_window_size(in);
    *data = in->at;
    in->at = in->end;
    return pdx_failed(archive->err) ? ARCHIVE_FATAL : (la_ssize_t)size;
}

/* libarchive's seek callback, for a zip file that is read through its directory. */
static la_int64_t seek(struct archive *handle, void *context, la_int64_t offset, int whence)
{
    (void)handle;
    pdx_archive *archive = context;
    uint64_t place = (uint64_t)offset;
    if (whence != SEEK_SET)
        place += whence == SEEK_END ? pdx_input_file(archive->input)->size_bytes
                                    : pdx_window_offset(below(archive));
    if (place > INT64_MAX)
        return ARCHIVE_FATAL;
    pdx_input_seek(archive->input, place, UINT64_MAX, 1);
    return (la_int64_t)place;
}

static bool refuse(const pdx_archive *archive, const char *name, pdx_error *err)
{
    const char *cause = archive->call.error_string(archive->handle);
    pdx_bytes text = pdx_trim(pdx_string(cause != NULL ? cause : "it is truncated"));
    return pdx_fail(err, PDX_ERR_INPUT, "%s: cannot read the archive: %.*s", name, (int)text.size,
                    (const char *)text.data);
}

/* Whether a zip file can be read through its central directory. It must be seekable, and the
 * library's copy of the directory must fit in half the budget, which is then charged with it. */
static bool afford_directory(pdx_archive *archive, pdx_error *err)
{
    pdx_input *input = archive->input;
    if (archive->depth > 1 || !pdx_input_file(input)->seekable)
        return false;
    uint64_t needed_bytes = pdx_zip_directory_memory(input, err);
    if (needed_bytes > pdx_budget_zip_directory(input->memory_bytes))
        return false;
    pdx_input_charge(input, &archive->charged_bytes, needed_bytes);
    return true;
}

/* A zip file is read through its directory if it can be, which also proves that it is whole. */
static bool start(pdx_archive *archive, pdx_error *err)
{
    const calls *call = &archive->call;
    archive->handle = call->read_new();
    if (archive->handle == NULL)
        return pdx_fail(err, PDX_ERR_MEMORY, "%s: out of memory in libarchive", archive->name);
    archive->is_tar = !pdx_is_zip(pdx_window_bytes(below(archive)));
    if (archive->is_tar) {
        call->read_support_format_tar(archive->handle);
        /* Without this, what follows the first of several joined tar files is dropped. */
        call->read_set_options(archive->handle, "read_concatenated_archives");
    } else if (afford_directory(archive, err)) {
        call->read_support_format_zip_seekable(archive->handle);
        call->read_set_seek_callback(archive->handle, seek);
    } else {
        call->read_support_format_zip_streamable(archive->handle);
    }
    call->read_set_read_callback(archive->handle, supply);
    call->read_set_callback_data(archive->handle, archive);
    return call->read_open1(archive->handle) == ARCHIVE_OK ||
           pdx_fail(err, PDX_ERR_INPUT, "%s: the archive is truncated or damaged", archive->name);
}

pdx_archive *pdx_archive_open(pdx_input *input, pdx_member_filter filter, pdx_error *err)
{
    pdx_archive *archive = pdx_alloc(sizeof *archive, err);
    if (archive == NULL)
        return NULL;
    *archive = (pdx_archive){
        .input = input, .depth = input->depth, .filter = filter, .name = input->name, .err = err};
    archive->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (load(archive, err) && start(archive, err))
        return archive;
    pdx_archive_close(archive);
    return NULL;
}

static size_t read_member(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    pdx_archive *archive = ((member *)source)->archive;
    archive->err = err;
    la_ssize_t got = archive->call.read_data(archive->handle, out, capacity);
    return got >= 0 ? (size_t)got : refuse(archive, archive->member_name, err);
}

/* Fails if libarchive lacks a member's method, or if decompressing the member may take more memory
 * than the budget has left. */
static bool check_member(const pdx_archive *archive, struct archive_entry *entry, pdx_error *err)
{
    const calls *call = &archive->call;
    const char *method = call->format_name(archive->handle);
    if (strstr(method, "(deflation-64-bit)") != NULL)
        return pdx_fail(err, PDX_ERR_INPUT,
                        "%s is compressed with Deflate64, which cannot be read: unpack the archive "
                        "first, with unzip or 7z",
                        archive->member_name);
    uint64_t needed_bytes = pdx_zip_member_memory(
        method, call->entry_size_is_set(entry) ? (uint64_t)call->entry_size(entry) : UINT64_MAX);
    size_t budget_bytes = archive->input->memory_bytes;
    return needed_bytes <= budget_bytes ||
           pdx_fail(err, PDX_ERR_MEMORY,
                    "%s: %s may need %" PRIu64 " MiB to decompress and the memory cap leaves %zu: "
                    "raise --memory, or unpack the archive",
                    archive->member_name, method, needed_bytes / PDX_MIB + 1,
                    budget_bytes / PDX_MIB);
}

static bool name_member(pdx_archive *archive, const char *path, pdx_error *err)
{
    while (path[0] == '/' || (path[0] == '.' && path[1] == '/'))
        path++;
    pdx_free(archive->member_name);
    archive->member_name = pdx_format(err, "%s/%s", archive->name, path);
    return archive->member_name != NULL;
}

static bool push_member(pdx_archive *archive, pdx_error *err)
{
    member *added = pdx_alloc(sizeof *added, err);
    if (added == NULL)
        return false;
    *added = (member){{read_member, NULL}, archive};
    archive->input->name = archive->member_name;
    return pdx_input_push(archive->input, &added->source, err);
}

/* Checks the end of the archive, and always returns false. `closed` says that bytes followed the
 * last member: libarchive would accept a tar file that was cut between two members, and so lacks
 * its closing zeros. The rest of a compressed archive is read, so that its checksum is verified. */
static bool finish(pdx_archive *archive, bool closed, pdx_error *err)
{
    if (archive->is_tar && !closed)
        return pdx_fail(err, PDX_ERR_INPUT, "%s: the archive is truncated", archive->name);
    if (archive->depth > 1)
        pdx_window_skip(below(archive), UINT64_MAX, err);
    return false;
}

static void tell_link(const pdx_archive *archive, const char *path)
{
    if (!archive->input->told_link)
        pdx_notice(archive->input->listener,
                   "%s: the member %s is a link, so it is skipped; others like it are not listed",
                   archive->name, path);
    archive->input->told_link = true;
}

bool pdx_archive_next(pdx_archive *archive, pdx_error *err)
{
    const calls *call = &archive->call;
    pdx_input_pop(archive->input, archive->depth);
    archive->input->name = archive->name;
    archive->err = err;
    for (;;) {
        struct archive_entry *entry = NULL;
        locale_t previous = uselocale(archive->utf8);
        int status = call->read_next_header(archive->handle, &entry);
        bool sound = status == ARCHIVE_OK || status == ARCHIVE_WARN;
        const char *path = sound ? call->entry_pathname(entry) : NULL;
        (void)uselocale(previous);
        if (status == ARCHIVE_EOF)
            return finish(archive,
                          call->filter_bytes(archive->handle, 0) >
                              call->read_header_position(archive->handle),
                          err);
        if (!sound)
            return refuse(archive, archive->name, err);
        archive->entries++;
        /* libarchive gives no name where a zip file's claim of UTF-8 is false. */
        char numbered[32];
        if (path == NULL) {
            (void)snprintf(numbered, sizeof numbered, "member-%" PRIu64, archive->entries);
            path = numbered;
            pdx_notice(archive->input->listener, "%s: a name cannot be read, so it becomes %s",
                       archive->name, path);
        }
        if (!name_member(archive, path, err))
            return false;
        if (archive->filter.leaves_out(archive->filter.context, archive->member_name))
            continue;
        if (call->entry_filetype(entry) == AE_IFREG && call->entry_hardlink(entry) == NULL)
            return push_member(archive, err) && check_member(archive, entry, err);
        if (call->entry_filetype(entry) == AE_IFLNK || call->entry_hardlink(entry) != NULL)
            tell_link(archive, path);
    }
}

void pdx_archive_close(pdx_archive *archive)
{
    if (archive == NULL)
        return;
    pdx_input_pop(archive->input, archive->depth);
    archive->input->name = archive->name;
    pdx_input_charge(archive->input, &archive->charged_bytes, 0);
    if (archive->handle != NULL)
        archive->call.read_free(archive->handle);
    if (archive->utf8 != (locale_t)0)
        freelocale(archive->utf8);
    pdx_free(archive->member_name);
    pdx_free(archive);
}
