add_folder_library()
target_link_libraries(base PUBLIC support Threads::Threads PRIVATE ${CMAKE_DL_LIBS})
