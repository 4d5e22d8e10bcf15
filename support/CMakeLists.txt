add_folder_library()
target_link_libraries(support PRIVATE PkgConfig::yaml)
