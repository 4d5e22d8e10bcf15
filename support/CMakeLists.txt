add_room(support)
target_link_libraries(support PRIVATE PkgConfig::yaml)
