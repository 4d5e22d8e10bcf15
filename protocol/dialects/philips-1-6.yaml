# From Philips' application note for SICP 1.6. Its inputs and video bytes are those of the monitors, in the framing
# without a group byte. Signage of that age that reports other source codes has the inputs of philips-1-87.
#
# Where the note contradicts itself, this file follows its examples and SICP 1.87: 03 is the full picture format, bit 1
# of the lock report is the keypad, and smart power has one byte. Monitor ids end at 63.
name: philips-1-6
extends: philips-monitor
maker: Philips
description: Philips displays with SICP 1.6, whose frames have no group byte
basis: The SICP 1.6 specification
framing: sized-no-group
broadcast: true

match:
  - {sicp_version: ["1.6*", "V1.6*"], AD: [FD 00 *, FD 01 *, FD 02 *, FD 03 *, FD 04 *, FD 05 *]}
  - {AD: [FD 00, FD 03, FD 04, FD 05], 45: "??", 33: ["?? ?? ?? ?? ??", refused]}
  # philips-1-87 has the source codes 01 and 02 too. The get A4 came with SICP 1.7.
  - {AD: [FD 01, FD 02], 45: "??", 33: "?? ?? ?? ?? ??", A4: refused}

commands:
  temperature:
    get: 2F
    fields: [{property: temperature, range: [0, 100], example: 28}]
  firmware:
    get: A2 01
    fields: [{property: firmware, type: text, example: V1.03}]
  locks:
    get: 1D
    set: 1C
    fields:
      - {property: remote_lock, mask: 01, options: {unlocked: 01, locked: 00}}
      - {property: keypad_lock, mask: 02, same_byte: true, options: {unlocked: 02, locked: 00}}
  cold_start:
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
  # Only the note's summary names these opcodes. The values are those of the later editions.
  auto_signal:
    get: AF
    set: AE
    fields: [{property: auto_signal, off: 00, on: 01}]
  volume_limits:
    set: B8
    ordered: [volume_min, volume_at_power_on, volume_max]
    fields:
      - {property: volume_min, range: [0, 100], example: 0}
      - {property: volume_max, range: [0, 100], example: 100}
      - {property: volume_at_power_on, range: [0, 100], example: 20}
  tone:
    get: 43
    set: 42
    fields:
      - {property: treble, range: [0, 100], example: 50}
      - {property: bass, range: [0, 100], example: 50}
  smart_power:
    set: DD
    fields: [{property: smart_power, options: {off: 00, low: 01, medium: 02, high: 03}}]
  tiling:
    get: 23
    set: 22
    fields:
      - {property: tiling, off: 00, on: 01}
      - {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 25], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [5, 5], keep: 00, example: 1}

  # The note has no model label:
  model:
