/* The broker's user and password, and what they share with the console's token. No message here shows a value. */
#include "gateway/config/loader.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

enum {
    CREDENTIAL_MAX = 65535 /* MQTT's limit */
};

static bool names_password(const char *word, size_t length)
{
    static const char *const spelled[] = {"password"};
    char copy[16];
    snprintf(copy, sizeof copy, "%.*s", (int)length, word);
    return sicp_closest_name(copy, spelled, 1) || sicp_same_name(copy, "pass") || sicp_same_name(copy, "pwd");
}

/* YAML joins a line that is indented too far, and has no ": ", to the value above it. */
static bool holds_password_line(const char *text, const char *word_ends)
{
    for (const char *word = text; *word; word += strspn(word, " \n")) {
        size_t length = strcspn(word, ":= \n");
        bool joined = word[length] && strchr(word_ends, word[length]) && strncmp(word + length, ": ", 2) != 0;
        if (joined && names_password(word, length))
            return true;
        word += strcspn(word, " \n");
    }
    return false;
}

static bool is_named(const sicp_node *node, const char *name)
{
    return node->key && sicp_same_name(node->key, name);
}

/* `section` is the top-level entry that holds `node`. */
// NOLINTNEXTLINE(misc-no-recursion): the document's depth is limited
static bool guard(loader *l, const sicp_node *section, const sicp_node *node)
{
    bool in_mqtt = is_named(section, "mqtt");
    bool free_text = is_named(section, "displays") || is_named(section, "groups");
    if (is_named(node, "password"))
        return in_mqtt || sicp_node_fail(node, l->error, "password belongs under \"mqtt:\"; check the indentation");
    if (holds_password_line(node->text, free_text ? ":=" : ":= ") ||
        (node->key && holds_password_line(node->key, ":=")))
        return sicp_node_fail(node, l->error,
                              "a password seems to have run into this entry; under \"mqtt:\", give it a line of "
                              "its own, with a colon and a space after \"password\"");
    for (size_t i = 0; i < node->count; i++) {
        if (!guard(l, section, &node->items[i]))
            return false;
    }
    return true;
}

bool config_guard_secrets(loader *l, const sicp_node *root)
{
    for (size_t i = 0; i < root->count; i++) {
        if (!guard(l, &root->items[i], &root->items[i]))
            return false;
    }
    return true;
}

/* In {password: ab,cd} the rest of the password is a key without a value, which must not be named. */
bool config_expect_keys_quietly(loader *l, const sicp_node *section, const char *const *keys, const char *noun)
{
    for (size_t i = 0; section->kind == SICP_NODE_MAP && i < section->count; i++) {
        sicp_node key = section->items[i];
        int known = 0;
        key.text = key.key;
        if (key.kind == SICP_NODE_EMPTY && !sicp_node_word(&key, keys, &known, l->error))
            return sicp_node_fail(&key, l->error, "an unknown key without a value; quote a %s that holds a comma",
                                  noun);
    }
    return sicp_node_expect_keys(section, keys, l->error);
}

/* The file's name is not shown unless it is plainly a path: it may be the password itself. */
static const char *read_secret_file(loader *l, const sicp_node *node, const char *path, size_t *length)
{
    const char *bytes = config_read_input(l, path, length);
    if (bytes)
        return bytes;
    const char *cause = strrchr(l->error->message, ':');
    if (node->text[0] == '/' || strncmp(node->text, "./", 2) == 0)
        config_blame(l, node);
    else
        sicp_node_fail(node, l->error, "cannot read the file that %s names%s", node->key, cause ? cause : "");
    return NULL;
}

