# AG Neovo's command list for the TBX-2201 is at hand only as machine-made summaries, in vesalaasanen/ai4av. This file
# holds the commands that the QX series confirms. examples/dialects/tbx-2201.yaml has more, from the summaries alone.
name: ag-neovo-tbx
extends: ag-neovo-qx
maker: AG Neovo
description: AG Neovo TBX-2201
basis: Machine-made summaries of the vendor's manual, as far as the code for the QX series agrees

match: {model: "*TBX-22*"}

commands:
  model:
    get: A2 01
    fields: [{property: model, type: text, example: AGN TBX-2201}]

  # Its command list has no choice of input:
  source:
