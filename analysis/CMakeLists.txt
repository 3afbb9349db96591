pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)

add_library(chladni_analysis STATIC
  fourier.cpp hearing.cpp pad_hits.cpp recording/analyze_recording.cpp recording/attack.cpp recording/diffuse.cpp
  recording/excerpt.cpp recording/find_poles.cpp recording/lines.cpp recording/name_bell.cpp recording/name_string.cpp
  recording/peaks.cpp recording/pole.cpp recording/recorded_body.cpp recording/residual.cpp recording/strikes.cpp
  recording/tone.cpp responses/fit_mobility.cpp responses/measured_body.cpp responses/misfit.cpp
  responses/misfit_steps.cpp responses/radiator.cpp responses/takes.cpp responses/transfers.cpp)
chladni_strict(chladni_analysis)
# Complex products need no recovery of infinities here, and without it they are vectorised.
target_compile_options(chladni_analysis PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
# As in model/, this copy of Eigen is built without BLAS.
target_compile_definitions(chladni_analysis PRIVATE Eigen=EigenWithoutBlas)
target_link_libraries(chladni_analysis PUBLIC chladni_model PRIVATE Eigen3::Eigen PkgConfig::FFTW)
