/* The helpers that the importers share. */
#include "exchange/importer.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/ascii.h"
#include "base/budget.h"
#include "input/stream/decompress.h"

bool pdx_import_open_file(const pdx_import *import, pdx_input *input, const char *path,
                          pdx_error *err)
{
    input->memory_bytes = pdx_budget_reader(import->options.memory_bytes).decompress_bytes;
    input->observer = import->options.observer;
    return pdx_input_open(input, path, err) && pdx_decompress(input, err);
}

bool pdx_import_refuse(pdx_input *input, const char *problem, pdx_error *err)
{
    return pdx_fail(err, PDX_ERR_INPUT, "%s, byte %" PRIu64 ": %s", input->name,
                    pdx_window_offset(pdx_input_top(input)), problem);
}

void pdx_import_name_by_number(pdx_import *import, uint64_t number, pdx_error *err)
{
    char digits[24];
    (void)snprintf(digits, sizeof digits, "%" PRIu64, number);
    pdx_text_add(&import->name, pdx_string(digits), err);
}
