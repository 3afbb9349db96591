chladni_sources(sources *.cpp)
add_library(chladni_pipeline STATIC ${sources})
chladni_strict(chladni_pipeline)
target_link_libraries(chladni_pipeline PUBLIC chladni_exporter chladni_readers)
