add_folder_library()
target_link_libraries(cli PUBLIC config PRIVATE broker discovery json mqtt report scan simulator web worker)
