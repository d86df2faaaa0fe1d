# The compiled parts of the Python package, which pyproject.toml installs into the wheel:
#
#     pairdex/_native.abi3.so    the extension module, with the library linked in
#     pairdex/bin/pairdex        the program
#     pairdex/lib/               the shared libraries that they need, and their licences
find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(NOT Python_Development.Module_FOUND)
  pairdex_lacks("Python's headers" python3-dev)
endif()
find_program(PAIRDEX_PATCHELF patchelf)
if(NOT PAIRDEX_PATCHELF)
  pairdex_lacks(patchelf patchelf)
endif()

file(GLOB sources CONFIGURE_DEPENDS native/*.c)
Python_add_library(pairdex_native MODULE ${sources})
target_include_directories(pairdex_native PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(pairdex_native PRIVATE $<LINK_ONLY:pairdex_core>)
# Another copy of the library in the process must not take the place of this one's functions.
target_link_options(pairdex_native PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(pairdex_native PROPERTIES OUTPUT_NAME _native SUFFIX .abi3.so
                      INSTALL_RPATH $ORIGIN/lib)

add_executable(pairdex_bundled ${PROJECT_SOURCE_DIR}/tools/cli/main.c)
target_link_libraries(pairdex_bundled PRIVATE pairdex_cli)
set_target_properties(pairdex_bundled PROPERTIES OUTPUT_NAME pairdex INSTALL_RPATH $ORIGIN/../lib)

add_custom_target(pairdex_python DEPENDS pairdex_native pairdex_bundled)

install(TARGETS pairdex_native DESTINATION pairdex COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS pairdex_bundled DESTINATION pairdex/bin COMPONENT python EXCLUDE_FROM_ALL)

foreach(soname libarchive.so.13 libuchardet.so.0 libsnappy.so.1 liblz4.so.1)
  find_library(PAIRDEX_LOADED_${soname} ${soname} REQUIRED)
  list(APPEND paths ${PAIRDEX_LOADED_${soname}})
endforeach()
install(CODE "set(module $<TARGET_FILE:pairdex_native>)\nset(loaded ${paths})
              set(patchelf ${PAIRDEX_PATCHELF})
              include(${CMAKE_CURRENT_SOURCE_DIR}/bundle.cmake)" COMPONENT python EXCLUDE_FROM_ALL)
