blueprint:
  name: Display failure alert
  description: Tells you when a command to a display fails, and when a display or a gateway stays offline.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    failures:
      name: Failed commands
      description: Choose the Failed command entity of each display and group to watch.
      default: []
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: event}}
    displays:
      name: Offline displays
      description: Choose the Offline reason entity of each display to watch.
      default: []
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: sensor}}
    gateways:
      name: Offline gateways
      description: Choose the Connection entity of the display gateway. While it is offline, nothing else is reported.
      default: []
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: binary_sensor, device_class: connectivity}}
    duration:
      name: Offline for at least
      default: {minutes: 5}
      selector:
        duration:
    also:
      name: More actions
      description: Such as a message to your phone. They can use the variables `title` and `message`.
      default: []
      selector:
        action:

mode: parallel
max: 2000

triggers:
  # An event entity that becomes available again shows its last event, which is no new one.
  - trigger: state
    id: failure
    entity_id: !input failures
    not_from: unavailable
    not_to: [unavailable, unknown]
  # A reason that gives way to another is still the same outage.
  - trigger: state
    id: display
    entity_id: !input displays
    from: [Online, unavailable, unknown]
    not_to: [Online, unavailable, unknown]
  - {trigger: state, id: gateway, entity_id: !input gateways, to: "off"}
  - {trigger: state, id: back, entity_id: !input displays, to: Online}
  - {trigger: state, id: back, entity_id: !input gateways, to: "on"}

conditions:
  - "{{ trigger.id != 'failure' or trigger.from_state is not none }}"

actions:
  - variables:
      source: "{{ trigger.entity_id }}"
  - if: "{{ trigger.id == 'back' }}"
    then:
      - action: persistent_notification.dismiss
        data: {notification_id: "display_{{ source }}"}
      - stop: It is online again.
  - if: "{{ trigger.id != 'failure' }}"
    then:
      - wait_template: "{{ states(source) in ['Online', 'on', 'unavailable', 'unknown'] }}"
        timeout: !input duration
      - if: "{{ wait.completed }}"
        then:
          - stop: It did not stay offline.
  - variables:
      title: >-
        {% set name = device_attr(source, 'name_by_user') or device_attr(source, 'name') %}
        {{ 'A command to %s failed' % name if trigger.id == 'failure' else name ~ ' is offline' }}
      message: >-
        {% if trigger.id == 'failure' %}
          {% set failure = trigger.to_state.attributes %}
          {{ failure.property or 'The command' }} ({{ failure.event_type }}): {{ failure.message }}
        {% elif trigger.id == 'display' %}
          {{ states(source) }}
        {% else %}
          The gateway has stopped, or cannot reach the MQTT broker.
        {% endif %}
  # A notification is Markdown, which is not read inside HTML.
  - action: persistent_notification.create
    data:
      notification_id: "display_{{ source }}"
      title: "{{ title }}"
      message: "<p>{{ message | e }}</p>"
  - choose: []
    default: !input also
