# Current Philips video-wall panels with a zero bezel count walls of up to 15 by 10, where the others count 5 by 5.
# No get tells the two apart, so name this dialect in the display's settings, or add a rule for your model:
#
#   match: {model: "55BDL1005X*"}
name: philips-zero-bezel
extends: philips
maker: Philips
description: Current Philips video-wall panels with a zero bezel

commands:
  tiling:
    get: 23
    set: 22
    fields:
      - {property: tiling, off: 00, on: 01}
      - {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 150], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [15, 10], keep: 00, example: 1}
