# Each fuzz_NAME.c is a libFuzzer program. It links all of gateway/ if it includes one of its headers, and protocol/
# alone otherwise. scripts/fuzz builds and runs them, with seeds/NAME/ and NAME.dict where those exist.
if(NOT SICP_SANITIZE MATCHES "fuzzer-no-link")
  message(FATAL_ERROR "SICP_FUZZ needs Clang and -DSICP_SANITIZE=fuzzer-no-link,address,undefined")
endif()

file(GLOB programs CONFIGURE_DEPENDS fuzz_*.c)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  file(STRINGS ${program} uses_gateway REGEX "#include \"gateway/")
  add_executable(${name} ${program})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  if(uses_gateway)
    target_link_libraries(${name} PRIVATE gateway)
  else()
    target_link_libraries(${name} PRIVATE protocol)
  endif()
endforeach()
