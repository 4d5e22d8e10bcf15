add_room(simulator)
target_link_libraries(simulator PUBLIC protocol PRIVATE PkgConfig::telnet)
