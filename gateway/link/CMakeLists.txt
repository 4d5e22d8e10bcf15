add_folder_library()
target_link_libraries(link PUBLIC base protocol PRIVATE PkgConfig::serialport PkgConfig::telnet)
