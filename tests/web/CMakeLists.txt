if(NOT MULTISTAGE_WEB OR NOT MULTISTAGE_PYTHON)
  return()
endif()

# ./dev builds the page itself, in a folder of its own, since it needs another compiler.
multistage_add_pytests(web MULTISTAGE_PAGE=${MULTISTAGE_WEB_PAGE})
