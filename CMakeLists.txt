cmake_minimum_required(VERSION 3.25)
project(pairdex VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Inverted indexer with Re-Pair lists for collections larger than RAM")

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1")

option(PAIRDEX_MPI "Build pairdex-mpi if MPI is found" ON)
option(PAIRDEX_TESTS "Build the tests" OFF)
option(PAIRDEX_WERROR "Treat warnings as errors" OFF)
option(PAIRDEX_FUZZ "Build tests/fuzz/NAME.c as the libFuzzer program fuzz_NAME (needs clang)" OFF)
set(PAIRDEX_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wvla -Wundef)
add_link_options(LINKER:--as-needed)
if(PAIRDEX_WERROR)
  add_compile_options(-Werror)
endif()
if(PAIRDEX_TESTS OR PAIRDEX_FUZZ OR PAIRDEX_SANITIZE)
  add_compile_definitions(PAIRDEX_ASSERTIONS)
endif()
if(PAIRDEX_FUZZ)
  if(NOT CMAKE_C_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "PAIRDEX_FUZZ needs clang: add -DCMAKE_C_COMPILER=clang")
  endif()
  # The depth of the stack depends on its random address, so it would steer equal runs apart.
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth)
  if(NOT PAIRDEX_SANITIZE)
    set(PAIRDEX_SANITIZE address,undefined)
  endif()
endif()
if(PAIRDEX_SANITIZE)
  add_compile_options(-fsanitize=${PAIRDEX_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PAIRDEX_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET
                  liburing libxxhash>=0.8.0 libutf8proc zlib libisal libzstd liblzma)
# These are loaded when an input needs them, so only their headers are used here.
pkg_check_modules(ARCHIVE REQUIRED libarchive)
pkg_check_modules(UCHARDET REQUIRED uchardet)
pkg_check_modules(PARQUET_CODECS REQUIRED snappy liblz4)

file(GLOB_RECURSE PAIRDEX_SOURCES CONFIGURE_DEPENDS src/*.c)
add_library(pairdex_core STATIC ${PAIRDEX_SOURCES})
target_include_directories(pairdex_core PUBLIC src include PRIVATE ${ARCHIVE_INCLUDE_DIRS}
                           ${UCHARDET_INCLUDE_DIRS} ${PARQUET_CODECS_INCLUDE_DIRS})
target_compile_definitions(pairdex_core PRIVATE PAIRDEX_VERSION="${PROJECT_VERSION}")
set(PAIRDEX_LIBRARIES PkgConfig::DEPS Threads::Threads stemmer bz2 m ${CMAKE_DL_LIBS})
target_link_libraries(pairdex_core PUBLIC ${PAIRDEX_LIBRARIES})

set(exports ${PROJECT_SOURCE_DIR}/packaging/exports.map)
add_library(pairdex_shared SHARED $<TARGET_OBJECTS:pairdex_core>)
target_include_directories(pairdex_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(pairdex_shared PRIVATE ${PAIRDEX_LIBRARIES})
target_link_options(pairdex_shared PRIVATE LINKER:--version-script=${exports})
set_target_properties(pairdex_shared PROPERTIES OUTPUT_NAME pairdex EXPORT_NAME pairdex
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LINK_DEPENDS ${exports})

add_subdirectory(tools)
add_subdirectory(packaging)

if(PAIRDEX_TESTS OR PAIRDEX_SANITIZE)
  # A test that needs no Criterion, and so also runs under ThreadSanitizer.
  add_executable(shared_index tests/programs/shared_index.c)
  target_link_libraries(shared_index PRIVATE pairdex_core)
endif()
if(PAIRDEX_TESTS OR PAIRDEX_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
