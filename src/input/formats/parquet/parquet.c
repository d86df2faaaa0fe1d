/* The rows of a Parquet file as records. Rows are read one at a time, with one page of each needed
 * column in memory, so a row group may be of any size.
 *
 * A row group belongs to the shard that holds its middle. The footer says how many rows precede it,
 * so a file can be cut even if its rows are numbered. */
#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/parquet/layout.h"
#include "input/formats/parquet/weights.h"

/* What the parser keeps from one row of a file to the next. */
typedef struct parquet_file {
    pdx_parquet_file file;
    pdx_parquet_footer footer;
    pdx_parquet_layout layout;
    uint64_t from, until; /* the offsets of the part that this shard reads */
    bool in_group;        /* the columns stand in the footer's current row group */
    uint64_t row;         /* how many of its rows have been read */
} parquet_file;

/* What is known of the row that is being read. */
typedef struct record {
    pdx_parser *parser;
    const pdx_parquet_field *field; /* the one whose values come now */
    const pdx_parquet_field *id;    /* the one that parser->id came from, or NULL */
    bool has_many_ids;              /* that had several values */
} record;

/* The lowest rank that has a value gives the id. A title comes after all others. */
static unsigned id_rank_of(const pdx_parquet_field *field)
{
    return field->role.id_rank == 0 && field->role.is_title ? UINT32_MAX : field->role.id_rank;
}

/* The keys of a map are left out, like those of a JSON object, unless they are asked for. */
static bool take_value(void *context, pdx_parquet_column *column, pdx_parquet_value value,
                       pdx_error *err)
{
    record *self = context;
    pdx_parser *parser = self->parser;
    const pdx_parquet_field *field = self->field;
    if (value.in == NULL)
        return true;
    if (column->leaf->is_key && field->columns.size > sizeof *column)
        return pdx_parquet_take_text(column, value, NULL, NULL, err);
    unsigned rank = id_rank_of(field);
    bool is_id = rank != 0 && (self->id == NULL || rank < id_rank_of(self->id));
    self->has_many_ids = !is_id && (self->has_many_ids || self->id == field);
    if (is_id) {
        self->id = field;
        pdx_text_clear(&parser->id);
    }
    bool is_text = field->role.text_rank != 0 || field->role.is_stored;
    if (is_text)
        pdx_parser_value(parser, (pdx_bytes){(const uint8_t *)field->path.text, field->path.size},
                         err);
    return pdx_parquet_take_text(column, value, is_text ? &parser->text : NULL,
                                 is_id ? &parser->id : NULL, err);
}

/* All columns move past the row, even if it is malformed. */
static pdx_parsed read_row(pdx_parser *parser, const pdx_parquet_layout *layout, pdx_error *err)
{
    const pdx_parquet_fields *fields = &layout->fields;
    record self = {.parser = parser};
    bool sound = true;
    for (size_t i = 0; i < fields->count && !pdx_failed(err); i++) {
        self.field = pdx_parquet_field_at(fields, i);
        if (self.field->role.is_vector)
            sound &= pdx_parquet_vector_read(fields, self.field, parser, err);
        else
            pdx_parquet_field_read(fields, self.field, take_value, &self, err);
    }
    if (!sound || pdx_failed(err))
        return PDX_PARSED_MALFORMED;
    if (self.has_many_ids)
        return pdx_malformed(parser, "the id holds several values");
    if (self.id == NULL && !layout->numbered)
        return pdx_malformed(parser, "the row has no id (--id-field names its column)");
    if (self.id == NULL)
        pdx_parser_number_record(parser, err);
    return PDX_PARSED_RECORD;
}

/* The progress of a build is the place of the file's bottom layer, which is otherwise unused. */
static void show_progress(const parquet_file *self, uint64_t offset)
{
    if (self->file.copy.file == NULL)
        pdx_input_seek(self->file.input, offset, offset, 1);
}

/* Moves to the shard's next row group. False if there is none, and on failure. */
static bool next_group(parquet_file *self, pdx_error *err)
{
    const pdx_parquet_group *group = &self->footer.group;
    if (self->in_group && !pdx_parquet_fields_end(&self->layout.fields, err))
        return false;
    self->in_group = false;
    self->row = 0;
    while (!self->in_group && pdx_parquet_footer_next(&self->footer, &self->file, err)) {
        uint64_t middle = group->from + (group->until - group->from) / 2;
        if (middle >= self->until)
            return false;
        self->in_group = middle >= self->from;
    }
    return self->in_group && pdx_parquet_fields_begin(&self->layout.fields, err);
}

static pdx_parsed next_row(pdx_parser *parser, pdx_error *err)
{
    enum { PROGRESS_ROWS = 256 };
    parquet_file *self = parser->state;
    const pdx_parquet_group *group = &self->footer.group;
    if (self->layout.skipped ||
        ((!self->in_group || self->row == group->rows) && !next_group(self, err))) {
        parser->binary_records += self->layout.skipped && self->from == 0;
        show_progress(self, self->file.size_bytes);
        return PDX_PARSED_END;
    }
    if (self->row % PROGRESS_ROWS == 0)
        show_progress(self, group->from + (group->until - group->from) / group->rows * self->row);
    parser->records = group->first_row + self->row++;
    parser->place = parser->records + 1;
    return read_row(parser, &self->layout, err);
}

static bool begin_parquet(pdx_parser *parser, pdx_error *err)
{
    parquet_file *self = parser->state;
    parser->by_row = true;
    parser->place = 1;
    self->file.copy.dir = parser->options.temp_dir;
    self->layout.fields = (pdx_parquet_fields){.file = &self->file, .footer = &self->footer};
    self->until = UINT64_MAX;
    return pdx_parquet_file_open(&self->file, parser->input, err) &&
           pdx_parquet_footer_open(&self->footer, &self->file, err) &&
           pdx_parquet_layout_find(&self->layout, parser, err);
}

static void end_parquet(pdx_parser *parser)
{
    parquet_file *self = parser->state;
    pdx_parquet_fields_free(&self->layout.fields);
    pdx_parquet_footer_close(&self->footer, &self->file);
    pdx_parquet_file_close(&self->file);
}

static void narrow_parquet(pdx_parser *parser, uint64_t from, uint64_t until)
{
    parquet_file *self = parser->state;
    self->from = from;
    self->until = until;
}

static pdx_fit detect_parquet(const pdx_clues *clues)
{
    return pdx_is_parquet(clues->head) ? PDX_FIT_SIGNATURE : PDX_FIT_NONE;
}

const pdx_format_spec pdx_parquet_format = {
    .name = "parquet",
    .endings = "parquet",
    .detect = detect_parquet,
    .narrow = narrow_parquet,
    .syntax = &(const pdx_syntax){sizeof(parquet_file), begin_parquet, next_row, end_parquet},
    .is_binary = true,
    .has_fields = true,
};
