/* Finds and converts the legacy text in a stream.
 *
 * The stream is judged in blocks, which end at the first line end after each multiple of 64 KiB. A
 * block that is valid UTF-8 is copied, which costs little. In any other block, each line is either
 * mostly UTF-8 or mostly not. The words of the latter join a sample, from which
 * input/stream/encodings/guess.h tells the encoding. The sample grows from block to block until it
 * is full, and runs two blocks ahead, so that the first legacy line has the evidence of those after
 * it.
 *
 * A short line of legacy text can be valid UTF-8 by chance: one in five Chinese characters in GBK
 * is. So all lines of a block are converted, unless it shows that it holds real UTF-8 as well, as a
 * file made by joining others may. Then the lines that are mostly UTF-8 are kept.
 *
 * Invariant: how a line reads depends only on its block and on the sample at that block, and
 * neither depends on how the bytes arrive or where reading starts. A shard therefore reads its
 * lines as a reader of the whole file does. It starts at its own block, and goes back to collect
 * the sample of the earlier ones only if it meets a legacy line. */
#include "input/stream/encodings/legacy.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/encodings/guess.h"
#include "input/stream/encodings/utf8.h"

enum {
    BLOCK_BYTES = 64 * 1024,
    LINE_SEARCH_BYTES = 16 * 1024, /* a block ends inside a line that goes on for longer */
    BLOCKS_AHEAD = 2,              /* the sample includes so many blocks after the current one */
    CONVINCING_BYTES = 16,         /* so many bytes of valid characters in a line are no accident */
};

_Static_assert((1 + BLOCKS_AHEAD) * BLOCK_BYTES + 2 * LINE_SEARCH_BYTES <= PDX_WINDOW_BYTES,
               "the blocks that are sampled must fit in a window");

/* Which lines of a block are in the legacy encoding. */
typedef enum block_kind { NO_LINES, SOME_LINES, ALL_LINES } block_kind;

/* All offsets are those of the layer below. */
typedef struct legacy {
    pdx_source source;
    pdx_input *input;     /* the stack that this layer belongs to */
    pdx_window *in;       /* the layer below */
    bool live;            /* a block is whatever whole lines have arrived */
    uint64_t origin;      /* the offset of block 0 */
    uint64_t from, until; /* only the bytes in this range are passed on */
    bool behind;          /* blocks before the current one are missing from the sample */

    uint64_t blocks;    /* the number of blocks begun, or passed over */
    uint64_t block_end; /* the offset at which the current one ends */
    block_kind kind;    /* what it holds */
    bool has_escapes;   /* it has an ESC, so some lines may be ISO-2022-JP */

    uint64_t span_end;     /* the end of the bytes that `active` is chosen for */
    pdx_converter *active; /* their converter, or NULL if they are copied */
    bool inside_line;      /* they end without a line feed */

    pdx_converter guessed;  /* for the sample's encoding; closed while that is Windows-1252 */
    pdx_converter japanese; /* for ISO-2022-JP, once it has been met */
    uint64_t sampled_until; /* the lines before this offset have been offered to the sample */
    size_t sample_bytes;    /* the size of the sample */
    size_t guessed_bytes;   /* its size when `guessed` was chosen */
    uint8_t sample[PDX_GUESS_SAMPLE_BYTES];
} legacy;

/* The bytes of a line that are not ASCII. */
typedef struct high_bytes {
    size_t valid;   /* those that form UTF-8 characters */
    size_t invalid; /* the others */
} high_bytes;

static high_bytes count_high_bytes(pdx_bytes line)
{
    size_t all = 0;
    for (size_t i = 0; i < line.size; i++)
        all += line.data[i] >> 7;
    size_t invalid = 0;
    for (size_t at = all > 0 ? pdx_utf8_valid_bytes(line) : line.size; at < line.size; invalid++)
        at += 1 + pdx_utf8_valid_bytes(pdx_after(line, at + 1));
    return (high_bytes){all - invalid, invalid};
}

static bool is_legacy(high_bytes line)
{
    return line.valid < 2 * line.invalid;
}

static block_kind kind_of(pdx_bytes block)
{
    if (pdx_utf8_valid_bytes(block) == block.size)
        return NO_LINES;
    size_t legacy_bytes = 0;
    size_t utf8_bytes = 0;
    bool convincing = false;
    while (block.size > 0) {
        high_bytes line = count_high_bytes(pdx_cut(&block, '\n'));
        *(is_legacy(line) ? &legacy_bytes : &utf8_bytes) += line.valid + line.invalid;
        convincing |= line.valid >= CONVINCING_BYTES * (1 + line.invalid);
    }
    if (legacy_bytes == 0)
        return NO_LINES;
    return convincing || utf8_bytes > legacy_bytes ? SOME_LINES : ALL_LINES;
}

/* No encoding has these bytes inside a character. */
static bool separates_words(uint8_t byte)
{
    return byte < '@' && !pdx_is_digit(byte);
}

/* Adds the words that have non-ASCII bytes. Markup and English would only dilute them. */
static void sample_words(legacy *self, pdx_bytes line)
{
    while (line.size > 0 && self->sample_bytes < sizeof self->sample) {
        size_t size = 0;
        uint8_t bits = 0;
        for (; size < line.size && !separates_words(line.data[size]); size++)
            bits |= line.data[size];
        if (bits >= 0x80) {
            size_t fitting = PDX_MIN(size, sizeof self->sample - self->sample_bytes - 1);
            memcpy(self->sample + self->sample_bytes, line.data, fitting);
            self->sample_bytes += fitting;
            self->sample[self->sample_bytes++] = ' ';
        }
        line = pdx_after(line, PDX_MIN(size + 1, line.size));
    }
}

/* The distance from in->at to the end of block `index`, all of which is then buffered. */
static size_t reach_block_end(legacy *self, uint64_t index, pdx_error *err)
{
    pdx_window *in = self->in;
    if (self->live) {
        pdx_window_peek_line(in, err);
        const uint8_t *feed = in->ended ? NULL : memrchr(in->at, '\n', pdx_window_size(in));
        return feed != NULL ? (size_t)(feed + 1 - in->at) : pdx_window_size(in);
    }
    size_t end = (size_t)(self->origin + (index + 1) * BLOCK_BYTES - pdx_window_offset(in));
    pdx_window_need(in, end + LINE_SEARCH_BYTES, err);
    size_t limit = PDX_MIN(pdx_window_size(in), end + LINE_SEARCH_BYTES);
    if (end >= limit)
        return limit;
    const uint8_t *feed = memchr(in->at + end, '\n', limit - end);
    if (feed != NULL)
        return (size_t)(feed + 1 - in->at);
    if (limit < end + LINE_SEARCH_BYTES)
        return limit;
    for (size_t tail = 1; tail < PDX_UTF8_MOST_BYTES && (in->at[end] & 0xC0) == 0x80; tail++)
        end++; /* a UTF-8 character is not cut */
    return end;
}

/* Offers the sample the legacy lines of the block at in->at and of those just after it. */
static void extend_sample(legacy *self, pdx_error *err)
{
    if (self->sample_bytes == sizeof self->sample)
        return;
    size_t size = reach_block_end(self, self->blocks + BLOCKS_AHEAD, err);
    uint64_t at = pdx_window_offset(self->in);
    size_t done = (size_t)(self->sampled_until - PDX_MIN(self->sampled_until, at));
    for (pdx_bytes rest = {self->in->at + done, size - PDX_MIN(size, done)};
         rest.size > 0 && self->sample_bytes < sizeof self->sample;) {
        pdx_bytes line = pdx_cut(&rest, '\n');
        if (is_legacy(count_high_bytes(line)))
            sample_words(self, line);
    }
    self->sampled_until = at + size;
}

/* Moves the file to the start of a block. */
static void seek_block(legacy *self, uint64_t index, pdx_error *err)
{
    pdx_input_seek(self->input, self->origin + index * BLOCK_BYTES, UINT64_MAX, 1);
    if (index > 0) {
        size_t size = reach_block_end(self, index - 1, err);
        self->in->at += size;
    }
    self->blocks = index;
}

/* Collects the sample of the blocks that a shard has passed over, and returns to its own. */
static void catch_up(legacy *self, pdx_error *err)
{
    uint64_t own = self->blocks;
    self->behind = false;
    for (seek_block(self, 0, err);
         self->blocks < own && self->sample_bytes < sizeof self->sample && !pdx_failed(err);
         self->blocks++) {
        size_t size = reach_block_end(self, self->blocks, err);
        if (kind_of((pdx_bytes){self->in->at, size}) != NO_LINES)
            extend_sample(self, err);
        self->in->at += size;
    }
    seek_block(self, own, err);
}

/* Whether `name` is new to the input's list of things announced, which it then joins. */
static bool is_news(pdx_input *input, const char *name)
{
    char *told = input->told_encodings;
    size_t used = strlen(told);
    if (pdx_list_place(told, pdx_string(name)) != 0 ||
        used + strlen(name) + 2 > sizeof input->told_encodings)
        return false;
    told[used] = ',';
    memcpy(told + used + 1, name, strlen(name) + 1);
    return true;
}

static void update_guess(legacy *self, pdx_error *err)
{
    const char *missing = NULL;
    if (self->sample_bytes > self->guessed_bytes)
        pdx_guess_encoding((pdx_bytes){self->sample, self->sample_bytes}, &self->guessed, &missing,
                           err);
    self->guessed_bytes = self->sample_bytes;
    if (missing != NULL && is_news(self->input, "uchardet"))
        pdx_notice(self->input->listener,
                   "%s is not UTF-8, and detecting its encoding needs libuchardet: %s",
                   self->input->name, missing);
}

/* Judges the block at in->at. Returns false at the end of the stream, and on failure. */
static bool begin_block(legacy *self, pdx_error *err)
{
    size_t size = reach_block_end(self, self->blocks, err);
    pdx_bytes block = {self->in->at, size};
    self->block_end = pdx_window_offset(self->in) + size;
    self->has_escapes = memchr(block.data, '\033', size) != NULL;
    self->kind = kind_of(block);
    if (self->kind != NO_LINES) {
        if (self->behind)
            catch_up(self, err);
        extend_sample(self, err);
        update_guess(self, err);
        /* The file may have shrunk since the block was first read. */
        size = PDX_MIN(size, reach_block_end(self, self->blocks, err));
        self->block_end = pdx_window_offset(self->in) + size;
    }
    self->blocks++;
    return size > 0 && !pdx_failed(err);
}

/* ISO-2022-JP is valid ASCII. It is known by the escape that switches to kanji. */
static bool is_iso_2022_jp(pdx_bytes line)
{
    return memmem(line.data, line.size, "\033$B", 3) != NULL ||
           memmem(line.data, line.size, "\033$@", 3) != NULL;
}

/* The converter for a line, or NULL if it is copied. */
static pdx_converter *converter_for(legacy *self, pdx_bytes line, pdx_error *err)
{
    high_bytes high = count_high_bytes(line);
    if (high.valid + high.invalid > 0)
        return pdx_converter_is_open(&self->guessed) &&
                       (self->kind == ALL_LINES || (self->kind == SOME_LINES && is_legacy(high)))
                   ? &self->guessed
                   : NULL;
    if (self->inside_line && self->active != NULL)
        return self->active;
    return self->has_escapes && is_iso_2022_jp(line) &&
                   (pdx_converter_is_open(&self->japanese) ||
                    pdx_converter_open(&self->japanese, "ISO-2022-JP", err))
               ? &self->japanese
               : NULL;
}

/* Chooses how to read the next bytes: a line, or the rest of a block that has nothing to convert.
 */
