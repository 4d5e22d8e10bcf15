add_folder_library()
target_link_libraries(config PUBLIC link PkgConfig::cjson)
