#include "support.h"

int load_catalog(void **state)
{
    *state = sicp_catalog_new();
    return 0;
}

int free_catalog(void **state)
{
    sicp_catalog_free(*state);
    return 0;
}

sim_display display_of(void **state, const char *dialect)
{
    sim_display display;
    sim_display_init(&display, sicp_catalog_find(*state, dialect, NULL), NULL, 1);
    return display;
}

void assert_value(const sim_display *display, const char *property, const char *expected)
{
    char text[SICP_VALUE_TEXT_MAX];
    sim_display_get(display, property, text);
    assert_string_equal(text, expected);
}

void assert_hex(const uint8_t *bytes, size_t length, const char *expected)
{
    sicp_text hex = {0};
    sicp_text_add_hex(&hex, bytes, length);
    assert_string_equal(sicp_text_get(&hex), expected);
    sicp_text_free(&hex);
}
