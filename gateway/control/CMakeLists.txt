add_folder_library()
target_link_libraries(control PUBLIC config)