/* Windows PowerShell writes UTF-16 unless told otherwise. Returns NULL if the bytes are not that. */
static const char *from_utf16(loader *l, const char *bytes, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 2 * *length;
    char *text = sicp_arena_alloc(&l->scratch, room + 1, 1);
    char *in = (char *)bytes;
    char *out = text;
    bool converted = iconv(converter, &in, length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(out - text);
    return converted ? text : NULL;
}

bool config_read_secret_file(loader *l, const sicp_node *node, const char *noun, const char **path, const char **secret)
{
    static const char utf8_mark[] = "\xEF\xBB\xBF";
    size_t length = 0;
    const char *text = config_path(l, node, path) ? read_secret_file(l, node, *path, &length) : NULL;
    if (!text)
        return false;
    if (strncmp(text, "\xFF\xFE", 2) == 0 || strncmp(text, "\xFE\xFF", 2) == 0)
        text = from_utf16(l, text, &length);
    if (!text || strlen(text) != length)
        return sicp_node_fail(node, l->error, "%s is not text; save it as UTF-8", *path);
    if (strncmp(text, utf8_mark, strlen(utf8_mark)) == 0)
        text += strlen(utf8_mark);

    size_t line = strcspn(text, "\r\n");
    if (!line || text[line + strspn(text + line, " \t\r\n")])
        return sicp_node_fail(node, l->error, "%s must hold the %s as its only line", *path, noun);
    *secret = sicp_arena_format(&l->scratch, "%.*s", (int)line, text);
    if (text[line - 1] == ' ')
        log_warning("the %s in %s ends with a space, which counts as part of it", noun, *path);
    return sicp_is_printable(*secret) ||
           sicp_node_fail(node, l->error, "%s is not printable text; save it as UTF-8", *path);
}

static bool read_password(loader *l, const sicp_node *node, bool is_file)
{
    const char *password = node->text;
    if (is_file && !config_read_secret_file(l, node, "password", &l->settings->mqtt.password_file, &password))
        return false;
    if (node->kind != SICP_NODE_TEXT)
        return sicp_node_fail(node, l->error,
                              "YAML reads this password as something other than text; put it in single quotes, or "
                              "remove the line if there is none");
    if (strlen(password) > CREDENTIAL_MAX)
        return sicp_node_fail(node, l->error, "the password is longer than %d bytes", CREDENTIAL_MAX);
    if (!*password)
        return true;
    l->settings->mqtt.password = sicp_arena_copy(&l->settings->arena, password);
    return l->settings->mqtt.user || sicp_node_fail(node, l->error, "a password needs a user; set mqtt.user too");
}

/* Stricter than config_unless_blank, since a password may well be the word null. */
static const sicp_node *unless_empty_quotes(const sicp_node *node)
{
    return node && node->kind == SICP_NODE_TEXT ? config_unless_blank(node) : node;
}

/* Picks a credential from the strongest layer that gives it in any of its forms: under `key`, under `other_key`, or
 * as `in_url`, whose `text` is NULL if the URL has none. */
static bool choose(loader *l, const sicp_node *in_url, const char *other_key, const sicp_node **chosen)
{
    const sicp_node *server = config_setting(l, "mqtt", "server");
    for (int layer = LAYER_COUNT - 1; layer >= 0 && !*chosen; layer--) {
        const sicp_node *forms[] = {
            in_url->text && config_setting_in(l, layer, "mqtt", "server") == server ? in_url : NULL,
            unless_empty_quotes(config_setting_in(l, layer, "mqtt", in_url->key)),
            other_key ? config_unless_blank(config_setting_in(l, layer, "mqtt", other_key)) : NULL,
        };
        for (size_t i = 0; i < SICP_COUNT(forms); i++) {
            if (forms[i] && *chosen)
                return sicp_node_fail(forms[i], l->error, "the %s is also given %s; keep one", in_url->key,
                                      *chosen == in_url ? "in the server's URL" : "as mqtt.password");
            if (forms[i])
                *chosen = forms[i];
        }
    }
    return true;
}

bool config_read_credentials(loader *l, char *in_url)
{
    sicp_node url_user = in_url ? *config_setting(l, "mqtt", "server") : (sicp_node){0};
    sicp_node url_password = url_user;
    char *user_text = strsep(&in_url, ":");
    if ((user_text && !config_percent_decode(user_text)) || (in_url && !config_percent_decode(in_url)))
        return sicp_node_fail(&url_user, l->error, "write a %% in the URL's user or password as %%25");
    url_user.key = "user";
    url_user.text = user_text && *user_text ? user_text : NULL;
    url_password.key = "password";
    url_password.text = in_url;

    const sicp_node *user = NULL;
    const sicp_node *password = NULL;
    if (!choose(l, &url_user, NULL, &user) || !choose(l, &url_password, "password_file", &password))
        return false;
    return config_text(l, config_unless_blank(user), CREDENTIAL_MAX, &l->settings->mqtt.user) &&
           (!password || read_password(l, password, is_named(password, "password_file")));
}
