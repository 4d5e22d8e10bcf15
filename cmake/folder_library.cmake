# Builds the C files of the present folder as one library, named after the folder. Its headers are included by their path
# from the root, such as "gateway/fleet/fleet.h", through a directory that holds a link to that folder alone. So a target
# can include only the folders that it links.
#
# The headers of Paho and libmicrohttpd are in the compiler's own search path. A library without the option WITH_PAHO or
# WITH_HTTP finds stand-ins first, which fail the build.
set(without_paho ${PROJECT_BINARY_DIR}/include/without-paho)
foreach(header MQTTAsync MQTTClient MQTTProperties MQTTReasonCodes)
  file(GENERATE OUTPUT ${without_paho}/${header}.h CONTENT "#error \"only gateway/broker/ may include Paho\"\n")
endforeach()
set(without_http ${PROJECT_BINARY_DIR}/include/without-http)
file(GENERATE OUTPUT ${without_http}/microhttpd.h CONTENT "#error \"only gateway/web/ may include libmicrohttpd\"\n")

function(add_folder_library)
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(${name} STATIC ${sources})

  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(include_root ${PROJECT_BINARY_DIR}/include/${name})
  get_filename_component(parent ${include_root}/${path} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${path} SYMBOLIC)
  target_include_directories(${name} PUBLIC ${include_root})
  if(NOT "WITH_PAHO" IN_LIST ARGN)
    target_include_directories(${name} PRIVATE ${without_paho})
  endif()
  if(NOT "WITH_HTTP" IN_LIST ARGN)
    target_include_directories(${name} PRIVATE ${without_http})
  endif()
endfunction()
