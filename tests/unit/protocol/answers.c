#include "answers.h"

#include "support.h"

#include <stdlib.h>

sicp_answers answers_of(const char *display)
{
    sicp_answers answers = {0};
    char *copy = sicp_copy(display);
    for (char *list = sicp_trim(copy), *get = NULL, *answer = NULL; next_pair(&list, &get, &answer);) {
        int probe = sicp_probe_find(&(sicp_frame){.opcode = data_of(get).bytes[0], .data = data_of(get + 2)});
        assert_in_range(probe, 0, SICP_PROBE_COUNT - 1);
        answers.reports[probe] = data_of(*answer == '\'' ? hex_of((uint8_t *)answer + 1, strlen(answer) - 1) : answer);
        answers.answered = *answer ? answers.answered | 1U << probe : answers.answered & ~(1U << probe);
    }
    free(copy);
    return answers;
}

sicp_verdict step_through(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *display,
                          sicp_answers *seen)
{
    *seen = (sicp_answers){0};
    for (;;) {
        sicp_verdict verdict = sicp_detect_step(catalog, framing, seen);
        if (verdict.dialect)
            return verdict;
        sicp_probe_set probe = 1U << verdict.next_probe;
        assert_false((seen->answered | seen->refused) & probe);
        if (display->answered & probe) {
            seen->answered |= probe;
            seen->reports[verdict.next_probe] = display->reports[verdict.next_probe];
        } else {
            seen->refused |= probe;
        }
    }
}
