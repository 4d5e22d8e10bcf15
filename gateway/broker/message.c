#include "gateway/broker/message.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

message *message_new(char *topic, char *payload, bool retained)
{
    message *item = sicp_alloc(1, sizeof *item);
    item->topic = topic;
    item->payload = payload;
    item->retained = retained;
    return item;
}

void message_free(message *item)
{
    free(item->topic);
    free(item->payload);
    free(item->key);
    free(item->correlation);
    free(item);
}

void message_set_correlation(message *item, const char *bytes, size_t length)
{
    item->correlation = bytes ? memcpy(sicp_alloc(length + 1, 1), bytes, length) : NULL;
    item->correlation_length = length;
}

void message_list_add(message_list *list, message *item)
{
    item->next = NULL;
    message_list_move(list, &(message_list){item, item, 1});
}

message *message_list_take(message_list *list)
{
    message *item = list->first;
    if (!item)
        return NULL;
    list->first = item->next;
    if (--list->count == 0)
        list->last = NULL;
    return item;
}

message *message_list_find(const message_list *list, const char *topic)
{
    message *item = list->first;
    while (item && strcmp(item->topic, topic) != 0)
        item = item->next;
    return item;
}

void message_list_move(message_list *to, message_list *from)
{
    if (!from->first)
        return;
    *(to->last ? &to->last->next : &to->first) = from->first;
    to->last = from->last;
    to->count += from->count;
    *from = (message_list){0};
}

void message_list_clear(message_list *list)
{
    for (message *item = NULL; (item = message_list_take(list));)
        message_free(item);
}