static void begin_span(legacy *self, pdx_error *err)
{
    uint64_t at = pdx_window_offset(self->in);
    pdx_bytes span = {self->in->at, (size_t)(PDX_MIN(self->block_end, self->until) - at)};
    pdx_converter *chosen = NULL;
    if (self->has_escapes || (self->inside_line && self->active == &self->japanese) ||
        (self->kind != NO_LINES && pdx_converter_is_open(&self->guessed))) {
        const uint8_t *feed = memchr(span.data, '\n', span.size);
        span.size = feed != NULL ? (size_t)(feed + 1 - span.data) : span.size;
        chosen = converter_for(self, span, err);
    }
    self->active = chosen != NULL && pdx_converter_is_open(chosen) ? chosen : NULL;
    self->span_end = at + span.size;
    self->inside_line = span.data[span.size - 1] != '\n';
    if (self->active != NULL && is_news(self->input, chosen->label))
        pdx_notice(self->input->listener,
                   "%s: detected encoding %s%s; if that is wrong, give --encoding",
                   self->input->name, chosen->label, self->input->is_page ? " in a page" : "");
}

/* Passes on as much of the span as fits. */
static size_t pass_span(legacy *self, uint8_t *out, size_t room)
{
    pdx_window *in = self->in;
    size_t size = (size_t)(self->span_end - pdx_window_offset(in));
    if (self->active == NULL) {
        size = PDX_MIN(size, room);
        memcpy(out, in->at, size);
        in->at += size;
        return size;
    }
    const uint8_t *before = in->at;
    bool more = self->inside_line && (!in->ended || size < pdx_window_size(in));
    size_t written = pdx_converter_take(self->active, self->input, in, size, more, out, room);
    if (written == 0 && in->at == before) /* the block ends inside a character: the next gets it */
        self->span_end = self->block_end = pdx_window_offset(in);
    return written;
}

static size_t read_legacy(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    legacy *self = (legacy *)source;
    size_t written = 0;
    while (capacity - written >= PDX_CONVERTER_ROOM_BYTES && !pdx_failed(err)) {
        uint64_t at = pdx_window_offset(self->in);
        if (at >= self->until)
            break;
        if (at >= self->block_end) {
            /* A further block might have to be waited for. */
            if ((written > 0 && (self->live || pdx_window_size(self->in) < BLOCK_BYTES)) ||
                !begin_block(self, err))
                break;
        } else if (at < self->from) {
            self->in->at += PDX_MIN(self->from, self->block_end) - at;
        } else if (at >= self->span_end) {
            begin_span(self, err);
        } else {
            written += pass_span(self, out + written, capacity - written);
        }
    }
    return written;
}

static void close_legacy(pdx_source *source)
{
    legacy *self = (legacy *)source;
    pdx_converter_close(&self->guessed);
    pdx_converter_close(&self->japanese);
}

bool pdx_legacy_push(pdx_input *input, bool live, pdx_error *err)
{
    pdx_window *in = pdx_input_top(input);
    pdx_bytes text = pdx_window_bytes(in);
    if (in->ended && pdx_utf8_valid_bytes(text) == text.size &&
        memchr(text.data, '\033', text.size) == NULL)
        return true;
    legacy *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    self->source = (pdx_source){read_legacy, close_legacy};
    self->input = input;
    self->in = in;
    self->live = live;
    self->origin = pdx_window_offset(in);
    self->until = UINT64_MAX;
    if (!pdx_input_push(input, &self->source, err))
        return false;
    pdx_window_restart(pdx_input_top(input), self->origin, 1);
    return true;
}

void pdx_legacy_seek(pdx_input *input, uint64_t from, uint64_t until, uint64_t line, pdx_error *err)
{
    if (input->depth == 1) {
        pdx_input_seek(input, from, until, line);
        return;
    }
    legacy *self = (legacy *)input->layers[1].source;
    PDX_ASSERT(input->depth == 2 && self->source.read == read_legacy && from >= self->origin);
    uint64_t reach = from - self->origin;
    seek_block(self, (reach - PDX_MIN(reach, (uint64_t)LINE_SEARCH_BYTES)) / BLOCK_BYTES, err);
    pdx_converter_close(&self->japanese);
    self->from = from;
    self->until = until;
    self->behind = self->blocks > 0;
    self->block_end = self->span_end = self->sampled_until = 0;
    self->sample_bytes = self->guessed_bytes = 0;
    self->active = NULL;
    pdx_window_restart(pdx_input_top(input), from, line);
}
