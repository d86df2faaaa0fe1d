/* The exporter of PISA's binary collections. */
#ifndef PDX_EXCHANGE_EXPORT_PISA_H
#define PDX_EXCHANGE_EXPORT_PISA_H

#include "exchange/exporter.h"

extern const pdx_exporter pdx_pisa_exporter;

#endif
