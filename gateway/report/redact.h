/* Takes out of a transcript what tells one display from another of its model. No I/O. */
#pragma once

#include "gateway/report/transcript.h"
#include "protocol/dialect/catalog.h"

/* Replaces serial numbers, MACs and IP addresses by stand-ins of the same form, and makes the checksums right. */
void redact(transcript *record, const sicp_catalog *catalog, const sicp_dialect *dialect);
