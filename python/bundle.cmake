# Runs at install time. It copies into the package the shared libraries that `module` links, those
# in `loaded`, which it loads on first use, and all that they need, and makes each look for the
# others beside itself. Those that the manylinux standard expects of every system stay out.
file(GET_RUNTIME_DEPENDENCIES MODULES ${module} LIBRARIES ${loaded} RESOLVED_DEPENDENCIES_VAR linked
     PRE_EXCLUDE_REGEXES "^(ld-|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\\+\\+)\\.so)")
set(folder "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/pairdex/lib")
file(MAKE_DIRECTORY ${folder}/licenses)
foreach(library ${linked} ${loaded})
  cmake_path(GET library FILENAME soname)
  file(REAL_PATH ${library} target)
  file(COPY_FILE ${target} ${folder}/${soname})
  execute_process(COMMAND ${patchelf} --set-rpath $ORIGIN ${folder}/${soname}
                  COMMAND_ERROR_IS_FATAL ANY)

  cmake_path(GET target FILENAME name)
  execute_process(COMMAND dpkg-query --search "*/${name}" OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(COPY_FILE /usr/share/doc/${package}/copyright ${folder}/licenses/${package})
  endif()
endforeach()
