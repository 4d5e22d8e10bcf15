pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

# tests/unit/LIBRARY/test_*.c is a program that links that library alone; the folder's other files are its helpers.
file(GLOB programs CONFIGURE_DEPENDS unit/*/test_*.c)
foreach(program ${programs})
  get_filename_component(folder ${program} DIRECTORY)
  get_filename_component(library ${folder} NAME)
  get_filename_component(name ${program} NAME_WE)
  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
  add_executable(${library}_${name} ${program} ${helpers})
  target_link_libraries(${library}_${name} PRIVATE ${library} PkgConfig::cmocka)
  target_compile_definitions(${library}_${name} PRIVATE TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
  add_test(NAME ${library}_${name} COMMAND ${library}_${name})
endforeach()
# The model needs displays to speak to.
target_link_libraries(fleet_test_fleet PRIVATE simulator)

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
add_test(NAME structure COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/structure/test_structure.py
         WORKING_DIRECTORY ${PROJECT_BINARY_DIR})

option(SICP_FUZZ "Build the libFuzzer targets; see scripts/fuzz" OFF)
if(SICP_FUZZ)
  add_subdirectory(fuzz)
endif()
