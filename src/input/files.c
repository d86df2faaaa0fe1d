/* Prepares each file for the parser. The steps are: open it, decompress it, enter it if it is an
 * archive, decode its text, detect its format, skip it if it is binary, watch it for a legacy
 * encoding, and narrow it to the shard. A member of an archive takes the same steps from the
 * decompression on. A file in a binary format, which is Parquet, is parsed without being decoded.
 *
 * Every shard that touches a file makes these decisions from the file's beginning, even if its own
 * part lies further on. All shards therefore read the file in the same way. */
#include "input/files.h"

#include "base/ascii.h"
#include "base/budget.h"
#include "base/memory.h"
#include "input/ciff_signature.h"
#include "input/excludes.h"
#include "input/formats/bundles.h"
#include "input/formats/detect.h"
#include "input/stream/decompress.h"
#include "input/stream/encodings/encoding.h"
#include "input/stream/encodings/legacy.h"

static bool is_sharded(const pdx_files *files)
{
    return files->options->shards > 1;
}

bool pdx_files_open(pdx_files *files, const pdx_reader_options *options, pdx_error *err)
{
    files->options = options;
    files->input.observer = files->input.listener = options->observer;
    files->input.memory_bytes = pdx_budget_reader(options->memory_bytes).decompress_bytes;
    pdx_parser_init(&files->parser, &(pdx_parser_options){.id_field = options->id_field,
                                                          .text_fields = options->text_fields,
                                                          .record_name = options->record_name,
                                                          .ids_may_repeat = options->ids_may_repeat,
                                                          .encoding = options->encoding,
                                                          .strict = options->strict,
                                                          .temp_dir = options->temp_dir,
                                                          .observer = options->observer});
    if (options->format != PDX_FORMAT_AUTO && pdx_format_of(options->format) == NULL)
        return pdx_fail(err, PDX_ERR_USAGE, "the format %s holds lists, not documents",
                        pdx_input_format_name(options->format));
    pdx_survey survey;
    if (!pdx_encoding_check(options->encoding, err) || !pdx_inputs_survey(options, &survey, err))
        return false;
    if (is_sharded(files) && !survey.complete)
        return pdx_fail(err, PDX_ERR_USAGE,
                        "--shard needs files: it cannot divide a pipe or stdin");
    if (is_sharded(files) && options->shard >= options->shards)
        return pdx_fail(err, PDX_ERR_USAGE, "shards are numbered from 0 to %u",
                        options->shards - 1);
    files->shard = pdx_shard_of(options, survey.total_bytes);
    if (survey.complete)
        files->total_bytes = PDX_MIN(files->shard.until, survey.total_bytes) - files->shard.from;
    files->prefetch = pdx_prefetch_create(options, files->shard, err);
    return files->prefetch != NULL;
}

static bool owns_file(const pdx_files *files)
{
    return pdx_shard_owns(files->shard, files->file_from, files->file.size_bytes);
}

/* The offset of the first record that starts at or after `place`, an offset in all the files. The
 * file's first record is at the offset `first`. Each later one is found by `start`, which is a line
 * feed and the bytes that a record begins with. */
static uint64_t record_boundary(pdx_files *files, uint64_t place, uint64_t first, const char *start,
                                pdx_error *err)
{
    uint64_t offset = place - PDX_MIN(place, files->file_from);
    if (offset <= first || offset >= files->file.size_bytes)
        return offset <= first ? first : files->file.size_bytes;
    pdx_window *in = &files->input.layers[0];
    pdx_input_seek(&files->input, offset - 1, UINT64_MAX, 1);
    bool found = pdx_window_skip_past(in, start, err);
    return pdx_window_offset(in) - (found ? strlen(start) - 1 : 0);
}

/* Restricts the file to the records that start in the shard. Line numbers stay right only if they
 * are the ids, since counting them means reading all that lies before. Otherwise messages give
 * byte offsets. */
