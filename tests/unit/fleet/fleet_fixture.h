/* A fleet with no face but the test, and a chain of three simulated pd-q displays on a loopback port. */
#pragma once

#include "gateway/base/thread.h"
#include "gateway/fleet/fleet.h"
#include "simulator/display.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum {
    PANEL_COUNT = 3
};

typedef struct {
    fleet *model;
    sicp_catalog *catalog;

    int listener, port;
    thread server;
    pthread_mutex_t panels_lock;
    sim_display panels[PANEL_COUNT]; /* with the ids 1, 2 and 3 */

    /* Under the fleet's lock. */
    pthread_cond_t news;
    sicp_text results;       /* as the listener was told: "KEY PROPERTY CODE [VALUE] [!MEMBER…] [TRANSACTION];" */
    sicp_text sent_results;  /* as the sender was told: "PROPERTY;", the last of a command "PROPERTY." */
    sicp_text viewed_volume; /* what the device showed at each result of a volume */
    size_t result_count, reloads, refreshes;
    const char *remembered_key; /* is recalled as a pd-q */
} fleet_fixture;

/* For cmocka_unit_test_setup_teardown. The displays a and b have the ids 1 and 2, and are the group both. */
int fixture_set_up(void **state);
int fixture_tear_down(void **state);

/* `keys` has a letter for the display with each id, or a dash to leave it out. `more` is YAML keys, each with a comma.
 */
config *fixture_settings(const fleet_fixture *f, const char *keys, const char *dialect, const char *more);

/* These take the fleet's lock themselves. */

/* Starts the work, and waits until every display has been read. */
void fixture_start(fleet_fixture *f);
/* `pairs` is a property, its value, and so on, up to a NULL. */
void fixture_submit(fleet_fixture *f, const char *key, const char *transaction, const char *const *pairs);
void fixture_await_count(fleet_fixture *f, const size_t *counter, size_t count);
/* Waits for as many results as `expected` lists, compares them, and forgets them. */
void fixture_expect_results(fleet_fixture *f, const char *expected);
void fixture_expect_value(fleet_fixture *f, const char *key, const char *property, const char *expected);
void fixture_expect_panel(fleet_fixture *f, int id, const char *property, const char *expected);
