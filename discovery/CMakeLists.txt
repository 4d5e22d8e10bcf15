add_room(discovery)
target_link_libraries(discovery PUBLIC protocol PkgConfig::cjson)