static bool narrow_to_shard(pdx_files *files, const pdx_format_spec *spec, const char *start,
                            pdx_error *err)
{
    pdx_window *in = &files->input.layers[0];
    uint64_t first = pdx_window_offset(files->parser.in);
    uint64_t line = pdx_window_line(files->parser.in);
    /* A header may change its size when it is converted, so its end is found by its lines. */
    if (files->parser.in != in && line > 1) {
        pdx_input_seek(&files->input, 0, UINT64_MAX, 1);
        while (pdx_window_line(in) < line && pdx_window_skip_past(in, "\n", err))
            continue;
        first = pdx_window_offset(in);
    }
    uint64_t from = record_boundary(files, files->shard.from, first, start, err);
    uint64_t until = record_boundary(files, files->shard.until, first, start, err);
    if (spec->ids_are_lines) {
        pdx_input_seek(&files->input, first, from, line);
        pdx_window_skip(in, from - first, err);
        line = pdx_window_line(in);
    } else {
        files->parser.by_offset = from > first;
    }
    pdx_legacy_seek(&files->input, from, until, line, err);
    return !pdx_failed(err);
}

static pdx_clues gather_clues(pdx_files *files, pdx_error *err)
{
    pdx_window *in = pdx_input_top(&files->input);
    bool whole = !pdx_window_need(in, PDX_HEAD_BYTES, err);
    return (pdx_clues){pdx_uncompressed_name(pdx_string(files->input.name)),
                       {in->at, whole ? pdx_window_size(in) : PDX_HEAD_BYTES},
                       whole,
                       files->file.named && files->archive == NULL,
                       &files->parser.options};
}

static void tell_format(pdx_files *files, pdx_input_format format, const pdx_clues *clues)
{
    const pdx_reader_options *options = files->options;
    if (options->format != PDX_FORMAT_AUTO || (files->told_formats >> format & 1) != 0)
        return;
    files->told_formats |= 1U << format;
    bool doubtful = format == PDX_FORMAT_TEXT && clues->named && options->input_count == 1;
    pdx_notice(options->observer, "%s: detected format %s%s", files->input.name,
               pdx_input_format_name(format),
               doubtful ? ", so it is one document: its lines show no ids. If each line is a "
                          "document, use --format lines, or plaintext if its first word is the id"
                        : "");
}

static void tell_unused_fields(pdx_files *files, pdx_input_format format, const pdx_clues *clues)
{
    const pdx_reader_options *options = files->options;
    bool id_unused = options->id_field != NULL &&
                     (format != PDX_FORMAT_TEXT || !pdx_is_file_id(options->id_field));
    bool fields_unused = options->fields != NULL && !pdx_is(pdx_string(options->fields), "text");
    if (pdx_format_of(format)->has_fields || files->told_fields ||
        (!id_unused && options->text_fields == NULL && !fields_unused) ||
        (!clues->named && options->format == PDX_FORMAT_AUTO))
        return;
    files->told_fields = true;
    pdx_notice(options->observer, "%s: the format %s has no fields, so %s", files->input.name,
               pdx_input_format_name(format),
               fields_unused ? "all its text is in the field 'text'"
                             : "--id-field and --text-field have no effect");
}

static void tell_unused_record(pdx_files *files, const pdx_format_spec *spec,
                               const pdx_clues *clues)
{
    const pdx_reader_options *options = files->options;
    if (options->record_name == NULL || spec->has_record_name || files->told_record ||
        (!clues->named && options->format == PDX_FORMAT_AUTO))
        return;
    files->told_record = true;
    pdx_notice(options->observer,
               "%s is read as %s, so --record has no effect: it is for XML and JSON",
               files->input.name, spec->name);
}

/* Whether the file is skipped as binary, which is then counted. A stray NUL does not make a binary
 * file of one that the user named, or whose records are recognised. */
static bool is_skipped(pdx_files *files, pdx_input_format format, const pdx_clues *clues)
{
    bool chosen = files->options->format != PDX_FORMAT_AUTO;
    bool marked = pdx_starts_with(pdx_trim(clues->head), "WARC/") ||
                  pdx_starts_with(pdx_trim(clues->head), "<doc");
    if (marked || (clues->named && format != PDX_FORMAT_TEXT && chosen))
        return false;
    if (!pdx_is_binary(clues->head, clues->named || (format != PDX_FORMAT_TEXT && !chosen)))
        return false;
    files->binary_files += owns_file(files);
    if (clues->named && owns_file(files))
        pdx_notice(files->options->observer, "%s is skipped as a binary file; %s",
                   files->input.name,
                   pdx_is_ciff(clues->head) ? "it looks like CIFF, so give --format ciff"
                                            : "if it is not, give its --format or --encoding");
    return true;
}

/* A WARC file is not converted as a whole, because its records state their lengths in bytes. Its
 * parser converts each page. */
