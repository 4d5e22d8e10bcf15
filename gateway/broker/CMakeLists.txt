add_folder_library(WITH_PAHO)
# Only Paho's header is used here: paho_library.h loads the library.
target_include_directories(broker SYSTEM PRIVATE ${PAHO_INCLUDE_DIR})
target_link_libraries(broker PUBLIC config)
