# The target `doxygen` writes the reference of the public interface, and the manual, to html/.
find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  set(DOXYGEN_EXCLUDE_SYMBOLS internal dealii ACTIVE_FLUX_KERNEL ACTIVE_FLUX_RARE
    ACTIVE_FLUX_FOR_EACH_DIMENSION)
  set(DOXYGEN_EXTRACT_ALL YES)
  set(DOXYGEN_EXAMPLE_PATH examples)
  set(DOXYGEN_IMAGE_PATH doc/pictures)
  set(DOXYGEN_STRIP_FROM_INC_PATH include)
  set(DOXYGEN_USE_MDFILE_AS_MAINPAGE README.md)
  set(DOXYGEN_USE_MATHJAX YES)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_QUIET YES)
  doxygen_add_docs(doxygen README.md doc include)
else()
  add_custom_target(doxygen
    COMMAND ${CMAKE_COMMAND} -E echo "Install doxygen, and run cmake again."
    COMMAND ${CMAKE_COMMAND} -E false)
endif()
