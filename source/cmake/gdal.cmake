# GDAL is not linked: input/data/gdal.cc loads it when a run reads or writes a GeoTIFF. The files
# that call it need its headers, and the name of the library that they belong to.
if(ACTIVE_FLUX_GDAL)
  find_path(GDAL_INCLUDE_DIR gdal.h PATH_SUFFIXES gdal)
  find_library(GDAL_LIBRARY gdal)
endif()
if(ACTIVE_FLUX_GDAL AND GDAL_INCLUDE_DIR AND GDAL_LIBRARY)
  set(ACTIVE_FLUX_HAS_GDAL ON PARENT_SCOPE)
  file(REAL_PATH ${GDAL_LIBRARY} gdal_file)
  cmake_path(GET gdal_file PARENT_PATH gdal_directory)
  cmake_path(GET gdal_file FILENAME gdal_name)
  string(REGEX REPLACE "(\\.so\\.[0-9]+)\\..*" "\\1" gdal_name ${gdal_name})
  set_source_files_properties(input/data/gdal.cc output/geotiff.cc PROPERTIES
    COMPILE_OPTIONS "-idirafter;${GDAL_INCLUDE_DIR}"
    COMPILE_DEFINITIONS
    "ACTIVE_FLUX_GDAL_LIBRARY=\"${gdal_name}\";ACTIVE_FLUX_GDAL_DIRECTORY=\"${gdal_directory}\"")
else()
  message(STATUS "Without GDAL (libgdal-dev), GeoTIFF files are neither read nor written.")
endif()
