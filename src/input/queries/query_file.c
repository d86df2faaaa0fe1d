/* Opens a query file or a list of ids, starts the parser of its format, and hands over its
 * records as valid UTF-8. It also tells whether the next one has arrived on a pipe. */
#include "input/queries/query_file.h"

#include <inttypes.h>
#include <poll.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/formats/detect.h"
#include "input/formats/vectors.h"
#include "input/queries/query_lines.h"
#include "input/stream/decompress.h"
#include "input/stream/encodings/encoding.h"
#include "input/stream/encodings/legacy.h"
#include "input/stream/encodings/utf8.h"

enum { MOST_VECTOR_ENTRIES = 32768 };

struct pdx_query_file {
    pdx_query_file_options options;
    pdx_query_format format; /* as given or detected; never AUTO once `begun` */
    bool begun;              /* the beginning has been read, and the parser started */
    bool is_list;            /* it holds ids or stop words, which are not judged as queries */
    bool has_content;        /* it holds more than white space */
    bool has_query;          /* a query has been handed over */
    pdx_input input;         /* the file and its decoders */
    pdx_parser parser;       /* holds the query last read */
    pdx_buffer valid_text;   /* holds its text if that had to be repaired to be UTF-8 */
    pdx_buffer vector;       /* its pdx_query_weight, if it has a vector */
    pdx_error early;         /* a failure met while looking ahead, kept for the next read */
};

/* A user who names other keys means their text. */
static bool wants_vector(const char *fields)
{
    return fields == NULL || pdx_list_place(fields, pdx_string("vector")) != 0;
}

pdx_query_file *pdx_query_file_open(const pdx_query_file_options *options, pdx_error *err)
{
    pdx_query_file *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return NULL;
    file->options = *options;
    file->input.memory_bytes = options->memory_bytes;
    file->input.listener = options->observer;
    pdx_parser_init(&file->parser, &(pdx_parser_options){.text_fields = options->fields,
                                                         .index_fields = options->index_fields,
                                                         .vectors = options->vectors &&
                                                                    wants_vector(options->fields),
                                                         .blank_lines = options->blank_lines,
                                                         .queries = true,
                                                         .strict = options->strict,
                                                         .observer = options->observer});
    if (pdx_encoding_check(options->encoding, err) &&
        pdx_input_open(&file->input, options->path, err))
        return file;
    pdx_query_file_close(file);
    return NULL;
}

void pdx_query_file_close(pdx_query_file *file)
{
    if (file == NULL)
        return;
    pdx_input_free(&file->input);
    pdx_parser_free(&file->parser);
    pdx_buffer_free(&file->valid_text);
    pdx_buffer_free(&file->vector);
    pdx_free(file);
}

/* A file is judged by its beginning; a pipe by what has come with its first line. */
static void await_head(pdx_query_file *file, pdx_error *err)
{
    pdx_window *in = pdx_input_top(&file->input);
    if (pdx_input_file(&file->input)->seekable)
        pdx_window_need(in, PDX_HEAD_BYTES, err);
    else
        pdx_window_peek_line(in, err);
}

/* A title that a person or a spreadsheet put above a table would be read as a query. */
static void skip_title(pdx_query_file *file)
{
    pdx_window *in = pdx_input_top(&file->input);
    size_t size = pdx_lines_title_bytes(pdx_window_bytes(in));
    in->at += size;
    if (size > 0)
        pdx_notice(file->options.observer,
                   "%s: what stands above line %" PRIu64 " is taken for a title, and left out; "
                   "--query-format lines reads it",
                   file->input.name, pdx_window_line(in));
}

