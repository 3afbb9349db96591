chladni_embed(page.css PAGE_STYLE)
chladni_embed(viewer.js PAGE_SCRIPT)
configure_file(page_assets.cpp.in page_assets.cpp @ONLY)

chladni_sources(sources *.cpp)
add_library(chladni_report STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/page_assets.cpp)
chladni_strict(chladni_report)
target_link_libraries(chladni_report PUBLIC chladni_pipeline)
