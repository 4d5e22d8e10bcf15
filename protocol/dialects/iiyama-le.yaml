# The inputs are from JLDFACE/Symcon-Iiyama, which was written for an LE9864UHS-B1AG. It also uses the power, volume,
# hours and A2 labels of iiyama's LH series, whose other commands are inherited on trust.
name: iiyama-le
extends: iiyama
maker: iiyama
description: iiyama ProLite LE9864UHS
basis: Another project's code for power, inputs, volume and hours; the rest is assumed from the LH series

# That project takes the model from A2 01, and iiyama's manual from A1 00.
match:
  - {model: &label "*LE[0-9][0-9]64*", AD: [not FD *, refused]}
  - {platform: *label, AD: [not FD *, refused]}

commands:
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - property: source
        options: &sources
          {HDMI 1: 0D, HDMI 2: 06, USB-C: 0A, Browser: 10, CMS: 11, File Manager: 13, Media Player: 16, PDF Player: 17,
           Custom: 18}
      - {set: 00 00 00, report: 00 01 00}
  # That project sends one byte and the manual two, so the display gets as many as it reports.
  volume:
    get: 45
    set: 44
    fields:
      - {property: volume, range: [0, 100], example: 20}
      - {property: audio_out_volume, range: [0, 100], optional: true, example: 20}
  model:
    get: A1 00
    fields: [{property: model, type: text, example: LE9864UHS-B1AG}]
  schedule:
    get: 5B
    set: 5A
    pages: 7
    fields: [{property: schedule, type: schedule, options: *sources, need_tag: [Media Player, PDF Player, Browser]}]

  # It has no VGA input:
  auto_adjust:
