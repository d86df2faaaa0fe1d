/* The memory that libarchive takes for a zip file. It has no budget of its own. */
#ifndef PDX_INPUT_STREAM_ZIP_MEMORY_H
#define PDX_INPUT_STREAM_ZIP_MEMORY_H

#include "input/stream/input.h"

/* For reading a seekable file through its directory. The input is left at its start. */
uint64_t pdx_zip_directory_memory(pdx_input *input, pdx_error *err);
/* For a member of this size, where `format` is libarchive's name, such as "ZIP 2.0 (xz)". */
uint64_t pdx_zip_member_memory(const char *format, uint64_t size_bytes);

#endif
