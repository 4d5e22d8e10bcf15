dialect: philips-monitor
values:
  model: BDM4065UC
