add_folder_library()
target_link_libraries(fleet PUBLIC control PRIVATE worker)
