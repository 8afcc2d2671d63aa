# nanobind and its robin-map are compiled into the kernel, and their licences ask that a binary carry their notices.
# A distribution's own package of nanobind keeps those elsewhere, and then none is found here.
set(notices "${SKBUILD_METADATA_DIR}/licenses")

file(GLOB licence "${NB_DIR}-*.dist-info/LICENSE" "${NB_DIR}-*.dist-info/licenses/LICENSE")
install(FILES ${licence} DESTINATION "${notices}/nanobind")

set(header "${NB_DIR}/ext/robin_map/include/tsl/robin_map.h")
if(EXISTS "${header}")
  file(READ "${header}" text)
  string(REGEX REPLACE "#ifndef.*" "" notice "${text}")
  file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/robin-map/LICENSE" "${notice}")
  install(DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/robin-map" DESTINATION "${notices}")
endif()
