/* Invariant: with their separators between them, the values give the tokens and positions that the
 * text has when gaps are written into it (gaps.h). So a gap stands only between two values that are
 * not blank, and only once. */
#include "input/formats/values.h"

void pdx_values_clear(pdx_values *values)
{
    pdx_spill_close(&values->spill);
    values->field = pdx_field_named(values->table, PDX_UNNAMED);
    values->from = values->filled = values->indexed = values->count = values->next = 0;
    values->unnamed = values->from_markup = values->required = values->joined = false;
    values->has_gap = values->is_cut = false;
}

static bool spill_held(pdx_values *values, pdx_error *err)
{
    pdx_bytes held = {(const uint8_t *)values->held, sizeof values->held};
    return !pdx_failed(err) && pdx_spill_append(&values->spill, held, &(uint64_t){0}, err);
}

static void record(pdx_values *values, uint64_t until, bool blank, pdx_error *err)
{
    if (values->count > 0 && values->count % PDX_HELD_VALUES == 0)
        spill_held(values, err);
    pdx_value *value = &values->held[values->count % PDX_HELD_VALUES];
    bool gap = values->has_gap && values->filled > 0 && !blank;
    value->from = values->from;
    value->until = until;
    value->field = values->field;
    value->separator = gap ? PDX_VALUE_SEPARATOR : values->count > 0 ? ' ' : 0;
    value->padded = values->from_markup;
    value->joined = values->joined;
    values->count++;
    values->filled += !blank;
    values->indexed += !blank && values->field->number != PDX_SPAN_STORED;
    values->has_gap &= blank;
}

void pdx_values_end(pdx_text *text, bool gap, pdx_error *err)
{
    pdx_values *values = text->values;
    uint64_t size = pdx_text_size(text);
    if (values->unnamed && pdx_text_trimmed_size(text, values->from) > values->from)
        pdx_field_note(values->table, PDX_UNNAMED);
    if (values->field != NULL && (size > values->from || values->required)) {
        uint64_t trimmed = pdx_text_trimmed_size(text, values->from);
        bool blank = trimmed == values->from;
        if (!blank || !values->from_markup)
            record(values, values->from_markup ? trimmed : size, blank, err);
    }
    values->from = size;
    values->required = values->joined = false;
    values->has_gap |= gap;
}

void pdx_values_switch(pdx_text *text, const pdx_field *field, pdx_error *err)
{
    pdx_values_end(text, false, err);
    text->values->field = field;
}

void pdx_values_begin(pdx_text *text, const pdx_field *field, pdx_error *err)
{
    pdx_values_end(text, true, err);
    text->values->field = field;
    text->values->required = true;
    text->values->unnamed = false;
}

static bool load_held(pdx_values *values, pdx_error *err)
{
    return pdx_temp_read(values->spill.file, values->next * sizeof(pdx_value), values->held,
                         sizeof values->held, err);
}

bool pdx_values_finish(pdx_text *text, pdx_error *err)
{
    pdx_values *values = text->values;
    pdx_values_end(text, false, err);
    if (values->count <= PDX_HELD_VALUES)
        return !pdx_failed(err);
    return spill_held(values, err) && load_held(values, err);
}

bool pdx_values_advance(pdx_values *values, pdx_error *err)
{
    values->is_cut = false;
    return ++values->next % PDX_HELD_VALUES != 0 || values->next == values->count ||
           load_held(values, err);
}
