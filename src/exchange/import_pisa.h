/* The importer of PISA's binary collections. */
#ifndef PDX_EXCHANGE_IMPORT_PISA_H
#define PDX_EXCHANGE_IMPORT_PISA_H

#include "exchange/importer.h"

extern const pdx_importer pdx_pisa_importer;

#endif
