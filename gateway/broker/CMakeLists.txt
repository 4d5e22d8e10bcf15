add_folder_library(WITH_PAHO)
target_include_directories(broker SYSTEM PRIVATE ${PAHO_INCLUDE_DIR})
target_link_libraries(broker PUBLIC config PRIVATE ${PAHO_LIBRARY})
