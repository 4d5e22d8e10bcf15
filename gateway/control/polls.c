/* What to read and when, warm-up, and what a refusal teaches. A poll is a due time and a set of wanted commands, never
 * a queue entry, so polls cannot pile up behind a slow display. */
#include "gateway/control/display.h"

#include <string.h>

/* Its own, and that of the label which tells whether the display has it. */
static sicp_command_set commands_for(const sicp_dialect *dialect, const char *property)
{
    const sicp_field *field = sicp_dialect_field(dialect, property);
    if (!field || field->command < 0)
        return (sicp_command_set){0};
    const char *label = dialect->commands[field->command].since_label;
    const sicp_field *version = label ? sicp_dialect_field(dialect, label) : NULL;
    return sicp_commands_union(sicp_commands_of(field->command),
                               sicp_commands_of((version ? version : field)->command));
}

static sicp_command_set polled(const display *d, sicp_poll poll)
{
    sicp_command_set scope = d->only_count ? (sicp_command_set){0} : sicp_commands_all();
    for (size_t i = 0; i < d->only_count; i++)
        scope = sicp_commands_union(scope, commands_for(d->view.state.dialect, d->only[i]));
    return sicp_commands_common(sicp_dialect_polled(d->view.state.dialect, poll), scope);
}

static sicp_command_set power_bit(const display *d)
{
    return sicp_commands_of(d->view.state.dialect->power->command);
}

static sicp_command_set readable(const display *d)
{
    return sicp_commands_union(sicp_commands_union(polled(d, SICP_POLL_CORE), polled(d, SICP_POLL_SETTINGS)),
                               polled(d, SICP_POLL_ONCE));
}

static void want(display *d, sicp_command_set commands, int64_t now_ms)
{
    if (!sicp_commands_any(sicp_commands_common(d->wanted, polled(d, SICP_POLL_CORE))))
        d->wanted_since_ms = now_ms;
    if (!sicp_commands_any(sicp_commands_without(d->wanted, polled(d, SICP_POLL_CORE))))
        d->settings_since_ms = now_ms;
    d->wanted =
        sicp_commands_union(d->wanted, d->power == POWER_ON ? commands : sicp_commands_common(commands, power_bit(d)));
}

void polls_want_core(display *d, int64_t now_ms)
{
    want(d, sicp_commands_union(sicp_commands_without(polled(d, SICP_POLL_CORE), d->view.state.refused), power_bit(d)),
         now_ms);
}

void polls_want_again(display *d, int command)
{
    if (d->power == POWER_ON && sicp_commands_have(readable(d), command))
        sicp_commands_add(&d->wanted, command);
}

void polls_survey(display *d, int64_t now_ms)
{
    want(d, sicp_commands_without(readable(d), power_bit(d)), now_ms);
    d->survey = d->wanted;
    memset(d->strikes, 0, sizeof d->strikes);
}

static int64_t next_turn_ms(int64_t due_ms, int64_t interval_ms, int64_t now_ms)
{
    return due_ms + ((now_ms - due_ms) / interval_ms + 1) * interval_ms;
}

static void finish_warm_up(display *d, int64_t now_ms)
{
    d->warm_until_ms = 0;
    d->ready = true;
    want(d, sicp_commands_without(readable(d), d->view.state.known), now_ms);
    if (d->detect_when_warm)
        identify_start(d);
}

/* A round that is still under way is not begun again: on a busy link its end would never be read. */
int64_t polls_advance(display *d, int64_t now_ms)
{
    const sicp_state *state = &d->view.state;
    if (d->presence != PRESENCE_RESPONDING)
        return NEVER;
    if (d->warm_until_ms && now_ms >= d->warm_until_ms)
        finish_warm_up(d, now_ms);
    if (now_ms >= d->core_due_ms) {
        d->core_due_ms = next_turn_ms(d->core_due_ms, d->poll_interval_ms, now_ms);
        if (polls_next_core(d) < 0)
            polls_want_core(d, now_ms);
    }
    if (now_ms >= d->settings_due_ms) {
        d->settings_due_ms =
            next_turn_ms(d->settings_due_ms, (int64_t)CORE_POLLS_PER_SETTINGS_POLL * d->poll_interval_ms, now_ms);
        if (!sicp_commands_any(sicp_commands_common(d->wanted, polled(d, SICP_POLL_SETTINGS))))
            want(d,
                 sicp_commands_union(sicp_commands_without(polled(d, SICP_POLL_SETTINGS), state->refused),
                                     sicp_commands_common(state->refused, state->worked)),
                 now_ms);
    }
    return earlier(earlier(d->core_due_ms, d->settings_due_ms), d->warm_until_ms ? d->warm_until_ms : NEVER);
}

