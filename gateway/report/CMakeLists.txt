add_folder_library()
target_link_libraries(report PUBLIC link PRIVATE simulator)
