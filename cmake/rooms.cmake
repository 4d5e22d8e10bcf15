# A room is a folder of C files built as one library. Its headers are included as "room/file.h" through a directory
# that holds a link to that room alone, so a target can include only the rooms that it links.
function(add_room name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(${name} STATIC ${sources})
  set(door ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${door})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${door}/${name} SYMBOLIC)
  target_include_directories(${name} PUBLIC ${door})
endfunction()