int polls_next_core(const display *d)
{
    int power = d->view.state.dialect->power->command;
    return sicp_commands_have(d->wanted, power)
               ? power
               : sicp_commands_first(sicp_commands_common(d->wanted, polled(d, SICP_POLL_CORE)));
}

/* Labels come before settings, since some settings exist only from a version on. */
int polls_next_slow(const display *d)
{
    int label = sicp_commands_first(sicp_commands_common(d->wanted, polled(d, SICP_POLL_ONCE)));
    return label >= 0 ? label : sicp_commands_first(sicp_commands_common(d->wanted, polled(d, SICP_POLL_SETTINGS)));
}

void polls_settle(display *d)
{
    int next = 0;
    while ((next = polls_next_slow(d)) >= 0 && !sicp_state_is_recent_enough(&d->view.state, next))
        sicp_commands_remove(&d->wanted, next);
    d->survey = sicp_commands_common(d->survey, d->wanted);

    bool surveyed =
        !d->check_power && (d->power != POWER_ON || (d->verified && d->ready && !sicp_commands_any(d->survey)));
    if (d->presence == PRESENCE_SILENT || (d->presence == PRESENCE_RESPONDING && surveyed)) {
        d->changed |= !d->view.settled || d->refreshing;
        d->view.refreshes += d->refreshing;
        d->view.settled = d->shown = true;
        d->refreshing = false;
    }
}

/* Settings keep their value in standby, but a measurement that is no longer taken is no longer true. */
static void stop_polling(display *d)
{
    const sicp_dialect *dialect = d->view.state.dialect;
    static const char *const measurements[] = {"temperature", "signal"};
    for (size_t i = 0; i < SICP_COUNT(measurements); i++) {
        const sicp_field *field = sicp_dialect_field(dialect, measurements[i]);
        if (field)
            sicp_commands_remove(&d->view.state.known, field->command);
    }
    d->wanted = d->survey = (sicp_command_set){0};
    d->warm_until_ms = d->patient_until_ms = 0;
    d->ready = false;
    d->changed = true;
    identify_cancel(d);
}

void polls_assume_off(display *d)
{
    sicp_state *state = &d->view.state;
    const sicp_field *power = state->dialect->power;
    sicp_data block = state->dialect->commands[power->command].report;
    sicp_block_put(&block, power, &(sicp_value){.known = true, .number = 0});
    sicp_state_store(state, power->command, &block);
    d->power = POWER_OFF;
    stop_polling(d);
}

static bool has_ready_test(const display *d)
{
    const sicp_field *source = sicp_dialect_field(d->view.state.dialect, "source");
    return !d->verified || (source && source->readable && sicp_state_offers(&d->view.state, source));
}

static void start_warm_up(display *d, int64_t now_ms)
{
    /* What is on when we first meet it has been on for long. */
    bool warm = d->power == POWER_UNKNOWN && !d->view.settled;
    if (d->power == POWER_OFF)
        d->patient_until_ms = now_ms + WARM_UP_MS;
    d->power = POWER_ON;
    d->ready = warm || !has_ready_test(d);
    d->warm_until_ms = warm ? 0 : now_ms + WARM_UP_MS;
    d->excused_until_ms = d->ready ? d->patient_until_ms : d->warm_until_ms;
    polls_survey(d, now_ms);
    if (!d->verified || (!d->config->dialect && d->view.state.dialect == sicp_catalog_generic(d->catalog)))
        identify_start(d);
}

static void note_power(display *d, int64_t now_ms)
{
    sicp_value power = sicp_state_get(&d->view.state, d->view.state.dialect->power);
    d->check_power = false;
    d->power_kept_until_ms = 0;
    if (power.known && power.number) {
        if (d->power != POWER_ON || (!d->ready && !d->warm_until_ms))
            start_warm_up(d, now_ms);
    } else if (d->power != POWER_OFF) {
        d->power = POWER_OFF;
        stop_polling(d);
    }
}

/* A display that will not tell its power takes no commands either. Mostly somebody has just switched it, so the last
 * value is shown for as long as that can take. */
static void note_power_refused(display *d, int64_t now_ms)
{
    d->check_power = false;
    if (!d->power_kept_until_ms)
        d->power_kept_until_ms = now_ms + WARM_UP_MS;
    if (now_ms >= d->power_kept_until_ms) {
        d->changed |= sicp_commands_have(d->view.state.known, d->view.state.dialect->power->command);
        sicp_commands_remove(&d->view.state.known, d->view.state.dialect->power->command);
    }
    if (d->power != POWER_OFF) {
        d->power = POWER_OFF;
        stop_polling(d);
    }
}

static void tick_off(display *d, int command)
{
    sicp_commands_remove(&d->wanted, command);
    d->strikes[command] = 0;
}

void polls_store(display *d, int command, const sicp_data *block, int64_t now_ms)
{
    sicp_state *state = &d->view.state;
    const sicp_data *old = sicp_state_block(state, command);
    bool differs = !old || !sicp_data_equal(old, block);
    const sicp_field *source = differs && old ? sicp_dialect_field(state->dialect, "source") : NULL;
    d->changed |= differs;
    d->read_ms[command] = now_ms;
    sicp_state_store(state, command, block);
    tick_off(d, command);

    if (command == state->dialect->power->command)
        note_power(d, now_ms);
    /* What a display refuses depends on its source. */
    if (source && source->command == command)
        want(d, state->refused, now_ms);
}

static void note_refusal(display *d, int command, int strikes_needed, int64_t now_ms)
{
    sicp_state *state = &d->view.state;
    bool is_power = sicp_commands_have(power_bit(d), command);
    /* While it warms up nothing that was on offer is taken back; all is asked again afterwards. */
    if (d->warm_until_ms && d->view.settled) {
        d->check_power &= !is_power;
        tick_off(d, command);
        return;
    }
    /* The request may have been garbled, or the display just turned off. */
    bool known_to_refuse = is_power ? d->power_kept_until_ms != 0 : sicp_commands_have(state->refused, command);
    if (!known_to_refuse && ++d->strikes[command] < strikes_needed) {
        d->check_power = true;
        return;
    }
    tick_off(d, command);
    if (is_power) {
        note_power_refused(d, now_ms);
        return;
    }
    d->changed |= sicp_commands_have(state->known, command) || !sicp_commands_have(state->refused, command);
    sicp_commands_remove(&state->known, command);
    sicp_commands_add(&state->refused, command);
}

void polls_done(display *d, int command, const exchange_reply *reply, int64_t now_ms)
{
    bool is_power = sicp_commands_have(power_bit(d), command);
    if (reply->outcome == EXCHANGE_REPORT)
        polls_store(d, command, &reply->frame.data, now_ms);
    else if (reply->outcome == EXCHANGE_STATUS)
        note_refusal(d, command, 2, now_ms);
    /* Some displays meet a get that they lack with silence. So does a bad wire, which is the likelier cause if the get
     * has worked before. The power is answered between any two tries. */
    else if (reply->outcome == EXCHANGE_SILENCE && !is_power)
        note_refusal(d, command, sicp_commands_have(d->view.state.worked, command) ? 6 : 3, now_ms);
}

/* A display reports that it is on before it takes commands. One that can tell its source is ready. */
exchange_request polls_ready_request(const display *d)
{
    const sicp_field *source = sicp_dialect_field(d->view.state.dialect, "source");
    if (d->verified && source && source->readable)
        return presence_get(d, source->command);
    return presence_request(d, &sicp_probes[0], EXPECT_REPORT);
}

void polls_ready_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    d->ready = reply->outcome == EXCHANGE_REPORT;
    if (d->ready) {
        d->excused_until_ms = d->patient_until_ms;
        return;
    }
    d->check_power = true;
    d->pause_until_ms = now_ms + ASK_AGAIN_MS;
}
