# Each folder is a library. Its own CMakeLists.txt says what it links, and so what it may include. `gateway` stands for
# them all, for tests that span several.
add_library(gateway INTERFACE)
target_link_libraries(gateway INTERFACE discovery simulator)
file(GLOB folder_lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder_list ${folder_lists})
  get_filename_component(folder ${folder_list} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  add_subdirectory(${name})
  target_link_libraries(gateway INTERFACE ${name})
endforeach()

add_executable(sicp2mqtt cli/main.c)
target_link_libraries(sicp2mqtt PRIVATE cli)
set_target_properties(sicp2mqtt PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS sicp2mqtt RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR} COMPONENT program)
