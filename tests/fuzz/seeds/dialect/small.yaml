name: small
extends: generic
match: {AD: ["not FD *", refused], volume: in range}
commands:
  a:
    get: 50 01
    set: 51
    fields:
      - {property: x, range: [-8, 8], first: F8, keep: 7F}
      - {property: w, type: wall_size, largest: [3, 3]}
      - {property: y, options: {a: {set: 01, report: 03}, 1 .. 3: 04 .. 06}, optional: true}
