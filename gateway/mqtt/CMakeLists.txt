add_folder_library()
target_link_libraries(mqtt PUBLIC json broker discovery)
