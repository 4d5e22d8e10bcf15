# From iiyama's application note for the LHxx42 and LHxx52 series, which is nearly Hitachi's manual. Three clients agree
# with it on power and the sources: pyamasicp, AlanSRU/ioBroker.iiyama-prolite and Bitfocus Companion's iiyama module.
#
# Where the sources are in doubt:
#   DVI          Companion sends 09, which the note calls "Card DVI-D". Try that source if "DVI-D" fails.
#   Tone         The note's table ends at 10, but its revision history says that only for two Hitachi series.
#                The range here is Hitachi's 0 to 100; a display may refuse more than 10.
#   Remote keys  Only pyamasicp has them (DB), so they are left out.
#
# LHxx42UHS-B1 runs at 115200 baud.
name: iiyama
extends: hitachi-ds
maker: iiyama
description: iiyama ProLite LH series, and displays of the LE, TF and TH series that answer alike
basis: The vendor's manual for the LHxx42 and LHxx52, and three other projects' code

# No answer's shape is known to tell it from hitachi-ds, so only the label does.
match:
  - {model: "*LH[0-9][0-9]*", AD: ["?? 00 ?? ??", refused]}
  - {platform: "*LH[0-9][0-9]*", AD: ["?? 00 ?? ??", refused]}
  # No source covers the other series, so their answers must have the note's shapes too. LExx64 is iiyama-le.
  - <<: &shape {AD: "?? 00 01 00", 45: "?? ??", 33: ["?? ?? ?? ?? ?? ?? ??", refused]}
    model: &others ["*LE[0-9][0-9][0-57-9][0-9]*", "*LE[0-9][0-9]6[0-35-9]*", "*T[FH][0-9][0-9][0-9][0-9]*"]
  - {<<: *shape, platform: *others}

commands:
  model:
    get: A1 00
    fields: [{property: model, type: text, example: LH5552UHS-B1}]
  platform:
    get: A2 01
    fields: [{property: platform, type: text, example: ProLite}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: 1197512300123}]

  # Not in this manual:
  volume_up:
  volume_down:
