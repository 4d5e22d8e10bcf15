blueprint:
  name: Display opening hours
  description: Turns displays on when you open, on a source of your choice, and off when you close.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    power:
      name: Power switches
      description: Of displays or groups.
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: switch}}
    days:
      name: Opening days
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          mode: list
          options:
            - {value: mon, label: Monday}
            - {value: tue, label: Tuesday}
            - {value: wed, label: Wednesday}
            - {value: thu, label: Thursday}
            - {value: fri, label: Friday}
            - {value: sat, label: Saturday}
            - {value: sun, label: Sunday}
    opens:
      name: Opening time
      default: "08:00:00"
      selector:
        time:
    closes:
      name: Closing time
      description: Holds on every day, so it may be after midnight, and it catches a display that was left on.
      default: "18:00:00"
      selector:
        time:
    selects:
      name: Source lists
      description: Of the displays that should open on one source. The others keep their last one.
      default: []
      selector:
        entity: {multiple: true, filter: {integration: mqtt, domain: select}}
    source:
      name: Source
      description: Such as HDMI 1, spelled as in those lists.
      default: ""
      selector:
        text:

mode: queued

triggers:
  - {trigger: time, at: !input opens, id: open}
  - {trigger: time, at: !input closes, id: close}

variables:
  selects: !input selects
  source: !input source

actions:
  - choose:
      - conditions:
          - {condition: trigger, id: close}
        sequence:
          - action: switch.turn_off
            target: {entity_id: !input power}
      - conditions:
          - {condition: time, weekday: !input days}
        sequence:
          - action: switch.turn_on
            target: {entity_id: !input power}
          # No delay is needed: the gateway holds the source until each display is ready for it.
          - condition: template
            value_template: "{{ selects | count > 0 and source != '' }}"
          - action: select.select_option
            target: {entity_id: !input selects}
            data: {option: !input source}
