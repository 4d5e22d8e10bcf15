# Two headers under their former paths, until cli/ has the new ones.
add_library(bridge INTERFACE)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/bridge/gateway)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/bridge/gateway/bridge SYMBOLIC)
target_include_directories(bridge INTERFACE ${PROJECT_BINARY_DIR}/include/bridge)
