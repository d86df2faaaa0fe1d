# Each folder of tests becomes one Criterion program, test_FOLDER. support/ is shared by all.
pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC pairdex_core PkgConfig::CRITERION)
target_compile_definitions(test_support PUBLIC TEST_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM entries support fuzz programs)
foreach(folder ${entries})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  if(sources)
    add_executable(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE test_support)
    # ctest hides what a passing program prints, so tools/test.sh reads the skips from FOLDER.tap.
    add_test(NAME ${folder} COMMAND test_${folder} --tap=${folder}.tap)
    # The sanitizers must end a process by a signal. Criterion ignores the exit status of a test
    # that has passed, and status 1 is also what the program gives when it refuses an input.
    set_tests_properties(${folder} PROPERTIES TIMEOUT 600 ENVIRONMENT
      "ASAN_OPTIONS=abort_on_error=1;UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1")
  endif()
endforeach()

# support/packing.c makes archives for the tests to read.
pkg_check_modules(ARCHIVE REQUIRED libarchive)
target_include_directories(test_support PRIVATE ${ARCHIVE_INCLUDE_DIRS})
target_link_libraries(test_support PRIVATE ${ARCHIVE_LINK_LIBRARIES})

# tests/cli runs the real programs.
target_link_libraries(test_cli PRIVATE pairdex_cli)
target_compile_definitions(test_cli PRIVATE TEST_PROGRAM_DIR="${PROJECT_BINARY_DIR}")
add_executable(release_1_0_0 programs/release_1_0_0.c)
target_link_libraries(release_1_0_0 PRIVATE pairdex_shared)
set_target_properties(release_1_0_0 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(test_cli pairdex shared_index release_1_0_0)
if(TARGET pairdex-mpi)
  target_compile_definitions(test_cli PRIVATE TEST_MPI)
  add_dependencies(test_cli pairdex-mpi)
endif()

# Each fuzz/NAME.c is a libFuzzer target. Other builds only compile it, so that it stays valid.
add_custom_target(fuzzers)
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.c)
foreach(source ${fuzzers})
  get_filename_component(name ${source} NAME_WE)
  if(PAIRDEX_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${source})
  endif()
  target_include_directories(fuzz_${name} PRIVATE .)
  target_compile_definitions(fuzz_${name} PRIVATE TEST_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(fuzz_${name} PRIVATE pairdex_core)
  add_dependencies(fuzzers fuzz_${name})
endforeach()

# Compiled here for the warnings and for clang-tidy; tools/check-release.sh links and runs it.
add_library(example_search OBJECT ${PROJECT_SOURCE_DIR}/examples/search.c)
target_include_directories(example_search PRIVATE ${PROJECT_SOURCE_DIR}/include)
