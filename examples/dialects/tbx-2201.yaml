# Part of AG Neovo's TBX-2201 command list, as summarised in the ai4av public specs. Not tried on a display.
name: tbx-2201
extends: generic
maker: AG Neovo
framing: header
match: {model: "*TBX-2201*"}

commands:
  model:
    get: A2 01
    fields: [{property: model, type: text, example: TBX-2201}]
  volume:
    get: 45
    set: 44
    fields: [{property: volume, range: [0, 100], example: 20}]
  mute:
    get: E1
    set: E0
    fields: [{property: mute, off: 00, on: 01}]
  brightness:
    get: C1
    set: C0
    fields: [{property: brightness, range: [0, 100], example: 80}]
  color_temperature:
    get: 35
    set: 34
    fields: [{property: color_temperature, options: {neutral: 24, warm: 20, cool: 21, user: 23}}]
  color_gains:
    get: 67
    set: 66
    fields:
      - {property: red_gain, range: [0, 255], example: 255}
      - {property: green_gain, range: [0, 255], example: 255}
      - {property: blue_gain, range: [0, 255], example: 255}

  # generic has these, and this display does not:
  temperature:
  serial_number:
