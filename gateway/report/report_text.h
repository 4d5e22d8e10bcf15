/* Writes a report, in the format that docs/reports.md gives and simulator/recording_file.c reads. No I/O. */
#pragma once

#include "gateway/report/questions.h"

/* For free(). `link` says in words how the display was reached. */
char *report_text(const inquiry *all, const char *link, bool keep_private);
