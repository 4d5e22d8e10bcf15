#include "protocol/values/calendar.h"

#include <string.h>

enum {
    NO_HOUR = 24,
    NO_MINUTE = 60,
    USUAL_CENTURY = 20, /* where the bytes have none */
};

/* Takes `before` and a number of so many digits from the front of `*text`. Returns -1 if they are not there. */
static int take_number(const char **text, const char *before, size_t fewest, size_t most)
{
    if (strncmp(*text, before, strlen(before)) != 0)
        return -1;
    const char *digits = *text + strlen(before);
    size_t count = strspn(digits, "0123456789");
    if (count < fewest || count > most)
        return -1;
    int number = 0;
    for (size_t i = 0; i < count; i++)
        number = number * 10 + (digits[i] - '0');
    *text = digits + count;
    return number;
}

bool sicp_time_parse(const char *text, bool any_seconds, int *minutes)
{
    int hour = take_number(&text, "", 1, 2);
    int minute = take_number(&text, ":", 2, 2);
    int second = *text ? take_number(&text, ":", 2, 2) : 0;
    *minutes = hour * 60 + minute;
    return !*text && hour >= 0 && hour < NO_HOUR && minute >= 0 && minute < NO_MINUTE && second >= 0 &&
           second < (any_seconds ? 60 : 1);
}

sicp_value sicp_time_get(const uint8_t *bytes)
{
    if (bytes[0] > NO_HOUR || bytes[1] > NO_MINUTE)
        return (sicp_value){0};
    if (bytes[0] == NO_HOUR || bytes[1] == NO_MINUTE)
        return (sicp_value){.cleared = true};
    return (sicp_value){.known = true, .number = bytes[0] * 60 + bytes[1]};
}

void sicp_time_put(const sicp_value *value, uint8_t *bytes)
{
    bytes[0] = (uint8_t)(value->cleared ? NO_HOUR : value->number / 60);
    bytes[1] = (uint8_t)(value->cleared ? NO_MINUTE : value->number % 60);
}

static bool is_date(int year, int month, int day)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= lengths[month - 1] + (month == 2 && leap);
}

bool sicp_date_parse(const sicp_field *field, const char *text, int *date)
{
    int year = take_number(&text, "", 4, 4);
    int month = take_number(&text, "-", 1, 2);
    int day = take_number(&text, "-", 1, 2);
    *date = year * 10000 + month * 100 + day;
    return !*text && is_date(year, month, day) && (field->set_size == SICP_DATE_PARTS || year / 100 == USUAL_CENTURY);
}

sicp_value sicp_date_get(const sicp_field *field, const uint8_t *bytes)
{
    int parts[SICP_DATE_PARTS] = {[SICP_DATE_CENTURY] = USUAL_CENTURY};
    for (size_t i = 0; i < field->report_size; i++) {
        if (bytes[i] > 99)
            return (sicp_value){0};
        parts[field->date_parts[i]] = bytes[i];
    }
    int year = parts[SICP_DATE_CENTURY] * 100 + parts[SICP_DATE_YEAR];
    return (sicp_value){.known = is_date(year, parts[SICP_DATE_MONTH], parts[SICP_DATE_DAY]),
                        .number = year * 10000 + parts[SICP_DATE_MONTH] * 100 + parts[SICP_DATE_DAY]};
}

void sicp_date_put(const sicp_field *field, int date, uint8_t *bytes)
{
    static const int places[] = {
        [SICP_DATE_DAY] = 1, [SICP_DATE_MONTH] = 100, [SICP_DATE_YEAR] = 10000, [SICP_DATE_CENTURY] = 1000000};
    for (size_t i = 0; i < field->report_size; i++)
        bytes[i] = (uint8_t)(date / places[field->date_parts[i]] % 100);
}
