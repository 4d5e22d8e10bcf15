add_room(gateway)
target_include_directories(gateway SYSTEM PRIVATE ${PAHO_INCLUDE_DIR})
target_link_libraries(
  gateway
  PUBLIC protocol discovery simulator Threads::Threads
  PRIVATE PkgConfig::serialport ${PAHO_LIBRARY})

add_executable(sicp2mqtt cli/main.c)
target_link_libraries(sicp2mqtt PRIVATE gateway)
set_target_properties(sicp2mqtt PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS sicp2mqtt RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR} COMPONENT program)
