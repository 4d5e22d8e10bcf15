# A display that no other dialect recognises, or that has not been awake yet. Only power is written: the other
# opcodes mean different things from one family to the next.
name: generic
description: Any other SICP display
basis: What the other dialects have in common
framing: [header, sized, sized-no-group]

commands:
  power:
    get: 19
    set: 18
    fields: [{property: power, off: 01, on: 02, example: ON}]
  volume:
    get: 45
    fields: [{property: volume, range: [0, 100]}]
  temperature:
    get: 2F
    fields: [{property: temperature, range: [0, 100], example: 35}]
  model:
    get: A1 00
    fields: [{property: model, type: text}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text}]
