#include <active_flux/laws/instruction_set.h>

namespace ActiveFlux::internal
{
const char *instruction_set()
{
  return instruction_set_of<Pack>();
}
} // namespace ActiveFlux::internal
