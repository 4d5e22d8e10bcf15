#include "gateway/control/display.h"

#include <stdlib.h>
#include <string.h>

enum {
    FRESH_MS = 1000,
    SECOND_LOOK_MIN_MS = 2000,
    SECOND_LOOK_MAX_MS = 10000,
    /* Some displays meet a get that they lack with silence. So does a bad wire, which is the likelier cause if the get
     * has worked before. The power is answered between any two tries. */
    STRIKES_BY_STATUS = 2,
    STRIKES_BY_SILENCE = 3,
    STRIKES_BY_SILENCE_IF_IT_WORKED = 6,
};

static sicp_command_set readable(const display *d)
{
    return poll_sets_all(&d->polls.sets);
}

sicp_state *polls_told(const display *d)
{
    sicp_state *told = sicp_alloc(1, sizeof *told);
    *told = d->view.state;
    told->refused = sicp_commands_union(sicp_commands_without(told->refused, d->polls.awaited), d->polls.untold);
    return told;
}

static void choose_sets(display *d)
{
    sicp_state *told = polls_told(d);
    d->polls.sets = poll_sets_for(told, d->polls.only, d->polls.only_count);
    free(told);
}

/* A display lacks most rare settings, so none is expected of it before it has been answered. */
static sicp_command_set expected(const display *d)
{
    const sicp_state *state = &d->view.state;
    return sicp_commands_without(
        d->polls.sets.scope, sicp_commands_without(sicp_dialect_polled(state->dialect, SICP_POLL_RARE), state->worked));
}

void polls_take_dialect(display *d)
{
    display_polls *polls = &d->polls;
    polls->wanted = polls->survey = polls->awaited = polls->untold = (sicp_command_set){0};
    choose_sets(d);
    if (d->life.seen_starting)
        polls->awaited = expected(d);
    memset(polls->read_ms, 0, sizeof polls->read_ms);
}

void polls_narrow(display *d, const char *const *properties, size_t count)
{
    d->polls.only = properties;
    d->polls.only_count = count;
    d->polls.waits_for_rare = true;
}

void polls_schedule(display *d, int64_t offset_ms, int64_t now_ms)
{
    polls_take_dialect(d);
    d->polls.core_due_ms = now_ms + d->poll_interval_ms + offset_ms;
    d->polls.settings_due_ms = now_ms + CORE_POLLS_PER_SETTINGS_POLL * (d->poll_interval_ms + offset_ms);
    d->polls.second_look_ms = NEVER;
}

/* Until a remembered dialect is confirmed, the panel may be another, so only gets that are gets everywhere are sent. */
static sicp_command_set allowed(const display *d)
{
    sicp_command_set set = sicp_commands_of(power_command(d));
    if (rules_of(d)->reads == READS_ALL)
        return sicp_commands_union(set, readable(d));
    const sicp_dialect *dialect = d->view.state.dialect;
    for (int i = 0; rules_of(d)->reads == READS_PROBES && d->view.identified && i < dialect->command_count; i++) {
        if (sicp_commands_have(d->polls.sets.core, i) && sicp_probe_find(&dialect->commands[i].get) >= 0)
            sicp_commands_add(&set, i);
    }
    return set;
}

static bool wants_any(const display *d, sicp_command_set commands)
{
    return sicp_commands_any(sicp_commands_common(d->polls.wanted, commands));
}

static void want(display *d, sicp_command_set commands, int64_t now_ms)
{
    display_polls *polls = &d->polls;
    if (polls_next_core(d) < 0)
        polls->core_since_ms = now_ms;
    if (polls_next_slow(d) < 0)
        polls->settings_since_ms = now_ms;
    polls->wanted = sicp_commands_union(polls->wanted, sicp_commands_common(commands, allowed(d)));
}

static void survey(display *d, sicp_command_set commands)
{
    if (!d->polls.waits_for_rare)
        commands = sicp_commands_without(commands, d->polls.sets.rare);
    d->polls.survey = sicp_commands_union(d->polls.survey, sicp_commands_common(commands, d->polls.wanted));
}

/* What a label has just shown the display to have is read like the rest. */
static void follow_label(display *d, int command, int64_t now_ms)
{
    if (!sicp_commands_have(d->view.state.dialect->deciding, command))
        return;
    sicp_command_set before = readable(d);
    choose_sets(d);
    d->polls.wanted = sicp_commands_without(d->polls.wanted, sicp_commands_without(before, readable(d)));
    sicp_command_set added = sicp_commands_without(readable(d), before);
    want(d, added, now_ms);
    survey(d, added);
}

/* They are many, so they are asked for again only once after each start, and by a refresh. */
static sicp_command_set lacking_rare(const display *d)
{
    const sicp_state *state = &d->view.state;
    return sicp_commands_common(d->polls.sets.rare, sicp_commands_without(state->refused, state->worked));
}

void polls_want_core(display *d, int64_t now_ms)
{
    sicp_command_set core = sicp_commands_without(d->polls.sets.core, d->view.state.refused);
    sicp_commands_add(&core, power_command(d));
    want(d, core, now_ms);
}

void polls_want_again(display *d, int command)
{
    if (sicp_commands_have(allowed(d), command))
        sicp_commands_add(&d->polls.wanted, command);
}

/* What detection has just read is not read again. */
void polls_want_all(display *d, int64_t now_ms)
{
    sicp_command_set all = sicp_commands_without(readable(d), lacking_rare(d));
    int64_t start_ms = d->life.start_limit_ms - d->config->start_timeout_ms;
    for (int i = 0; !d->view.settled && i < d->view.state.dialect->command_count; i++) {
        if (d->polls.read_ms[i] && d->polls.read_ms[i] >= start_ms)
            sicp_commands_remove(&all, i);
    }
    want(d, all, now_ms);
    survey(d, d->polls.wanted);
    d->polls.failed_ready_tests = 0;
    memset(d->polls.strikes, 0, sizeof d->polls.strikes);
}

void polls_refresh(display *d, int64_t now_ms)
{
    want(d, readable(d), now_ms);
    survey(d, d->polls.wanted);
    d->polls.refreshing = true;
}

static int64_t next_turn_ms(int64_t due_ms, int64_t interval_ms, int64_t now_ms)
{
    return due_ms + ((now_ms - due_ms) / interval_ms + 1) * interval_ms;
}

/* A round that is still under way is not begun again: on a busy link its end would never be read. */
int64_t polls_advance(display *d, int64_t now_ms)
{
    display_polls *polls = &d->polls;
    const sicp_state *state = &d->view.state;
    if (!state->responding)
        return NEVER;
    if (now_ms >= polls->core_due_ms) {
        polls->core_due_ms = next_turn_ms(polls->core_due_ms, d->poll_interval_ms, now_ms);
        if (polls_next_core(d) < 0)
            polls_want_core(d, now_ms);
    }
    if (now_ms >= polls->settings_due_ms) {
        polls->settings_due_ms =
            next_turn_ms(polls->settings_due_ms, (int64_t)CORE_POLLS_PER_SETTINGS_POLL * d->poll_interval_ms, now_ms);
        if (!wants_any(d, polls->sets.settings))
            want(d,
                 sicp_commands_union(sicp_commands_without(polls->sets.settings, state->refused),
                                     sicp_commands_common(state->refused, state->worked)),
                 now_ms);
        if (++polls->settings_polls % SETTINGS_POLLS_PER_RARE_POLL == 0 && !wants_any(d, polls->sets.rare))
            want(d, sicp_commands_without(polls->sets.rare, state->refused), now_ms);
    }
    return earlier(polls->core_due_ms, polls->settings_due_ms);
}

int polls_next_core(const display *d)
{
    if (sicp_commands_have(d->polls.wanted, power_command(d)))
        return power_command(d);
    return sicp_commands_first(sicp_commands_common(d->polls.wanted, d->polls.sets.core));
}

/* First comes what tells which other commands there are, and how to read them. */
int polls_next_slow(const display *d)
{
    const poll_sets *sets = &d->polls.sets;
    const sicp_command_set order[] = {sicp_commands_common(sets->labels, d->view.state.dialect->deciding), sets->labels,
                                      sets->settings, sets->rare};
    int next = -1;
    for (size_t i = 0; next < 0 && i < SICP_COUNT(order); i++)
        next = sicp_commands_first(sicp_commands_common(d->polls.wanted, order[i]));
    return next;
}

int polls_first_unread_core(const display *d)
{
    int core = sicp_commands_first(sicp_commands_common(d->polls.survey, d->polls.sets.core));
    return core >= 0 ? core : sicp_commands_first(sicp_commands_common(d->polls.survey, d->polls.sets.core_labels));
}

bool polls_core_has_failed(const display *d)
{
    int command = polls_first_unread_core(d);
    return command >= 0 && d->polls.strikes[command];
}

static bool has_told_all_it_will(const display *d)
{
    if (!d->view.state.responding)
        return contact_is_given_up(d);
    if (d->contact.power_in_doubt || rules_of(d)->reads == READS_PROBES)
        return false;
    if (rules_of(d)->reads == READS_READY_TEST)
        return d->life.power != POWER_ON || d->polls.failed_ready_tests;
    return !sicp_commands_any(d->polls.survey);
}

