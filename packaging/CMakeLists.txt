# What is installed beside the program, and the Debian package.

set(CPACK_PACKAGE_CONTACT "The sicp2mqtt authors <nobody@sicp2mqtt.invalid>" CACHE STRING "The package's maintainer")
set(here ${CMAKE_CURRENT_BINARY_DIR})

# Debian wants these compressed as far as possible, and without a time stamp.
function(fill_and_compress template)
  get_filename_component(name ${template} NAME)
  configure_file(${template} ${name} @ONLY)
  add_custom_command(OUTPUT ${name}.gz DEPENDS ${here}/${name} COMMAND gzip -9nkf ${name})
endfunction()
fill_and_compress(sicp2mqtt.1)
fill_and_compress(debian/changelog)
add_custom_target(documents ALL DEPENDS sicp2mqtt.1.gz changelog.gz)

install(FILES ${here}/sicp2mqtt.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT help)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sicp2mqtt
        COMPONENT help)
install(DIRECTORY ../docs ../examples DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT help)

set(package_only COMPONENT debian EXCLUDE_FROM_ALL)
install(FILES sicp2mqtt.service DESTINATION lib/systemd/system ${package_only})
install(FILES sicp2mqtt.yaml DESTINATION /etc/sicp2mqtt RENAME config.yaml ${package_only})
install(FILES ${here}/changelog.gz DESTINATION ${CMAKE_INSTALL_DOCDIR} ${package_only})
install(FILES ../LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright ${package_only})

set(CPACK_GENERATOR DEB)
foreach(component program help debian)
  list(APPEND CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} ${PROJECT_NAME} ${component} /)
endforeach()
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                                WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "gateway between SICP displays and MQTT")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Controls signage displays that speak SICP, on RS-232 or LAN, through MQTT,\n\
and announces them to Home Assistant. It also finds, reads, sets and\n\
simulates displays from the command line, and has a web console.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The program loads Paho and libmicrohttpd only when it needs them, so dpkg-shlibdeps does not find them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "adduser, ca-certificates, init-system-helpers (>= 1.52), libmicrohttpd12t64 | libmicrohttpd12, libpaho-mqtt1.3")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS mosquitto)
foreach(file conffiles postinst prerm postrm)
  list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/${file})
endforeach()
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