static bool decode(pdx_files *files, pdx_error *err)
{
    pdx_window *in = pdx_input_top(&files->input);
    bool raw = pdx_starts_with(pdx_window_bytes(in), "WARC/");
    files->input.encoding_known = false;
    return raw || pdx_decode(&files->input, files->options->encoding, err);
}

/* Looks out for a legacy encoding, unless the file's is known or each of its pages has its own. */
static bool watch_encoding(pdx_files *files, const pdx_format_spec *spec, const pdx_clues *clues,
                           pdx_error *err)
{
    if (files->input.encoding_known || (spec->has_pages != NULL && spec->has_pages(clues)))
        return true;
    if (pdx_legacy_push(&files->input, false, err))
        pdx_window_need(pdx_input_top(&files->input), PDX_HEAD_BYTES, err);
    return !pdx_failed(err);
}

/* Says what is worth saying of the file's format, and prepares the parser's options for it. */
static void adopt_format(pdx_files *files, pdx_input_format format, const pdx_clues *clues)
{
    const pdx_reader_options *options = files->options;
    pdx_parser_options *parsing = &files->parser.options;
    tell_format(files, format, clues);
    tell_unused_fields(files, format, clues);
    tell_unused_record(files, pdx_format_of(format), clues);
    parsing->several_files = !clues->named || options->input_count > 1 || options->adding;
    parsing->name_suffix = clues->named && !files->file.regular ? options->pipe_suffix : NULL;
}

static bool begin_text(pdx_files *files, pdx_error *err)
{
    const pdx_reader_options *options = files->options;
    pdx_parser *parser = &files->parser;
    if (!decode(files, err))
        return false;
    pdx_clues clues = gather_clues(files, err);
    pdx_input_format format =
        options->format != PDX_FORMAT_AUTO ? options->format : pdx_detect_format(&clues);
    if (pdx_failed(err) || is_skipped(files, format, &clues) ||
        (clues.named && options->input_count == 1 && pdx_trim(clues.head).size == 0 && clues.whole))
        return false;
    const pdx_format_spec *spec = pdx_format_of(format);
    bool may_cut = is_sharded(files) && files->input.depth == 1 && spec->record_start != NULL;
    const char *start = may_cut ? spec->record_start(&clues) : NULL;
    if (start == NULL && !owns_file(files))
        return false;
    adopt_format(files, format, &clues);
    if (!watch_encoding(files, spec, &clues, err) ||
        !pdx_parser_begin(parser, spec->syntax, &files->input, err))
        return false;
    if (format == PDX_FORMAT_TEXT && options->format == PDX_FORMAT_AUTO)
        pdx_tell_of_bundle(parser, &clues);
    if (parser->indivisible)
        start = NULL;
    return start != NULL ? narrow_to_shard(files, spec, start, err) : owns_file(files);
}

static bool begin_binary(pdx_files *files, pdx_input_format format, const pdx_clues *clues,
                         pdx_error *err)
{
    const pdx_format_spec *spec = pdx_format_of(format);
    bool cuts = is_sharded(files) && files->input.depth == 1 && spec->narrow != NULL;
    if (clues->head.size == 0 || (!cuts && !owns_file(files)))
        return false;
    adopt_format(files, format, clues);
    if (!pdx_parser_begin(&files->parser, spec->syntax, &files->input, err))
        return false;
    if (cuts)
        spec->narrow(&files->parser,
                     files->shard.from - PDX_MIN(files->shard.from, files->file_from),
                     files->shard.until - files->file_from);
    return true;
}

/* A data set's folder has other files too, such as _SUCCESS and README.md. */
static bool skip_other_format(pdx_files *files)
{
    if (!files->told_other && owns_file(files))
        pdx_notice(files->options->observer,
                   "%s is skipped, as its format is not %s; others like it are not listed",
                   files->input.name, pdx_input_format_name(files->options->format));
    files->told_other |= owns_file(files);
    return false;
}

/* Starts the parser on the decompressed file or member. Returns false if there is nothing to parse,
 * because it is binary, blank or another shard's, and on failure. */
static bool begin_documents(pdx_files *files, pdx_error *err)
{
    pdx_input_format chosen = files->options->format;
    if (chosen != PDX_FORMAT_AUTO && !pdx_format_of(chosen)->is_binary)
        return begin_text(files, err);
    pdx_clues clues = gather_clues(files, err);
    pdx_input_format found = pdx_detect_binary_format(&clues);
    if (chosen == PDX_FORMAT_AUTO)
        return found == PDX_FORMAT_AUTO ? begin_text(files, err)
                                        : begin_binary(files, found, &clues, err);
    return found == chosen || clues.named ? begin_binary(files, chosen, &clues, err)
                                          : skip_other_format(files);
}

