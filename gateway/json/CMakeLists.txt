add_folder_library()
target_link_libraries(json PUBLIC fleet PkgConfig::cjson)
