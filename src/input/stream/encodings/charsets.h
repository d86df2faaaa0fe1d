/* The names of encodings: what pages and users call them, and which of iconv's decoders to use. */
#ifndef PDX_INPUT_STREAM_CHARSETS_H
#define PDX_INPUT_STREAM_CHARSETS_H

#include "base/span.h"

enum { PDX_CHARSET_BYTES = 40 }; /* room for any name, with its NUL */

/* How an encoding's bytes group into characters. This tells how much to skip where iconv has no
 * character for them. */
typedef enum pdx_byte_pattern {
    PDX_BYTES_SINGLE,    /* one byte each; also assumed of an encoding that is not in the table */
    PDX_BYTES_PAIRS,     /* ASCII, or 81-FE and a second byte: Big5 and the Korean code page */
    PDX_BYTES_GB18030,   /* likewise, but a digit as the second byte begins a group of four */
    PDX_BYTES_SHIFT_JIS, /* likewise, but A0-DF stand alone */
    PDX_BYTES_EUC_JP,    /* ASCII, or two bytes of A1-FE, which 8F may precede; or 8E and one */
    PDX_BYTES_EUC_TW,    /* ASCII, or two bytes of A1-FE, which 8E and a third may precede */
    PDX_BYTES_JIS,       /* ISO-2022-JP: escapes switch between ASCII and pairs of 21-7E */
    PDX_BYTES_ISO_2022,  /* its Korean and Chinese relatives */
    PDX_BYTES_UNITS_16,  /* UTF-16 and UCS-2 */
    PDX_BYTES_UNITS_32,  /* UTF-32 and UCS-4 */
} pdx_byte_pattern;

typedef struct pdx_charset {
    const char *decoder; /* the name for iconv_open */
    pdx_byte_pattern pattern;
} pdx_charset;

/* Looks up a label of the WHATWG Encoding Standard, in either case. Any other name is passed on as
 * its own decoder, so it must outlive the result. */
pdx_charset pdx_charset_of(const char *label);
/* Stores the label that a page, an XML declaration or a Content-Type header declares. Returns false
 * if there is none that calls for conversion. */
bool pdx_declared_charset(pdx_bytes text, char label[PDX_CHARSET_BYTES]);

#endif
