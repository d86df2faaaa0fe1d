/* The Common Index File Format (Lin et al., "Supporting Interoperability Between Open-Source Search
 * Engines with the Common Index File Format", SIGIR 2020). A file is a sequence of protocol-buffer
 * messages, each after its size as a varint:
 *
 *     header | list | list | ... | document | document | ...
 *
 * A message is a sequence of fields, each a tag and a value. The tag's low three bits, the wire
 * type, say how the value is written. A field whose value is 0 is left out. */
#ifndef PDX_EXCHANGE_CIFF_H
#define PDX_EXCHANGE_CIFF_H

/* A value is a varint, eight bytes, a varint size and so many bytes, or four bytes. */
enum { PDX_WIRE_VARINT = 0, PDX_WIRE_FIXED64 = 1, PDX_WIRE_SIZED = 2, PDX_WIRE_FIXED32 = 5 };

/* The tags: a field's number, shifted past its wire type. */
enum {
    /* The header. The totals are those of the collection, of which a file may hold a part. */
    PDX_CIFF_VERSION = 1 << 3,
    PDX_CIFF_LISTS = 2 << 3,
    PDX_CIFF_DOCUMENTS = 3 << 3,
    PDX_CIFF_TOTAL_LISTS = 4 << 3,
    PDX_CIFF_TOTAL_DOCUMENTS = 5 << 3,
    PDX_CIFF_TOTAL_LENGTH = 6 << 3,
    PDX_CIFF_MEAN_LENGTH = 7 << 3 | PDX_WIRE_FIXED64,
    PDX_CIFF_DESCRIPTION = 8 << 3 | PDX_WIRE_SIZED,

    /* A list: its term, its length, the sum of its frequencies, and a field for each posting. */
    PDX_CIFF_TERM = 1 << 3 | PDX_WIRE_SIZED,
    PDX_CIFF_DF = 2 << 3,
    PDX_CIFF_CF = 3 << 3,
    PDX_CIFF_POSTING = 4 << 3 | PDX_WIRE_SIZED,

    /* A posting. The first gap of a list is the docid itself. */
    PDX_CIFF_GAP = 1 << 3,
    PDX_CIFF_FREQ = 2 << 3,

    /* A document: its docid, its name and its length. */
    PDX_CIFF_NUMBER = 1 << 3,
    PDX_CIFF_ID = 2 << 3 | PDX_WIRE_SIZED,
    PDX_CIFF_LENGTH = 3 << 3,
};

#endif
