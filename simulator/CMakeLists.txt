add_folder_library()
target_link_libraries(simulator PUBLIC protocol PRIVATE PkgConfig::telnet)
