add_folder_library()
target_link_libraries(discovery PUBLIC protocol PkgConfig::cjson)
