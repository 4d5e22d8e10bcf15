file(GLOB dialect_files CONFIGURE_DEPENDS dialects/*.yaml)
add_custom_command(
  OUTPUT built_in.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/dialects -DOUTPUT=built_in.c -P
          ${PROJECT_SOURCE_DIR}/cmake/embed_dialects.cmake
  DEPENDS ${dialect_files} ${PROJECT_SOURCE_DIR}/cmake/embed_dialects.cmake)

add_folder_library()
target_sources(protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.c)
target_link_libraries(protocol PUBLIC support)
