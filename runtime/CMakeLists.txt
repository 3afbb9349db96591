add_library(chladni_core STATIC src/piano.cpp src/piano_scales.cpp)
chladni_strict(chladni_core)
target_include_directories(chladni_core PUBLIC include)
