/* The importer of CIFF files. */
#ifndef PDX_EXCHANGE_IMPORT_CIFF_H
#define PDX_EXCHANGE_IMPORT_CIFF_H

#include "exchange/importer.h"

extern const pdx_importer pdx_ciff_importer;

#endif
