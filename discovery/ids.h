/* The names by which Home Assistant knows a display and its entities. They derive from the base topic and the key
 * alone, so they never change by themselves. Returned strings are for free(). */
#pragma once

/* Such as sicp2mqtt_lobby. Holds only [a-zA-Z0-9_-], and no two pairs share one. */
char *discovery_device_id(const char *base_topic, const char *key);

/* Such as sicp2mqtt_lobby-power. No two triples share one. */
char *discovery_unique_id(const char *base_topic, const char *key, const char *property);

/* Such as sicp2mqtt_lobby_power: the entity id after its dot, in a form that Home Assistant leaves as it is. Where that
 * form loses something, as with wall-left and wall_left, a hash after the key keeps the two apart. */
char *discovery_object_id(const char *base_topic, const char *key, const char *property);
