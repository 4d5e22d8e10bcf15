# The former name, until every folder has the new one.
include(${CMAKE_CURRENT_LIST_DIR}/folder_library.cmake)
macro(add_room name)
  add_folder_library()
endmacro()
