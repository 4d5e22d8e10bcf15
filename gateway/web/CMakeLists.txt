file(GLOB_RECURSE page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
list(APPEND page_files ${CMAKE_CURRENT_SOURCE_DIR}/openapi.yaml)
add_custom_command(
  OUTPUT built_in.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} "-DFILES=${page_files}"
          -DHEADER=gateway/web/built_in.h -DTYPE=web_built_in -DOUTPUT=built_in.c -P
          ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  DEPENDS ${page_files} ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  VERBATIM)

add_folder_library(WITH_HTTP)
target_sources(web PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.c)
# Only libmicrohttpd's header is used here: http/library.h loads the library when the console is on.
target_include_directories(web SYSTEM PRIVATE ${microhttpd_INCLUDE_DIRS})
target_link_libraries(web PUBLIC json PRIVATE discovery report scan)
