add_folder_library()
target_link_libraries(worker PUBLIC control)
