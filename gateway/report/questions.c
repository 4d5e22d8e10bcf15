#include "gateway/report/questions.h"

enum {
    TRIES = 2,
    FUTILE_REPEATS_MAX = 3,
};

static const sicp_data *power_report(const inquiry *so_far)
{
    get_history power = transcript_find(so_far->record, &(sicp_frame){.opcode = SICP_OPCODE_GET_POWER});
    return power.reported ? transcript_entry_report(power.reported) : NULL;
}

static bool says_on(const inquiry *all, const sicp_data *report)
{
    const sicp_dialect *dialect = all->named ? all->named : sicp_catalog_generic(all->catalog);
    sicp_value power = report ? sicp_block_get(report, dialect->power) : (sicp_value){0};
    return power.known && power.number;
}

bool questions_found_it_on(const inquiry *all)
{
    return says_on(all, power_report(all));
}

bool questions_left_it_on(const inquiry *all)
{
    return says_on(all, transcript_entry_report(&all->record->entries[all->record->count - 1]));
}

static bool reports_more_than_power(const transcript *record)
{
    for (size_t i = 0; i < record->count; i++) {
        if (record->entries[i].request.opcode != SICP_OPCODE_GET_POWER && transcript_entry_report(&record->entries[i]))
            return true;
    }
    return false;
}

/* A display that ignores what it does not know would cost two time-outs for each such get. */
static bool repeating_helps(const transcript *record)
{
    int futile = 0;
    for (size_t i = 0; i < record->count; i++) {
        const transcript_entry *entry = &record->entries[i];
        if (entry->answered || entry->request.opcode == SICP_OPCODE_GET_POWER)
            continue;
        get_history history = transcript_find(record, &entry->request);
        if (history.reported || history.refusals)
            return true;
        futile += history.tries >= TRIES;
    }
    return futile < FUTILE_REPEATS_MAX * TRIES;
}

static bool is_open(const transcript *record, const sicp_frame *get)
{
    get_history history = transcript_find(record, get);
    return !history.reported && !history.refusals &&
           history.tries < (history.tries && repeating_helps(record) ? TRIES : 1);
}

/* A lost or garbled request must not pass for a refused one, which speaks for another dialect: so a probe counts as
 * refused only after its second try. */
sicp_verdict questions_verdict(const inquiry *all)
{
    sicp_answers answers = {0};
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        get_history history = transcript_find(all->record, &sicp_probes[probe]);
        if (history.reported) {
            answers.answered |= 1U << probe;
            answers.reports[probe] = *transcript_entry_report(history.reported);
        } else if (history.tries >= TRIES) {
            answers.refused |= 1U << probe;
        }
    }
    return sicp_detect_step(all->catalog, all->framing, &answers);
}

const sicp_dialect *questions_dialect(const inquiry *all)
{
    const sicp_dialect *dialect = all->named ? all->named : questions_verdict(all).dialect;
    return dialect ? dialect : sicp_catalog_generic(all->catalog);
}

/* Nothing is known of the family that a user's own file describes, but the gets in it. */
static bool is_stranger(const inquiry *so_far)
{
    return so_far->named && !so_far->named->built_in;
}

/* The probes that detection did not need are asked too: they describe an unknown display, and a later release's
 * detection may need them of a replay. */
static const sicp_frame *next_probe(const inquiry *so_far)
{
    int needed = is_stranger(so_far) ? -1 : questions_verdict(so_far).next_probe;
    if (needed >= 0)
        return &sicp_probes[needed];
    const sicp_frame *last_resort = NULL;
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        if (!is_open(so_far->record, &sicp_probes[probe]))
            continue;
        if (!sicp_probe_is_a_set_elsewhere(probe))
            return &sicp_probes[probe];
        last_resort = last_resort ? last_resort : &sicp_probes[probe];
    }
    return !is_stranger(so_far) && reports_more_than_power(so_far->record) ? last_resort : NULL;
}

static const sicp_frame *next_of_dialect(const inquiry *so_far)
{
    sicp_state state;
    transcript_state(so_far->record, questions_dialect(so_far), &state);
    for (int i = 0; i < state.dialect->command_count; i++) {
        const sicp_command *command = &state.dialect->commands[i];
        if (command->has_get && is_open(so_far->record, &command->get) && sicp_state_has_command(&state, i))
            return &command->get;
    }
    return NULL;
}

const sicp_frame *questions_next(const inquiry *so_far)
{
    if (!questions_found_it_on(so_far))
        return NULL;
    const sicp_frame *probe = next_probe(so_far);
    return probe || !(so_far->named || reports_more_than_power(so_far->record)) ? probe : next_of_dialect(so_far);
}

const char *questions_warning(const inquiry *all)
{
    if (!power_report(all))
        return "the display refuses get-power, so no other get is known to be safe. If it is in standby or starting, "
               "make the report again once it is on";
    if (!questions_found_it_on(all))
        return "the display does not report that it is on, so nothing else was asked. Turn it on, and make the report "
               "again";
    if (!reports_more_than_power(all->record))
        return "the display reports nothing but its power. If it is still starting, make the report again in a minute";
    return NULL;
}
