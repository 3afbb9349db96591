chladni_sources(sources *.cpp)
list(REMOVE_ITEM sources solve.cpp)
add_library(chladni_pipeline STATIC ${sources})
chladni_strict(chladni_pipeline)
target_link_libraries(chladni_pipeline PUBLIC chladni_exporter chladni_readers)

# deal.II takes half a second to load, so a program that does not solve leaves this out.
add_library(chladni_solving STATIC solve.cpp)
chladni_strict(chladni_solving)
target_link_libraries(chladni_solving PUBLIC chladni_pipeline chladni_solver)
