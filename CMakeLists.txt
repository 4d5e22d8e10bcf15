cmake_minimum_required(VERSION 3.16)
project(
  sicp2mqtt
  VERSION 0.1.0
  DESCRIPTION "Gateway between SICP displays and MQTT"
  LANGUAGES C)

option(SICP_STRICT "Treat strict warnings as errors" OFF)
option(SICP_TESTS "Build the unit tests, which need cmocka" OFF)
option(SICP_BENCH "Offer the targets of scripts/bench" OFF)
set(SICP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
if(NOT CMAKE_BUILD_TYPE AND NOT SICP_SANITIZE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/flags.cmake)
include(cmake/folder_library.cmake)
add_compile_definitions(SICP2MQTT_VERSION="${PROJECT_VERSION}")

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(cjson REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(serialport REQUIRED IMPORTED_TARGET libserialport)
pkg_check_modules(telnet REQUIRED IMPORTED_TARGET libtelnet)
pkg_check_modules(microhttpd REQUIRED IMPORTED_TARGET libmicrohttpd)
find_library(PAHO_LIBRARY paho-mqtt3as)
find_path(PAHO_INCLUDE_DIR MQTTAsync.h)
if(NOT PAHO_LIBRARY OR NOT PAHO_INCLUDE_DIR)
  message(FATAL_ERROR "Eclipse Paho MQTT C with TLS was not found. On Debian: apt install libpaho-mqtt-dev")
endif()

add_subdirectory(support)
add_subdirectory(protocol)
add_subdirectory(discovery)
add_subdirectory(simulator)
add_subdirectory(gateway)
add_subdirectory(packaging)

if(SICP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SICP_BENCH OR SICP_TESTS)
  add_subdirectory(tests/bench)
endif()
