// chladni-cad FILE writes a CadAnswer to its standard output. See readers/solids/read_cad.cpp.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <Standard_Failure.hxx>
#include <csignal>
#include <cstdio>

#include "readers/solids/cad/cad_model.hpp"

namespace chladni {
namespace {

void limit_resources(const std::filesystem::path& file) {
  constexpr rlim_t kLeastSeconds = 30;
  constexpr rlim_t kBytesPerSecond = 20'000;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlim_t seconds = kLeastSeconds + std::filesystem::file_size(file) / kBytesPerSecond;
  const rlimit processor{seconds, seconds + 1};
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CPU, &processor);
  setrlimit(RLIMIT_CORE, &no_core);
  alarm(static_cast<unsigned>(20 * seconds));
#ifndef __SANITIZE_ADDRESS__
  const rlimit memory{rlim_t{6} << 30U, rlim_t{6} << 30U};
  setrlimit(RLIMIT_DATA, &memory);
#endif
}

CadAnswer answer_for(const std::filesystem::path& file) {
  CadModel model;
  try {
    model = load_cad_file(file);
    make_solids(model);
    return {tessellate(model)};
  } catch (const CadFault& fault) {
    CadAnswer answer{fault.places.empty() ? SolidFile{} : tessellate(model), fault.what()};
    for (const Vec3& place : fault.places) answer.marks.push_back(model.scale * place);
    return answer;
  }
}

}  // namespace
}  // namespace chladni

int main(int count, char** words) {
  if (count != 2 || isatty(STDOUT_FILENO) != 0) {
    std::fputs("chladni starts this program to read a CAD file; use \"chladni check\"\n", stderr);
    return 2;
  }
  // OpenCASCADE prints its own messages to the standard output.
  std::FILE* output = fdopen(dup(STDOUT_FILENO), "w");
  dup2(STDERR_FILENO, STDOUT_FILENO);
  try {
    chladni::limit_resources(words[1]);
    const std::string bytes = chladni::encode_answer(chladni::answer_for(words[1]));
    std::fwrite(bytes.data(), 1, bytes.size(), output);
    return std::fclose(output) == 0 ? 0 : 1;
  } catch (const Standard_Failure& failure) {
    std::fprintf(stderr, "%s\n", failure.GetMessageString());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  return 1;
}
