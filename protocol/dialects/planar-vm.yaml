# Two machine-made summaries of Planar's manual 020-1359, in vesalaasanen/ai4av, give the same bytes as the manual of
# the Simplicity 4K series. The manual's own pages on video and tiling confirm them. The tiling presets (24) are in the
# summaries alone, and are left out.
name: planar-vm
extends: planar-4k
maker: Planar
description: Planar VM video-wall panels, VM49 and VM55
basis: The vendor's manual for video and tiling; for the rest, machine-made summaries of it that agree with planar-4k's

match:
  - {model: "*VM[0-9][0-9][LM]X*", AD: ["?? 00 01 00", refused]}
  # pd-q has tiling too, but it also has a temperature, and no firmware label.
  - AD: "?? 00 01 00"
    45: "?? ??"
    33: ["?? ?? ?? ?? ?? ?? ??", refused]
    23: "?? ?? ?? ??"
    firmware: answered
    A2 00: refused
    2F: refused
    B7: refused

commands:
  model:
    get: A1 00
    fields: [{property: model, type: text, example: VM55LX-U2}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: PLVM2104000123}]
  remote_lock:
    get: 1D
    set: 1C
    fields:
      - property: remote_lock
        options: {unlocked: 01, locked: 02, all but power: 03, all but volume: 04, primary: 05, secondary: 06}
  keypad_lock:
    get: 1B
    set: 1A
    fields: [{property: keypad_lock, options: {unlocked: 01, locked: 02, all but power: 03, all but volume: 04}}]
  # The manual's example has 80 where planar-4k has its offsets.
  color_gains:
    get: 37
    set: 36
    fields:
      - {property: red_gain, range: [0, 255], example: 128}
      - {property: green_gain, range: [0, 255], example: 128}
      - {property: blue_gain, range: [0, 255], example: 128}
      - {set: 80 80 80}
  tiling:
    get: 23
    set: 22
    fields:
      - {property: tiling, off: 00, on: 01}
      - {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 225], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [15, 15], keep: 00, example: 1}

  # Not in this manual:
  volume_limits:
