#include "gateway/control/life.h"

enum {
    WARM_UP_MS = 15000, /* a display that answers every get may still refuse or ignore writes for this long */
    COOL_DOWN_MS = 15000,
};

static void move(display *d, life_state state, int64_t deadline_ms)
{
    bool news = state != d->life.state;
    d->life.state = state;
    d->life.deadline_ms = deadline_ms;
    /* That a dialect which we remember is being checked is no news. */
    bool only_checking = state == LIFE_IDENTIFYING && d->view.identified && !d->life.seen_starting;
    sicp_stage stage = only_checking ? SICP_STAGE_READY : rules_of(d)->stage;
    d->changed |= d->view.state.stage != stage;
    d->view.state.stage = stage;
    if (news)
        log_debug("%s: is %s", d->config->key, rules_of(d)->name);
}

void life_begin(display *d, power_seen power)
{
    d->life = (display_life){.state = LIFE_UNKNOWN, .power = power, .deadline_ms = NEVER};
    d->view.state.stage = rules_of(d)->stage;
}

static void rest(display *d, life_state state, int64_t deadline_ms)
{
    move(d, state, deadline_ms);
    polls_stop(d);
    identify_stop(d);
}

/* Settings keep their value in standby, but a measurement that is no longer taken is no longer true. */
static void take_as_off(display *d)
{
    d->life.power = POWER_OFF;
    polls_forget(d, command_reading(d, "temperature"));
    polls_forget(d, command_reading(d, "signal"));
}

static void show_as_off(display *d, int64_t now_ms)
{
    const sicp_dialect *dialect = d->view.state.dialect;
    sicp_data block = dialect->commands[power_command(d)].report;
    sicp_block_put(&block, dialect->power, &(sicp_value){.known = true, .number = 0});
    polls_store(d, power_command(d), &block, now_ms);
    polls_make_stale(d, power_command(d));
    take_as_off(d);
}

static void open_start(display *d, bool seen, int64_t now_ms)
{
    d->life.seen_starting = seen;
    d->life.start_limit_ms = now_ms + d->config->start_timeout_ms;
    polls_await_start(d, seen, now_ms);
}

static void begin_starting(display *d, life_state state, bool seen, int64_t now_ms)
{
    open_start(d, seen, now_ms);
    rest(d, state, d->life.start_limit_ms);
}

/* The display is up: only its dialect may still be open. */
static void come_up(display *d, int64_t now_ms)
{
    const sicp_state *state = &d->view.state;
    if (!d->detection.confirmed) {
        move(d, LIFE_IDENTIFYING, NEVER);
        identify_start(d);
    } else if (d->life.seen_starting && now_ms < d->life.start_limit_ms) {
        move(d, LIFE_WARMING, earlier(now_ms + WARM_UP_MS, d->life.start_limit_ms));
    } else {
        move(d, LIFE_READY, NEVER);
    }
    /* One that has refused everything so far is announced once more when it has been read, not value by value. */
    bool all_new = sicp_commands_any(state->refused) &&
                   !sicp_commands_any(sicp_commands_without(d->polls.sets.settings, state->refused));
    d->view.settled &= !(all_new && sicp_commands_any(d->polls.sets.settings));
    polls_want_all(d, now_ms);
}

static void reported_on(display *d, int64_t now_ms)
{
    bool was_off = d->life.power == POWER_OFF;
    bool first_met = d->life.state == LIFE_UNKNOWN;
    d->life.power = POWER_ON;
    if (rules_of(d)->reads != READS_POWER || d->life.state == LIFE_TURNING_OFF)
        return;
    if (was_off || (!first_met && d->detection.confirmed)) {
        begin_starting(d, LIFE_STARTING, was_off, now_ms);
    } else {
        open_start(d, false, now_ms);
        come_up(d, now_ms);
    }
}

static void reported_off(display *d, int64_t now_ms)
{
    take_as_off(d);
    if (d->life.state == LIFE_TURNING_OFF)
        rest(d, LIFE_COOLING, now_ms + COOL_DOWN_MS);
    else if (d->life.state != LIFE_TURNING_ON && d->life.state != LIFE_COOLING)
        rest(d, LIFE_STANDBY, NEVER);
}

/* Mostly somebody has just switched it, so the last value is shown for as long as that can take. */
static void refused_power(display *d, int64_t now_ms)
{
    bool never_tells = d->life.state == LIFE_STANDBY && !sicp_state_block(&d->view.state, power_command(d));
    bool stays = never_tells || (rules_of(d)->changing && d->life.state != LIFE_WARMING);
    if (d->life.state != LIFE_TURNING_OFF)
        d->life.power = POWER_OFF;
    if (!stays)
        begin_starting(d, LIFE_STARTING, true, now_ms);
}

static void refused_all(display *d, int64_t now_ms)
{
    bool starting = rules_of(d)->reads == READS_READY_TEST || d->life.state == LIFE_IDENTIFYING;
    if (!starting) {
        begin_starting(d, LIFE_STARTING, true, now_ms);
        return;
    }
    if (!d->life.seen_starting)
        polls_await_start(d, true, now_ms);
    d->life.seen_starting = true;
    if (d->life.state == LIFE_IDENTIFYING)
        rest(d, LIFE_STARTING, d->life.start_limit_ms);
}

/* A display that has only been silent is not excused when it falls silent again. */
static bool is_excused(const display *d)
{
    return rules_of(d)->changing && (d->life.state != LIFE_STARTING || d->life.seen_starting);
}

static void timed_out(display *d, int64_t now_ms)
{
    bool excused = is_excused(d);
    if (excused && d->view.state.responding)
        return;
    if (contact_give_up(d))
        show_as_off(d, now_ms);
    if (!excused)
        rest(d, LIFE_SILENT, NEVER);
}

/* A display that is starting may take a power-off only once it is up. */
static void power_off_written(display *d, int64_t now_ms)
{
    bool starting = rules_of(d)->reads == READS_READY_TEST;
    if (d->life.power == POWER_ON)
        rest(d, LIFE_TURNING_OFF, later(now_ms + TURN_OFF_MS, starting ? d->life.start_limit_ms : 0));
    else if (starting)
        rest(d, LIFE_COOLING, now_ms + COOL_DOWN_MS);
}

static void silent_after_off(display *d, int64_t now_ms)
{
    bool responding = d->view.state.responding;
    show_as_off(d, now_ms);
    rest(d, responding ? LIFE_COOLING : LIFE_SILENT, responding ? now_ms + COOL_DOWN_MS : NEVER);
}

static void player_changing(display *d, int64_t now_ms)
{
    if (d->life.state == LIFE_WARMING)
        d->life.deadline_ms = later(d->life.deadline_ms, now_ms + PLAYER_CHANGE_MS);
    else if (rules_of(d)->commands == COMMANDS_RUN)
        move(d, LIFE_SWITCHING, now_ms + PLAYER_CHANGE_MS);
}

void life_note(display *d, life_event event, int64_t now_ms)
{
    switch (event) {
    case EVENT_ANSWERED_AGAIN:
        /* It may be another panel. */
        identify_doubt(d);
        break;
    case EVENT_MISSED:
        if (d->life.state == LIFE_SWITCHING)
            begin_starting(d, LIFE_STARTING, true, now_ms);
        else if (d->life.state == LIFE_WARMING)
            rest(d, LIFE_STARTING, d->life.start_limit_ms);
        break;
    case EVENT_TIMED_OUT:
        timed_out(d, now_ms);
        break;
    case EVENT_REPORTED_ON:
        reported_on(d, now_ms);
        break;
    case EVENT_REPORTED_OFF:
        reported_off(d, now_ms);
        break;
    case EVENT_REFUSED_POWER:
        refused_power(d, now_ms);
        break;
    case EVENT_REFUSED_ALL:
        refused_all(d, now_ms);
        break;
    case EVENT_PROVED_READY:
        come_up(d, now_ms);
        break;
    case EVENT_POWER_ON_WRITTEN:
        if (d->life.state != LIFE_TURNING_ON)
            begin_starting(d, LIFE_TURNING_ON, true, now_ms);
        break;
    case EVENT_POWER_OFF_WRITTEN:
        power_off_written(d, now_ms);
        break;
    case EVENT_SILENT_AFTER_OFF:
        silent_after_off(d, now_ms);
        break;
    case EVENT_PLAYER_CHANGING:
        player_changing(d, now_ms);
        break;
    }
}

/* The start or the stop has had its time, so the display is taken as it is. */
static void stop_waiting(display *d, int64_t now_ms)
{
    if (contact_is_given_up(d)) {
        rest(d, LIFE_SILENT, NEVER);
    } else if (d->life.power == POWER_ON) {
        come_up(d, now_ms);
    } else {
        /* In this state, a power that is not on is one that the display refuses to tell. */
        if (d->life.state == LIFE_STARTING)
            polls_forget(d, power_command(d));
        rest(d, LIFE_STANDBY, NEVER);
        contact_doubt_power(d, true);
    }
}

static void deadline_passed(display *d, int64_t now_ms)
{
    bool core_missing = d->life.state == LIFE_WARMING && polls_awaits(d, -1, now_ms);
    if (core_missing || (d->life.state == LIFE_SWITCHING && d->contact.misses))
        d->life.deadline_ms = now_ms + ASK_AGAIN_MS;
    else if (rules_of(d)->commands == COMMANDS_RUN)
        move(d, LIFE_READY, NEVER);
    else
        stop_waiting(d, now_ms);
}

int64_t life_advance(display *d, int64_t now_ms)
{
    if (now_ms >= d->life.deadline_ms)
        deadline_passed(d, now_ms);
    if (rules_of(d)->reads != READS_ALL)
        return d->life.deadline_ms;
    if (polls_take_second_look(d, now_ms))
        identify_review(d);
    return earlier(d->life.deadline_ms, d->polls.second_look_ms);
}

life_commands life_admits(const display *d)
{
    return d->contact.misses >= MISSES_TO_GIVE_UP && !is_excused(d) ? COMMANDS_NEED_POWER_ON : rules_of(d)->commands;
}

bool life_is_busy(const display *d)
{
    return rules_of(d)->changing || rules_of(d)->commands == COMMANDS_WAIT || d->life.state == LIFE_SWITCHING;
}

bool life_excuses(const display *d, int command, int64_t now_ms)
{
    return rules_of(d)->changing || polls_awaits(d, command, now_ms);
}