static bool begin(pdx_query_file *file, pdx_error *err)
{
    if (!pdx_decompress(&file->input, err))
        return false;
    await_head(file, err);
    bool live = !pdx_input_file(&file->input)->seekable;
    if (!pdx_decode(&file->input, file->options.encoding, err) ||
        (!file->input.encoding_known && !pdx_legacy_push(&file->input, live, err)))
        return false;
    await_head(file, err);
    if (file->options.format == PDX_QUERIES_AUTO)
        skip_title(file);
    pdx_bytes head = pdx_window_bytes(pdx_input_top(&file->input));
    head = pdx_trim((pdx_bytes){head.data, PDX_MIN(head.size, (size_t)PDX_HEAD_BYTES)});
    bool detected = file->options.format == PDX_QUERIES_AUTO;
    if (detected && pdx_input_file(&file->input)->seekable && pdx_is_binary(head, true))
        return pdx_fail(err, PDX_ERR_INPUT,
                        "%s is a binary file, not one of queries; if it is text, give its "
                        "--query-format or --encoding",
                        file->input.name);
    file->format = file->options.format;
    file->has_content = head.size > 0;
    const pdx_syntax *syntax =
        file->is_list
            ? &pdx_bare_lines_syntax
            : pdx_query_format_choose(&file->format, file->input.name, head, &file->parser.options);
    file->begun = pdx_parser_begin(&file->parser, syntax, &file->input, err);
    return file->begun;
}

/* At the end of the file, fails if a query was lost to a limit, or if none could be read. */
static bool check_end(const pdx_query_file *file, pdx_error *err)
{
    const pdx_parser *parser = &file->parser;
    if (parser->oversized_records > 0)
        return pdx_fail(err, PDX_ERR_LIMIT, "%s: queries past a limit were skipped: %" PRIu64,
                        file->input.name, parser->oversized_records);
    bool lacks_topics = file->format == PDX_QUERIES_TOPICS && file->has_content;
    return file->has_query || (parser->malformed_records == 0 && !lacks_topics) ||
           pdx_fail(err, PDX_ERR_INPUT,
                    "%s holds no query that can be read; check --query-format and --query-field",
                    file->input.name);
}

/* Stands in for a query that is too long, of which only the beginning was kept. */
static bool give_oversized(pdx_query_file *file, pdx_query_text *query, pdx_error *err)
{
    pdx_buffer *text = &file->parser.text.held;
    text->size = 0;
    if (!pdx_buffer_reserve(text, PDX_MAX_QUERY_BYTES + 1 + PDX_WINDOW_SLACK_BYTES, err))
        return false;
    query->text =
        (pdx_bytes){memset(text->data, ' ', PDX_MAX_QUERY_BYTES + 1), PDX_MAX_QUERY_BYTES + 1};
    return true;
}

/* Lists the entries of the query's vector. An empty one gives way to the query's text. */
static bool give_vector(pdx_query_file *file, pdx_query_text *query, pdx_error *err)
{
    pdx_bytes rest = pdx_text_held(&file->parser.aside);
    if (rest.size == 0 && query->text.size > 0)
        return true;
    size_t count = 0;
    file->vector.size = 0;
    for (; rest.size > 0 && !file->parser.aside.too_long && count < MOST_VECTOR_ENTRIES; count++) {
        pdx_query_weight entry;
        entry.term = pdx_vector_take_query_entry(&rest, &entry.weight);
        if (!pdx_buffer_append(&file->vector, &entry, sizeof entry, err))
            return false;
    }
    if (rest.size > 0)
        return give_oversized(file, query, err);
    if (!pdx_buffer_reserve(&file->vector, 0, err))
        return false;
    query->vector = (const pdx_query_weight *)(const void *)file->vector.data;
    query->vector_size = count;
    return true;
}

/* The fields of a query are joined by spaces: gaps are for documents. */
static void close_gaps(pdx_buffer *text)
{
    uint8_t *gap = text->size > 0 ? memchr(text->data, PDX_VALUE_SEPARATOR, text->size) : NULL;
    for (; gap != NULL && gap < text->data + text->size; gap++)
        *gap = *gap == PDX_VALUE_SEPARATOR ? ' ' : *gap;
}