void polls_settle(display *d)
{
    display_polls *polls = &d->polls;
    sicp_state *state = &d->view.state;
    if (polls->rare_news && !wants_any(d, polls->sets.rare)) {
        polls->rare_news = false;
        d->changed = true;
    }
    polls->survey = sicp_commands_common(polls->survey, polls->wanted);
    if (!has_told_all_it_will(d))
        return;
    /* Of a display that was starting when we met it, nothing is offered that may have to be taken back. */
    if (!d->view.settled && d->life.state == LIFE_STARTING)
        state->refused = sicp_commands_union(state->refused, sicp_commands_without(expected(d), state->worked));
    d->changed |= !d->view.settled || polls->refreshing;
    d->view.refreshes += polls->refreshing;
    d->view.settled = true;
    polls->refreshing = false;
}

void polls_forget(display *d, int command)
{
    if (!sicp_commands_have(d->view.state.known, command))
        return;
    sicp_commands_remove(&d->view.state.known, command);
    d->changed = true;
}

void polls_stop(display *d)
{
    d->polls.wanted = d->polls.survey = (sicp_command_set){0};
    d->polls.failed_ready_tests = 0;
    d->polls.ready_test_ms = 0;
}

static void tick_off(display *d, int command)
{
    sicp_commands_remove(&d->polls.wanted, command);
    d->polls.strikes[command] = 0;
}

/* What is asked again until the start is over. */
static sicp_command_set unanswered(const display *d)
{
    const sicp_state *state = &d->view.state;
    return sicp_commands_common(readable(d), sicp_commands_union(state->refused, d->polls.awaited));
}

/* The rare settings that a display has are announced together, once it has been asked for all. */
static void note_change(display *d, int command)
{
    bool first_round = sicp_commands_have(sicp_commands_common(d->polls.sets.rare, d->polls.wanted), command) &&
                       !sicp_commands_have(d->view.state.worked, command) && d->job.phase == JOB_NONE;
    d->polls.rare_news |= first_round;
    d->changed |= !first_round;
}

void polls_store(display *d, int command, const sicp_data *block, int64_t now_ms)
{
    sicp_state *state = &d->view.state;
    const sicp_data *old = sicp_state_block(state, command);
    bool differs = !old || !sicp_data_equal(old, block);
    bool new_source = differs && old && command == command_reading(d, "source");
    bool coming_up = now_ms < d->life.start_limit_ms && sicp_commands_have(unanswered(d), command) &&
                     !sicp_commands_have(d->polls.sets.rare, command);
    if (differs)
        note_change(d, command);
    d->polls.read_ms[command] = now_ms;
    sicp_state_store(state, command, block);
    sicp_commands_remove(&d->polls.awaited, command);
    sicp_commands_remove(&d->polls.untold, command);
    tick_off(d, command);
    follow_label(d, command, now_ms);
    /* What a display refuses depends on its source, and on how far its start has come. */
    if (new_source || (coming_up && !sicp_commands_any(d->polls.survey))) {
        want(d, new_source ? sicp_commands_without(state->refused, lacking_rare(d)) : unanswered(d), now_ms);
        survey(d, d->polls.wanted);
    }
}

bool polls_is_fresh(const display *d, int command, int64_t now_ms)
{
    int64_t read_ms = d->polls.read_ms[command];
    return sicp_state_block(&d->view.state, command) && read_ms && now_ms - read_ms < FRESH_MS;
}

void polls_make_stale(display *d, int command)
{
    d->polls.read_ms[command] = 0;
}

static bool is_untried_rare(const display *d, int command)
{
    return sicp_commands_have(sicp_commands_without(d->polls.sets.rare, d->view.state.worked), command);
}

/* Until its start is over, a display loses no entity that it has been given; and while it changes, no value either. */
static bool refusal_teaches(const display *d, int command, int64_t now_ms)
{
    const sicp_state *state = &d->view.state;
    bool worked = sicp_commands_have(state->worked, command);
    bool has_stand_in = !worked && command == sicp_dialect_replaceable_mute(state->dialect);
    if (!d->view.settled || has_stand_in || is_untried_rare(d, command))
        return true;
    return !rules_of(d)->changing && (now_ms >= d->life.start_limit_ms || worked);
}

static int strikes_needed(const display *d, int command, bool by_silence)
{
    if (is_untried_rare(d, command) && !d->polls.only_count)
        return 1;
    if (!by_silence)
        return STRIKES_BY_STATUS;
    return sicp_commands_have(d->view.state.worked, command) ? STRIKES_BY_SILENCE_IF_IT_WORKED : STRIKES_BY_SILENCE;
}

