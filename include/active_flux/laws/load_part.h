#pragma once

#include <string>

namespace ActiveFlux::internal
{
/// The entry point of a part, which is the shared library with the kernel of one built-in equation
/// in one dimension. Throws a MissingPart if that has not been built.
const void *load_part(const std::string &part);
} // namespace ActiveFlux::internal
