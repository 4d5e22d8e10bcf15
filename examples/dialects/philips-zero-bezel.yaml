# Counts video walls of up to 15 by 10, whatever version and model a display tells. Before SICP 2.10, `philips` does
# that only for the X series, since no get says whether a panel has a zero bezel. Name this dialect in the display's
# settings, or add a rule for your model:
#
#   match: {model: "BDL5590VL*"}
#
# For displays that count 5 by 5 and do not tell their version, write [1, 25] and [5, 5] below.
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
