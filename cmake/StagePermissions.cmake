# Run by CPack before it packs. It makes the folders above the prefix itself, with the builder's
# umask, which would close /usr to other users.
file(GLOB_RECURSE staged LIST_DIRECTORIES true "${CPACK_TEMPORARY_DIRECTORY}/*")
foreach(path "${CPACK_TEMPORARY_DIRECTORY}" ${staged})
  if(IS_DIRECTORY "${path}")
    file(CHMOD "${path}" PERMISSIONS ${CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS})
  endif()
endforeach()
