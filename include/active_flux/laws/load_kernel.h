#pragma once

#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/load_part.h>

namespace ActiveFlux::internal
{

/// A built-in equation. Its kernel is loaded when a solver first needs it. `name` is the one that
/// the CMakeLists.txt of its folder has given to the kernel.
template <class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> built_in(const std::string &name,
                                                                const Law &law)
{
  const std::string part = name + '-' + std::to_string(Law::dimension) + 'd';
  const auto compiled =
      std::make_shared<CompiledLaw<Law, Pack>>(law, [part](const auto &...arguments) {
        return (*static_cast<KernelMaker<Law> *const *>(load_part(part)))(arguments...);
      });
  compiled->own_model.part = part;
  return compiled;
}
} // namespace ActiveFlux::internal
