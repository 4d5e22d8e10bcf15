add_folder_library()
target_link_libraries(scan PUBLIC config PRIVATE PkgConfig::serialport)
