# From Philips' application note for SICP 1.87. By its revision history, the editions from 1.7 on lack some of these
# commands, and those before 1.86 the group byte and the end of the video block. SICP 1.88 changed the source codes and
# the locks, and is the dialect philips.
#
# Left out: 56 (factory reset) and 5C (set the group id).
name: philips-1-87
extends: philips-1-6
maker: Philips
description: Philips signage displays with SICP 1.7 to 1.87, whose source report starts with FD
basis: The SICP 1.87 specification and its revision history
framing: [sized, sized-no-group]

match:
  - sicp_version: ["1.7*", "V1.7*", "1.8[0-7]*", "V1.8[0-7]*", "1.8", "V1.8"]
    AD: [FD 01 *, FD 02 *, FD 06 *, FD 08 *, FD 09 *, FD 0A *, FD 0B *, FD 0C *, FD 0D *, FD 0E *, FD 0F *, FD 10 *,
         FD 11 *]
  - AD: [FD 06, FD 08, FD 09, FD 0A, FD 0B, FD 0C, FD 0D, FD 0E, FD 0F, FD 10, FD 11]
    45: "??"
    33: ["?? ?? ?? ?? ?? *", refused]
  # Video or S-Video: philips-1-6 has these codes too, but five video bytes and no A4.
  - {AD: [FD 01, FD 02], 45: "??", 33: "?? ?? ?? ?? ?? ?? *"}
  - {AD: [FD 01, FD 02], 45: "??", A4: "??"}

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
          DisplayPort 2: {set: 06 01, report: 11}
          DVI-D: {set: 09 01, report: 0B}
          Card DVI-D: {set: 07 00, report: 0C}
          VGA: {set: 05 00, report: 08}
          OPS: {set: 08 00, report: 0E}
          USB: {set: 08 01, report: 0F}
          USB 2: {set: 06 00, report: 10}
          Component: {set: 03 00, report: 06}
          Video: {set: 01 00, report: 01}
          S-Video: {set: 01 01, report: 02}
      - {set: 01 00} # show the source's label
  video:
    get: 33
    set: 32
    fields:
      - {property: brightness, range: [0, 100], example: 80}
      - {property: color, range: [0, 100], example: 55}
      - {property: contrast, range: [0, 100], example: 50}
      - {property: sharpness, range: [0, 100], example: 20}
      - {property: tint, range: [0, 100], example: 50}
      - {property: black_level, range: [0, 100], optional: true, example: 50}
      - {property: gamma, optional: true, options: {native: 01, S gamma: 02, "2.2": 03, "2.4": 04, D-image: 05}}
  sicp_version:
    get: A2 00
    fields: [{property: sicp_version, type: text, example: V1.87}]
  # What remote_lock and keypad_lock leave usable while they are locked.
  lock_scopes:
    get: 1B
    set: 1A
    fields:
      - property: remote_lock_scope
        label: Remote lock covers
        options: &scopes {all: 01, all but volume: 02, all but power: 03}
      - {property: keypad_lock_scope, label: Keypad lock covers, options: *scopes}
  cold_start:
    get: A4
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
  auto_signal:
    get: AF
    set: AE
    fields:
      - property: auto_signal
        options: {off: 00, all: 01, all but USB: 02, PC only: 03, video only: 04, failover: 05}
  color_temperature:
    get: 35
    set: 34
    fields:
      - property: color_temperature
        options:
          {native: 01, 3000K: 0D, 4000K: 0A, 5000K: 09, 6500K: 06, 7500K: 05, 9300K: 04, 10000K: 03, user 1: 00,
           user 2: 12}
  color_temperature_kelvin:
    get: 12
    set: 11
    fields: [{property: color_temperature_kelvin, range: [2000, 10000], step: 100, unit: K, example: 6500}]
  color_gains:
    get: 37
    set: 36
    fields:
      - {property: red_gain, range: [0, 255], example: 128}
      - {property: green_gain, range: [0, 255], example: 128}
      - {property: blue_gain, range: [0, 255], example: 128}
      - {property: red_offset, range: [0, 255], example: 128}
      - {property: green_offset, range: [0, 255], example: 128}
      - {property: blue_offset, range: [0, 255], example: 128}
  picture_format:
    get: 3B
    set: 3A
    fields:
      - property: picture_format
        mask: 0F
        options: {full: 03, "4:3": 00, "21:9": 04, real: 02, dynamic: 05, custom: 01}
  smart_power:
    get: DE
    set: DD
    fields: [{property: smart_power, options: {off: 00, low: 01, medium: 02, high: 03}}]
  power_save:
    get: D3
    set: D2
    fields:
      - property: power_save
        options: {"RGB off, video off": 00, "RGB off, video on": 01, "RGB on, video off": 02, "RGB on, video on": 03}
  apm:
    get: D1
    set: D0
    fields: [{property: apm, options: {off: 00, on: 01}}]
  power_on_logo:
    get: 3F
    set: 3E
    fields: [{property: power_on_logo, options: {off: 00, on: 01}, example: on}]
  info_osd:
    get: 2D
    set: 2C
    fields: [{property: info_osd, range: [0, 60], unit: s, example: 10}]
  # A schedule names its source by the code of the source report.
  schedule:
    get: 5B
    set: 5A
    pages: 7
    fields:
      - property: schedule
        type: schedule
        size: 7
        options:
          {HDMI 1: 0A, HDMI 2: 09, DisplayPort: 0D, DisplayPort 2: 11, DVI-D: 0B, Card DVI-D: 0C, VGA: 08, OPS: 0E,
           USB: 0F, USB 2: 10, Component: 06, Video: 01, S-Video: 02}
