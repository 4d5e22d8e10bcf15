#include "fleet_fixture.h"

#include "gateway/base/clock.h"
#include "gateway/fleet/snapshot.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    PATIENCE_MS = 30000
};

/* ---- The displays ---- */

static void answer(fleet_fixture *f, int connection, const sicp_frame *asked)
{
    pthread_mutex_lock(&f->panels_lock);
    for (size_t i = 0; i < PANEL_COUNT; i++) {
        sicp_frame reply;
        uint8_t wire[SICP_FRAME_MAX];
        if (sim_display_answer(&f->panels[i], asked, clock_ms(), &reply))
            send(connection, wire, f->panels[i].framing->encode(&reply, SICP_FROM_DISPLAY, wire), MSG_NOSIGNAL);
    }
    pthread_mutex_unlock(&f->panels_lock);
}

static void serve(void *context)
{
    fleet_fixture *f = context;
    for (int connection = -1; (connection = accept(f->listener, NULL, NULL)) >= 0; close(connection)) {
        sicp_reader reader = {.framing = sicp_framing_find("header"), .sender = SICP_FROM_HOST};
        sicp_frame asked;
        for (uint8_t byte = 0; read(connection, &byte, 1) == 1;) {
            if (sicp_reader_push(&reader, byte, &asked))
                answer(f, connection, &asked);
        }
    }
}

static void start_panels(fleet_fixture *f)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    f->listener = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(bind(f->listener, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(f->listener, 4), 0);
    assert_int_equal(getsockname(f->listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}), 0);
    f->port = ntohs(address.sin_port);
    pthread_mutex_init(&f->panels_lock, NULL);
    for (size_t i = 0; i < PANEL_COUNT; i++)
        sim_display_init(&f->panels[i], sicp_catalog_find(f->catalog, "pd-q", NULL), NULL, (uint8_t)(i + 1));
    assert_true(thread_start(&f->server, serve, f));
}

/* ---- The test as a face ---- */

static void on_view(void *context, const device *display, bool refreshed)
{
    (void)display;
    fleet_fixture *f = context;
    f->refreshes += refreshed;
    pthread_cond_signal(&f->news);
}

static void note_viewed_volume(fleet_fixture *f, const char *key)
{
    const device *subject = fleet_find(f->model, key);
    if (!subject)
        return;
    snapshot now = snapshot_new(subject);
    const char *volume = snapshot_value(&now, "volume");
    sicp_text_add(&f->viewed_volume, "%s;", volume ? volume : "?");
    snapshot_free(&now);
}

static void on_result(void *context, const command_result *result)
{
    fleet_fixture *f = context;
    sicp_text_add(&f->results, "%s %s %s", result->key, result->property ? result->property : "-",
                  result_name(result->code));
    if (result->value)
        sicp_text_add(&f->results, " %s", result->value);
    for (size_t i = 0; i < result->failed_count; i++)
        sicp_text_add(&f->results, " !%s", result->failed[i]);
    if (result->transaction)
        sicp_text_add(&f->results, " %s", result->transaction);
    sicp_text_add(&f->results, ";");
    if (result->code == RESULT_OK && result->property && strcmp(result->property, "volume") == 0)
        note_viewed_volume(f, result->key);
    f->result_count++;
    pthread_cond_signal(&f->news);
}

static void on_sent_result(void *context, const command_result *result, bool last)
{
    fleet_fixture *f = context;
    sicp_text_add(&f->sent_results, "%s%c", result->property, last ? '.' : ';');
}

static void on_reload(void *context, const config *before)
{
    (void)before;
    fleet_fixture *f = context;
    f->reloads++;
}

static bool recall(void *context, const char *key, const sicp_catalog *catalog, display_view *view)
{
    const fleet_fixture *f = context;
    if (!f->remembered_key || strcmp(key, f->remembered_key) != 0)
        return false;
    *view = (display_view){.identified = true, .framing = sicp_framing_find("header")};
    view->state.dialect = sicp_catalog_find(catalog, "pd-q", NULL);
    return true;
}

/* The name of the file is its text. */
static const char *read_path_as_text(sicp_arena *arena, const char *path, size_t *length, sicp_error *error)
{
    (void)error;
    *length = strlen(path);
    return sicp_arena_copy(arena, path);
}

config *fixture_settings(const fleet_fixture *f, const char *keys, const char *dialect, const char *more)
{
    sicp_text yaml = {0};
    sicp_text_add(&yaml, "{%s poll_interval: 1h, displays: {", more);
    for (int i = 0; keys[i]; i++) {
        if (keys[i] != '-')
            sicp_text_add(&yaml, "%c: {link: '127.0.0.1:%d', id: %d, dialect: %s, timeout: 10s}, ", keys[i], f->port,
                          i + 1, dialect);
    }
    sicp_text_add(&yaml, "}}");
    sicp_error error;
    config_host host = {(const char *const[]){NULL}, NULL, read_path_as_text, f->catalog};
    config *settings = config_load_from(&host, &(config_flags){.file = sicp_text_get(&yaml)}, &error);
    sicp_text_free(&yaml);
    if (!settings)
        fail_msg("%s", error.message);
    return settings;
}

int fixture_set_up(void **state)
{
    log_set_level(LOG_LEVEL_NONE);
    fleet_fixture *f = sicp_alloc(1, sizeof *f);
    f->catalog = sicp_catalog_new();
    condition_init(&f->news);
    start_panels(f);
    f->model = fleet_new(fixture_settings(f, "ab", "pd-q", "groups: {both: [a, b]},"));
    assert_non_null(f->model);
    fleet_lock(f->model);
    fleet_listen(f->model, &(fleet_listener){on_view, on_result, on_reload, recall, f});
    fleet_unlock(f->model);
    *state = f;
    return 0;
}

int fixture_tear_down(void **state)
{
    fleet_fixture *f = *state;
    fleet_stop(f->model);
    assert_true(fleet_free(f->model, clock_ms() + PATIENCE_MS));
    shutdown(f->listener, SHUT_RDWR);
    assert_true(thread_join(&f->server, clock_ms() + PATIENCE_MS));
    close(f->listener);
    sicp_catalog_free(f->catalog);
    sicp_text_free(&f->results);
    sicp_text_free(&f->sent_results);
    sicp_text_free(&f->viewed_volume);
    free(f);
    return 0;
}

/* ---- Steps of a test ---- */

static bool all_are_read(const fleet *model)
{
    for (size_t i = 0; i < fleet_count(model); i++) {
        const device *subject = fleet_at(model, i);
        if (!subject->group && !(subject->seen && subject->view.settled && subject->view.online))
            return false;
    }
    return true;
}

void fixture_start(fleet_fixture *f)
{
    int64_t deadline_ms = clock_ms() + PATIENCE_MS;
    fleet_lock(f->model);
    fleet_start_work(f->model);
    while (!all_are_read(f->model) && clock_ms() < deadline_ms)
        fleet_wait(f->model, &f->news, deadline_ms);
    bool read = all_are_read(f->model);
    fleet_unlock(f->model);
    assert_true(read);
}

void fixture_submit(fleet_fixture *f, const char *key, const char *transaction, const char *const *pairs)
{
    command asked = {.transaction = transaction ? sicp_copy(transaction) : NULL};
    for (; *pairs; pairs += 2)
        request_list_add(&asked.requests, request_new(pairs[0], pairs[1]));
    fleet_lock(f->model);
    fleet_submit(f->model, fleet_find(f->model, key), &asked, &(command_sender){on_sent_result, f});
    fleet_unlock(f->model);
    command_free(&asked);
}

void fixture_await_count(fleet_fixture *f, const size_t *counter, size_t count)
{
    int64_t deadline_ms = clock_ms() + PATIENCE_MS;
    fleet_lock(f->model);
    while (*counter < count && clock_ms() < deadline_ms)
        fleet_wait(f->model, &f->news, deadline_ms);
    size_t reached = *counter;
    fleet_unlock(f->model);
    assert_int_equal(reached, count);
}

void fixture_expect_results(fleet_fixture *f, const char *expected)
{
    size_t count = 0;
    for (const char *at = expected; *at; at++)
        count += *at == ';';
    fixture_await_count(f, &f->result_count, count);
    fleet_lock(f->model);
    char *results = sicp_text_take(&f->results);
    f->result_count = 0;
    fleet_unlock(f->model);
    assert_string_equal(results, expected);
    free(results);
}

void fixture_expect_value(fleet_fixture *f, const char *key, const char *property, const char *expected)
{
    fleet_lock(f->model);
    snapshot now = snapshot_new(fleet_find(f->model, key));
    fleet_unlock(f->model);
    const char *value = snapshot_value(&now, property);
    assert_string_equal(value ? value : "None", expected);
    snapshot_free(&now);
}

void fixture_expect_panel(fleet_fixture *f, int id, const char *property, const char *expected)
{
    char text[SICP_VALUE_TEXT_MAX];
    pthread_mutex_lock(&f->panels_lock);
    sim_display_get(&f->panels[id - 1], property, text);
    pthread_mutex_unlock(&f->panels_lock);
    assert_string_equal(text, expected);
}
