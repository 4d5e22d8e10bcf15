add_executable(without_console EXCLUDE_FROM_ALL no_console.c ${PROJECT_SOURCE_DIR}/gateway/cli/main.c)
target_link_libraries(without_console PRIVATE cli web)
set_target_properties(without_console PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
