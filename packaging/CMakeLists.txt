# What `cmake --install` and `cpack` deliver. An installed tree may be moved as a whole.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

install(TARGETS pairdex_installed)
install(TARGETS pairdex_shared EXPORT pairdex INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/include/pairdex.h TYPE INCLUDE)

file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(pairdex.pc.in pairdex.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pairdex.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pairdex)
install(EXPORT pairdex NAMESPACE pairdex:: FILE pairdexConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(pairdexConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pairdexConfigVersion.cmake DESTINATION ${package_dir})

add_executable(pairdex_manual manual.c)
target_link_libraries(pairdex_manual PRIVATE pairdex_cli)
add_custom_command(OUTPUT pairdex.1 DEPENDS pairdex_manual pairdex.1.in VERBATIM
                   COMMAND pairdex_manual < ${CMAKE_CURRENT_SOURCE_DIR}/pairdex.1.in > pairdex.1)
add_custom_target(manual_page ALL DEPENDS pairdex.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pairdex.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(completions ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES pairdex.bash DESTINATION ${completions} RENAME pairdex)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)

# A package of its own, so that the plain program does not need MPI.
if(TARGET pairdex-mpi)
  install(TARGETS pairdex-mpi COMPONENT mpi)
  install(FILES pairdex.bash DESTINATION ${completions} RENAME pairdex-mpi COMPONENT mpi)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/pairdex-mpi.1 ".so man1/pairdex.1\n")
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pairdex-mpi.1
          DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT mpi)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Pairdex contributors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${PROJECT_DESCRIPTION})
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION text)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME pairdex)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The pairdex program, and libpairdex with its header.")
# These are loaded on first use, so dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS "libarchive13, libuchardet0, libsnappy1v5, liblz4-1")
set(CPACK_DEBIAN_MPI_DESCRIPTION "The pairdex-mpi program, which builds and searches on a cluster.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "pairdex (= ${PROJECT_VERSION}), openmpi-bin")
include(CPack)
