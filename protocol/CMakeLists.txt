file(GLOB dialect_files CONFIGURE_DEPENDS dialects/*.yaml)
add_custom_command(
  OUTPUT built_in.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/dialects "-DFILES=${dialect_files}" -DSUFFIX=.yaml
          -DHEADER=protocol/dialect/built_in.h -DTYPE=sicp_built_in -DOUTPUT=built_in.c -P
          ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  DEPENDS ${dialect_files} ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  VERBATIM)

add_folder_library()
target_sources(protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.c)
target_link_libraries(protocol PUBLIC support)
