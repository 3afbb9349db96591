chladni_sources(sources *.cpp)
add_library(chladni_body STATIC ${sources})
chladni_strict(chladni_body)
target_link_libraries(chladni_body PUBLIC chladni_model)
