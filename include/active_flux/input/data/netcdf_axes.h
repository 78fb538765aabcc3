#pragma once

#include <active_flux/equations/formula/data.h>
#include <active_flux/input/data/dates.h>
#include <active_flux/input/data/netcdf_file.h>

namespace ActiveFlux::internal
{
/// What the CF conventions say about one dimension of a variable.
struct NetcdfAxis
{
  /// In the order of the arguments of a function.
  enum Role
  {
    x,
    y,
    other,
    time
  };

  /// For all dimensions of a variable, sorted by their roles.
  static std::vector<NetcdfAxis> of(const NetcdfVariable &variable, const NetcdfFile &file);

  /// The positions in increasing order, and whether the file has them in reverse. Dates become
  /// seconds from t = 0. Throws an InputError if there are no usable coordinates.
  std::pair<DataAxis, bool> read(Calendar &calendar, const std::string &file) const;

  std::size_t index; ///< Among the dimensions of the variable.
  std::string name;
  std::size_t length;
  const NetcdfVariable *coordinates; ///< May be null.
  Role role;
};

/// That of a variable whose first argument is `x`. Longitudes without a stated one are in WGS 84.
ReferenceSystem reference_system(const NetcdfVariable &variable, const NetcdfAxis &x);

/// Whether an attribute such as `coordinates` has the name of a variable among its words.
bool refers_to(const NetcdfVariable &variable, const char *attribute, const NetcdfVariable &other);
} // namespace ActiveFlux::internal
