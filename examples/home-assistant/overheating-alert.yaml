blueprint:
  name: Display overheating alert
  description: Tells you when a display stays too hot, and can turn it off.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    sensors:
      name: Temperature sensors
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: sensor, device_class: temperature}}
    limit:
      name: Limit
      description: In the unit that the sensors show. They measure inside the display, which is warmer than the room.
      default: 60
      selector:
        number: {min: 20, max: 220, mode: box}
    duration:
      name: For at least
      default: {minutes: 2}
      selector:
        duration:
    power:
      name: Power switches
      description: A display that is too hot is turned off if its switch is listed here.
      default: []
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: switch}}
    also:
      name: More actions
      description: Such as a message to your phone. They can use the variable `message`.
      default: []
      selector:
        action:

mode: parallel
max: 1000

triggers:
  - trigger: numeric_state
    entity_id: !input sensors
    above: !input limit
    for: !input duration

variables:
  power: !input power

actions:
  - variables:
      message: "{{ trigger.to_state.name }} is {{ states(trigger.entity_id, with_unit=true) }}."
      to_turn_off: "{{ power | select('in', device_entities(device_id(trigger.entity_id))) | list }}"
  - action: persistent_notification.create
    data:
      notification_id: "overheating_{{ trigger.entity_id }}"
      title: A display is too hot
      message: "{{ message }}"
  - if: "{{ to_turn_off | count > 0 }}"
    then:
      - action: switch.turn_off
        target: {entity_id: "{{ to_turn_off }}"}
  - choose: []
    default: !input also