refusal_outcome polls_note_refusal(display *d, int command, bool by_silence, int64_t now_ms)
{
    sicp_state *state = &d->view.state;
    bool is_power = command == power_command(d);
    bool old_news = is_power
                        ? d->life.power == POWER_OFF && (rules_of(d)->changing || !sicp_state_block(state, command))
                        : sicp_commands_have(state->refused, command) || !refusal_teaches(d, command, now_ms);
    if (!old_news && ++d->polls.strikes[command] < strikes_needed(d, command, by_silence))
        return REFUSAL_DOUBTED;
    bool learnt = !old_news && !is_power;
    if (learnt) {
        note_change(d, command);
        sicp_commands_remove(&state->known, command);
        sicp_commands_add(&state->refused, command);
    }
    tick_off(d, command);
    if (!rules_of(d)->changing)
        sicp_commands_add(&d->polls.untold, command);
    follow_label(d, command, now_ms);
    bool all = learnt && !d->polls.only_count && sicp_commands_have(d->polls.sets.core, command) &&
               !sicp_commands_any(sicp_commands_without(d->polls.sets.core, state->refused));
    return all ? REFUSAL_OF_ALL : REFUSAL_TAKEN;
}

void polls_await_start(display *d, bool seen, int64_t now_ms)
{
    const sicp_state *state = &d->view.state;
    sicp_command_set lacking =
        d->view.settled ? sicp_commands_without(state->refused, state->worked) : (sicp_command_set){0};
    d->polls.awaited =
        seen ? sicp_commands_without(expected(d), lacking) : sicp_commands_common(expected(d), state->worked);
    d->polls.untold = (sicp_command_set){0};
    choose_sets(d);
    d->polls.second_look_ms = now_ms + SECOND_LOOK_MIN_MS;
}

void polls_stop_awaiting(display *d, int command)
{
    sicp_commands_remove(&d->polls.awaited, command);
}

bool polls_awaits(const display *d, int command, int64_t now_ms)
{
    sicp_command_set asked = command < 0 ? d->polls.sets.core : sicp_commands_of(command);
    return now_ms < d->life.start_limit_ms && sicp_commands_any(sicp_commands_common(d->polls.awaited, asked));
}

/* The next in `set` after `last`, going round; or -1. */
static int next_in_turn(sicp_command_set set, int last)
{
    for (int i = 1; i <= SICP_COMMANDS_MAX; i++) {
        if (sicp_commands_have(set, (last + i) % SICP_COMMANDS_MAX))
            return (last + i) % SICP_COMMANDS_MAX;
    }
    return -1;
}

/* Most refusals are for good, so the settings take turns: the first that is answered brings on the rest. */
bool polls_take_second_look(display *d, int64_t now_ms)
{
    display_polls *polls = &d->polls;
    if (now_ms < polls->second_look_ms)
        return false;
    sicp_command_set again = unanswered(d);
    int64_t left_ms = d->life.start_limit_ms - now_ms;
    int64_t pause_ms =
        earlier(later((d->config->start_timeout_ms - left_ms) / 2, SECOND_LOOK_MIN_MS), SECOND_LOOK_MAX_MS);
    polls->second_look_ms = left_ms > 0 ? now_ms + earlier(pause_ms, left_ms) : NEVER;
    if (left_ms > 0) {
        int setting =
            next_in_turn(sicp_commands_without(again, sicp_commands_union(polls->sets.core, polls->sets.rare)),
                         polls->last_second_look);
        again = sicp_commands_common(again, polls->sets.core);
        if (setting >= 0)
            sicp_commands_add(&again, polls->last_second_look = setting);
    }
    want(d, again, now_ms);
    return true;
}

/* A display reports that it is on before it takes commands. One that can tell its source is ready; if it has never told
 * that, any core value will do. */
int polls_ready_test(const display *d)
{
    int source = command_reading(d, "source");
    if (sicp_commands_have(sicp_commands_common(d->polls.sets.core, d->view.state.worked), source))
        return source;
    int command = sicp_commands_first(d->polls.sets.core);
    for (unsigned i = 0; command >= 0 && i < d->polls.failed_ready_tests % SICP_COMMANDS_MAX; i++)
        command = next_in_turn(d->polls.sets.core, command);
    return command;
}

void polls_fail_ready_test(display *d, int64_t pause_until_ms)
{
    d->polls.failed_ready_tests++;
    d->polls.ready_test_ms = pause_until_ms;
}

/* The source comes last: a display may tell the new one while it is still too busy for anything else. */
int polls_witness(const display *d, int command)
{
    const sicp_state *state = &d->view.state;
    sicp_command_set others = sicp_commands_without(d->polls.sets.core, state->refused);
    sicp_commands_remove(&others, command);
    sicp_command_set proven = sicp_commands_common(others, state->worked);
    int source = command_reading(d, "source");
    if (sicp_commands_any(proven))
        return next_in_turn(proven, source < 0 ? 0 : source);
    return sicp_commands_have(others, source) ? source : sicp_commands_first(others);
}
