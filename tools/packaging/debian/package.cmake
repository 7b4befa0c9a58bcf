# `cpack` in the build directory makes the .deb.

# These have fixed paths, so `cmake --install` leaves them out.
install(FILES service/router.conf service/node.conf
        DESTINATION /etc/ufstore COMPONENT debian EXCLUDE_FROM_ALL)
install(FILES service/uf-router.service service/uf-storenode.service
        DESTINATION /lib/systemd/system COMPONENT debian EXCLUDE_FROM_ALL)
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} ${PROJECT_NAME} ALL /
                                 ${PROJECT_BINARY_DIR} ${PROJECT_NAME} debian /)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The ufstore authors")
set(CPACK_PACKAGE_DESCRIPTION
"Applications report that two keys are the same, and ask which set a key is in.
This package has ufctl, uf-router, uf-storenode, their systemd units, and the
C++ library with its headers.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "coinor-libcbc3, etcd-server, npm, redis-tools")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles triggers postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
include(CPack)
