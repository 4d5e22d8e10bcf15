# From NRossmann/companion-module-ag-neovo, which follows AG Neovo's command list for the QX series.
# C0 sets the brightness here, where other families get their language with it.
name: ag-neovo-qx
maker: AG Neovo
description: AG Neovo QX series
basis: Another project's code

# No capture shows the shape of its answers, so only the label tells.
match: {model: ["*QX-[0-9][0-9]*", "*QX[0-9][0-9]*"]}

commands:
  power:
    get: 19
    set: 18
    fields: [{property: power, off: 01, on: 02, example: ON}]
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - {property: source, options: {HDMI 1: 22, DisplayPort: 23, DVI-D: 21, VGA: 20}}
      - {set: 00 00 00}
  volume:
    get: 45
    set: 44
    fields: [{property: volume, range: [0, 100], example: 20}]
  brightness:
    get: C1
    set: C0
    fields: [{property: brightness, range: [0, 100], example: 80}]
  model:
    get: A2 01
    fields: [{property: model, type: text, example: QX-43}]
  firmware:
    get: A2 00
    fields: [{property: firmware, type: text, example: V1.0}]
  operating_hours:
    get: 0F 02
    fields: [{property: operating_hours, range: [0, 65535], size: 2, example: 10}]
