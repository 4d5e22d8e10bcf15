# Hisense's two control guides are at hand only as machine-made summaries, in vesalaasanen/ai4av. What can be set here
# is in the summaries of both guides. The notes in rod-driscoll/q-sys-plugin-hisense-commercial-display confirm the
# sources and their report. The remote keys are left out, because the summaries disagree on them.
#
# RS-232 runs at 115200 baud. The display takes a power-on only while "Uart Wake On" is on in its menu.
name: hisense-e
maker: Hisense
description: Hisense E series
basis: Machine-made summaries of two of the vendor's guides, and another project's notes for the inputs
broadcast: true

# It has no model label. No other family reports its source in one byte and has seven or eight video bytes.
match:
  AD: [06, 0B, 0C, 0D, 14, 15, 16, 17, 18]
  45: "??"
  33: ["?? ?? ?? ?? ?? ?? ??", "?? ?? ?? ?? ?? ?? ?? ??"]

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
      - property: source
        options:
          {HDMI 1: 0D, HDMI 2: 06, OPS: 0B, USB: 0C, Media Player: 16, PDF Player: 17, CMS: 15, Custom: 18, Home: 14}
  volume:
    get: 45
    set: 44
    fields: [{property: volume, range: [0, 100], example: 20}]
  # Only one summary has the video block, with two lengths for its set, so it is only read. A picture mode leads it.
  video:
    get: 33
    fields:
      - {report: 03}
      - {property: brightness, range: [0, 100], example: 80}
      - {property: contrast, range: [0, 100], example: 50}
      - {report: 00 00 00 32}
  firmware:
    get: A2 02
    fields: [{property: firmware, type: text, example: V1.0}]
  cold_start:
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
