#include <active_flux/base/exceptions.h>
#include <active_flux/laws/load_part.h>

#include <dlfcn.h>

#include <filesystem>

namespace ActiveFlux::internal
{
const void *load_part(const std::string &part)
{
  // The parts lie beside this library, whichever copy of it the loader has chosen.
  static const int anchor = 0;
  static const std::filesystem::path folder = [] {
    Dl_info library = {};
    dladdr(&anchor, &library);
    // The parts take their symbols from it, also where a program has loaded it privately.
    dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
    return std::filesystem::canonical(library.dli_fname).parent_path() / ACTIVE_FLUX_PARTS;
  }();

  const std::filesystem::path file = folder / (part + ".so");
  if (!std::filesystem::exists(file))
    throw MissingPart(part, text("the kernels ", part, " have not been built (", file.string(),
                                 " is missing). scripts/run builds what a parameter file needs; "
                                 "otherwise, build the target active-flux-",
                                 part, ", or everything with `cmake --build build`"));
  void *const handle = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  const void *const entry = handle == nullptr ? nullptr : dlsym(handle, "active_flux_part");
  if (entry == nullptr)
    throw RunError(text("cannot load the kernels ", part, ": ", dlerror()));
  return entry;
}
} // namespace ActiveFlux::internal
