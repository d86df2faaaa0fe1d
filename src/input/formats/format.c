/* Looks formats up in their table: by constant, by name, or by how well they fit a file. */
#include "input/formats/format.h"

#include "base/ascii.h"
#include "base/choice.h"
#include "input/formats/detect.h"

const pdx_format_spec *pdx_format_of(pdx_input_format format)
{
#define ENTRY(name, spec) [PDX_FORMAT_##name] = &(spec),
    static const pdx_format_spec *const specs[PDX_FORMAT_PISA + 1] = {PDX_DOCUMENT_FORMATS(ENTRY)};
#undef ENTRY
    PDX_ASSERT(format <= PDX_FORMAT_PISA);
    return specs[format];
}

const char *pdx_input_format_name(pdx_input_format format)
{
    const pdx_format_spec *spec = pdx_format_of(format);
    if (spec != NULL)
        return spec->name;
    if (format == PDX_FORMAT_AUTO)
        return "auto";
    return format == PDX_FORMAT_CIFF ? "ciff" : "pisa";
}

bool pdx_input_format_parse(const char *name, pdx_input_format *format, pdx_error *err)
{
    const char *names[PDX_FORMAT_PISA + 1];
    for (size_t i = 0; i < PDX_COUNT_OF(names); i++)
        names[i] = pdx_input_format_name((pdx_input_format)i);
    size_t index = 0;
    if (!pdx_choose_name("format", pdx_is(pdx_string(name), "json") ? "jsonl" : name, names,
                         PDX_COUNT_OF(names), &index, err))
        return false;
    *format = (pdx_input_format)index;
    return true;
}

static pdx_fit fit_of(const pdx_format_spec *spec, const pdx_clues *clues)
{
    pdx_fit by_content = spec->detect != NULL ? spec->detect(clues) : PDX_FIT_NONE;
    bool by_name = pdx_has_ending(clues->name, spec->endings) ||
                   (clues->named && pdx_has_ending(clues->name, spec->named_endings));
    return by_name && by_content < PDX_FIT_ENDING ? PDX_FIT_ENDING : by_content;
}

static pdx_input_format best_format(const pdx_clues *clues, bool binary)
{
    pdx_input_format best = binary ? PDX_FORMAT_AUTO : PDX_FORMAT_TEXT;
    pdx_fit best_fit = PDX_FIT_WEAK;
    for (pdx_input_format format = PDX_FORMAT_TEXT; format < PDX_FORMAT_CIFF; format++) {
        const pdx_format_spec *spec = pdx_format_of(format);
        pdx_fit fit = spec->is_binary == binary ? fit_of(spec, clues) : PDX_FIT_NONE;
        if (fit >= best_fit) {
            best = format;
            best_fit = fit;
        }
    }
    return best;
}

pdx_input_format pdx_detect_format(const pdx_clues *clues)
{
    return best_format(clues, false);
}

pdx_input_format pdx_detect_binary_format(const pdx_clues *clues)
{
    return best_format(clues, true);
}
