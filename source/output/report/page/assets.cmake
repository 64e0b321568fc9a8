# Compiles the report's style sheet and scripts into the program, as page_assets.h.
function(suture_read_page_files variable)
  set(joined "")
  foreach(name IN LISTS ARGN)
    set(path ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${name})
    file(READ ${path} content)
    string(APPEND joined "${content}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  endforeach()
  set(${variable} "${joined}" PARENT_SCOPE)
endfunction()

suture_read_page_files(page_style style.css)
suture_read_page_files(page_script
  elements.js plot.js curves.js fit.js history.js surface.js renderer.js part_view.js figures.js)
configure_file(${CMAKE_CURRENT_LIST_DIR}/page_assets.h.in page/page_assets.h @ONLY)
set_source_files_properties(output/report/html_page.cc PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/page)
