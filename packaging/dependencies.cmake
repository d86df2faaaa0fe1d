# Finds what a build needs. Whatever is missing is named with the command that installs it.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/build-packages.txt PAIRDEX_PACKAGES)

# pairdex_lacks(WHAT [PACKAGE...])
function(pairdex_lacks what)
  string(JOIN " " packages ${PAIRDEX_PACKAGES} ${ARGN})
  message(FATAL_ERROR "Building Pairdex needs ${what}. On Debian and Ubuntu, run:\n"
                      " sudo apt-get install ${packages}\n")
endfunction()

include(CheckLanguage)
check_language(C)
if(NOT CMAKE_C_COMPILER)
  unset(CMAKE_C_COMPILER CACHE)
  pairdex_lacks("a C compiler" python3-dev)
endif()
enable_language(C)

find_package(Threads REQUIRED)
find_package(PkgConfig)
if(NOT PKG_CONFIG_FOUND)
  pairdex_lacks(pkg-config)
endif()

set(linked liburing libxxhash>=0.8.0 libutf8proc zlib libisal libzstd liblzma)
# These are loaded when an input needs them, so only their headers are used in a build.
set(loaded libarchive uchardet snappy liblz4)
pkg_check_modules(DEPS IMPORTED_TARGET ${linked})
pkg_check_modules(LOADED ${loaded})
find_path(PAIRDEX_STEMMER_HEADER libstemmer.h)
find_path(PAIRDEX_BZIP2_HEADER bzlib.h)
if(NOT (DEPS_FOUND AND LOADED_FOUND AND PAIRDEX_STEMMER_HEADER AND PAIRDEX_BZIP2_HEADER))
  pairdex_lacks("the headers of some libraries")
endif()