bool pdx_query_file_next(pdx_query_file *file, pdx_query_text *query, pdx_error *err)
{
    *query = (pdx_query_text){0};
    pdx_error_adopt(err, &file->early);
    if (pdx_failed(err) || (!file->begun && !begin(file, err)) ||
        !pdx_parser_next(&file->parser, &query->id, err))
        return false;
    if (query->id.data == NULL)
        return check_end(file, err);
    file->has_query = true;
    if (file->parser.text.too_long)
        return give_oversized(file, query, err);
    if (!file->is_list)
        close_gaps(&file->parser.text.held);
    bool repaired = false;
    query->text = pdx_trim(pdx_text_held(&file->parser.text));
    query->literal = file->format == PDX_QUERIES_TOPICS;
    if (!pdx_utf8_repair(&query->text, &file->valid_text, &repaired, err))
        return false;
    if (repaired)
        pdx_parser_tell_repair(&file->parser);
    return !file->parser.has_vector || give_vector(file, query, err);
}

/* Whether a whole query is buffered. It errs towards false, which costs only a pause. */
static bool holds_query(const pdx_query_file *file)
{
    pdx_bytes rest = pdx_window_bytes(file->parser.in);
    if (file->format == PDX_QUERIES_TOPICS)
        return false;
    for (;;) {
        size_t size = rest.size;
        pdx_bytes line = pdx_cut(&rest, '\n');
        if (line.size == size)
            return false;
        if (file->options.blank_lines)
            return true;
        line = pdx_trim(line);
        if (line.size > 0 && file->format == PDX_QUERIES_JSONL)
            return line.data[0] == '{' && pdx_ends_with(line, "}");
        if (line.size > 0)
            return file->format != PDX_QUERIES_CSV || pdx_count_byte(line, '"') % 2 == 0;
    }
}

bool pdx_query_file_ready(pdx_query_file *file)
{
    const pdx_file_source *source = pdx_input_file(&file->input);
    if (source->seekable || file->input.layers[0].ended)
        return true;
    if (!file->begun)
        return false;
    /* Of the layers above a pipe, only that for undeclared encodings is sure not to wait once a
     * line has arrived. */
    pdx_window *raw = &file->input.layers[0];
    bool by_lines = file->input.depth == 2 && !file->input.encoding_known;
    while (!holds_query(file)) {
        bool has_line = by_lines && memchr(raw->at, '\n', pdx_window_size(raw)) != NULL;
        struct pollfd wanted = {.fd = source->fd, .events = POLLIN};
        if (!has_line && ((file->input.depth > 1 && !by_lines) || poll(&wanted, 1, 0) != 1))
            return false;
        pdx_window *in = has_line ? file->parser.in : raw;
        if (!pdx_window_refill(in, &file->early))
            return in->ended;
    }
    return true;
}

/* A list of ids is a file of bare lines. */
struct pdx_id_file {
    pdx_query_file *lines;
};

pdx_id_file *pdx_id_file_open(const char *path, const char *encoding, size_t memory_bytes,
                              const pdx_observer *observer, pdx_error *err)
{
    pdx_id_file *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return NULL;
    file->lines = pdx_query_file_open(&(pdx_query_file_options){.path = path,
                                                                .format = PDX_QUERIES_BARE,
                                                                .encoding = encoding,
                                                                .strict = true,
                                                                .memory_bytes = memory_bytes,
                                                                .observer = observer},
                                      err);
    if (file->lines == NULL) {
        pdx_free(file);
        return NULL;
    }
    file->lines->is_list = true;
    pdx_input_file(&file->lines->input)->observer = observer;
    return file;
}

void pdx_id_file_close(pdx_id_file *file)
{
    if (file != NULL)
        pdx_query_file_close(file->lines);
    pdx_free(file);
}

bool pdx_id_file_next(pdx_id_file *file, pdx_bytes *id, pdx_error *err)
{
    pdx_query_text line;
    if (!pdx_query_file_next(file->lines, &line, err))
        return false;
    *id = line.id.data != NULL ? line.text : line.id;
    return id->size <= PDX_MAX_ID_BYTES ||
           pdx_parser_refuse(&file->lines->parser, PDX_ERR_LIMIT,
                             "the id is longer than the limit of 64 KiB", err);
}