/* Decompresses the top layer if need be, and buffers its beginning. */
static bool unpack(pdx_files *files, pdx_error *err)
{
    if (files->archive != NULL ? !pdx_decompress(&files->input, err)
                               : !pdx_prefetch_decompress(files->prefetch, &files->input, err))
        return false;
    pdx_window_need(pdx_input_top(&files->input), PDX_HEAD_BYTES, err);
    return !pdx_failed(err);
}

/* Office documents and Java libraries are zip files too, but their members are no documents. So a
 * zip file in a directory must be named .zip. */
static bool is_archive(pdx_files *files)
{
    pdx_bytes head = pdx_window_bytes(pdx_input_top(&files->input));
    pdx_bytes path = pdx_string(files->file.path);
    if (!pdx_is_zip(head))
        return pdx_is_tar(head);
    return files->file.named ? !pdx_has_ending(path, "docx,xlsx,xlsm,pptx,odt,ods,odp")
                             : pdx_ends_with(path, ".zip");
}

static bool is_member_excluded(const void *context, const char *name)
{
    const pdx_files *files = context;
    size_t archive_bytes = strlen(pdx_input_file(&files->input)->name);
    return pdx_is_member_excluded(files->options, name,
                                  files->file.named ? archive_bytes : files->file.root_bytes,
                                  archive_bytes);
}

/* The shell may have named the file, in which case the user expects it to be left out. */
static void tell_if_excluded(pdx_files *files)
{
    const char *path = files->file.path;
    if (files->told_named || !files->file.named || !files->file.regular ||
        !pdx_is_excluded(files->options, path, 0))
        return;
    files->told_named = true;
    pdx_notice(files->options->observer,
               "%s is read because it is named: --exclude only leaves out files of directories and "
               "archives",
               path);
}

/* Opens the walk's current file. Returns true if the parser has begun on it. An archive returns
 * false, and leaves its members to pdx_files_next. */
static bool begin_file(pdx_files *files, pdx_error *err)
{
    if (!pdx_shard_touches(files->shard, files->file_from, files->file.size_bytes) ||
        !pdx_prefetch_open(files->prefetch, &files->input, err))
        return false;
    if ((!owns_file(files) && pdx_is_compressed(pdx_input_top(&files->input), err)) ||
        !unpack(files, err))
        return false;
    if (!is_archive(files)) {
        tell_if_excluded(files);
        return begin_documents(files, err);
    }
    if (owns_file(files))
        files->archive =
            pdx_archive_open(&files->input, (pdx_member_filter){is_member_excluded, files}, err);
    return false;
}

/* Closes the current file and counts its size, which for a pipe is known only now. */
static void end_file(pdx_files *files)
{
    pdx_archive_close(files->archive);
    files->archive = NULL;
    if (files->input.depth > 0 && !files->file.regular)
        files->file.size_bytes = pdx_input_file(&files->input)->offset;
    pdx_input_pop(&files->input, 0);
    files->file_from += files->file.size_bytes;
    files->file.size_bytes = 0;
}

bool pdx_files_next(pdx_files *files, pdx_error *err)
{
    while (!pdx_failed(err)) {
        if (files->archive != NULL && pdx_archive_next(files->archive, err)) {
            if (unpack(files, err) && begin_documents(files, err))
                return true;
            continue;
        }
        end_file(files);
        if (pdx_failed(err) || !pdx_prefetch_next(files->prefetch, &files->file, err) ||
            files->file.path == NULL)
            return false;
        if (begin_file(files, err))
            return true;
    }
    return false;
}

uint64_t pdx_files_done_bytes(const pdx_files *files)
{
    uint64_t place = files->file_from;
    if (files->input.depth > 0)
        place += PDX_MAX(pdx_window_offset(&files->input.layers[0]),
                         pdx_prefetch_offset(files->prefetch));
    uint64_t done = place - PDX_MIN(place, files->shard.from);
    return is_sharded(files) ? PDX_MIN(done, files->total_bytes) : done;
}

void pdx_files_close(pdx_files *files)
{
    end_file(files);
    pdx_input_free(&files->input);
    pdx_prefetch_free(files->prefetch);
    pdx_parser_free(&files->parser);
}
