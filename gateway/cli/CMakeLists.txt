add_folder_library()
target_link_libraries(cli PUBLIC config PRIVATE bridge broker discovery json mqtt scan simulator worker)
