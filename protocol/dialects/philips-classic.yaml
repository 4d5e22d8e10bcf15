name: philips-classic
extends: planar-classic
maker: Philips
description: Earlier Philips signage displays, whose requests start with A6
basis: The vendor's manual
broadcast: true

# Any of four gets that planar-classic lacks will do, since a display may refuse a documented one.
match:
  - <<: &shape
      AD: [FD 06, FD 08, FD 09, FD 0A, FD 0B, FD 0C, FD 0D, FD 0E, FD 0F]
      45: "??"
      33: ["?? ?? ?? ?? ??", refused]
    35: "??"
  - {<<: *shape, A4: "??"}
  - {<<: *shape, 2F: "??"}
  - {<<: *shape, 23: "?? ?? ?? ??"}
  # Video, S-Video or an unknown source: philips-monitor has these codes too, but refuses 2F and 23.
  - <<: &shared_code
      <<: *shape
      AD: [FD 01, FD 02, FD FF]
      volume: in range
      sharpness: [in range, refused]
    2F: "??"
  - {<<: *shared_code, 23: "?? ?? ?? ??"}

commands:
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - {report: FD}
      - property: source
        options:
          HDMI 1: {set: 09 00, report: 0A}
          HDMI 2: {set: 05 01, report: 09}
          DisplayPort: {set: 07 01, report: 0D}
          DVI-D: {set: 09 01, report: 0B}
          Card DVI-D: {set: 07 00, report: 0C} # the manual lists no report; this is the one of SICP 1.87
          VGA: {set: 05 00, report: 08}
          OPS: {set: 08 00, report: 0E}
          USB: {set: 08 01, report: 0F}
          Component: {set: 03 00, report: 06}
          Video: {set: 01 00, report: 01}
          S-Video: {set: 01 01, report: 02}
      - {set: 01 00} # show the source's label
  temperature:
    get: 2F
    fields: [{property: temperature, range: [0, 100], example: 28}]
  model:
    get: A2 01
    fields: [{property: model, type: text, example: BDL4620QL}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: HA1A0917123456}]
  cold_start:
    get: A4
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
  # The manual calls 03 "Wide Screen". The display acknowledges a format that it cannot show, and ignores it.
  picture_format:
    get: 3B
    set: 3A
    fields:
      - property: picture_format
        mask: 0F
        options: {full: 03, "4:3": 00, unscaled: 02, "movie expand 16:9": 04, auto: 05, custom: 01}
  # The menu calls these warm, normal and cool.
  color_temperature:
    get: 35
    set: 34
    fields: [{property: color_temperature, options: {6500K: 06, 9300K: 04, 10000K: 03, custom: 00}, example: 9300K}]
  color_gains:
    get: 37
    set: 36
    fields:
      - {property: red_gain, range: [0, 255], example: 128}
      - {property: green_gain, range: [0, 255], example: 128}
      - {property: blue_gain, range: [0, 255], example: 128}
  signal:
    get: 0F 01
    fields: [{property: signal, off: 00 01, on: 00 02, example: ON}]
  tiling:
    get: 23
    set: 22
    fields:
      - {property: tiling, off: 00, on: 01}
      - {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 100], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [10, 10], keep: 00, example: 1}

  # Not in this manual:
  remote_key:
