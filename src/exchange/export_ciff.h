/* The exporter of CIFF files. */
#ifndef PDX_EXCHANGE_EXPORT_CIFF_H
#define PDX_EXCHANGE_EXPORT_CIFF_H

#include "exchange/exporter.h"

extern const pdx_exporter pdx_ciff_exporter;

#endif
