#pragma once

#include <string>
#include <vector>

/// All use of the NetCDF library. All errors are InputErrors.
namespace ActiveFlux::internal
{
/// A variable that holds numbers. It is valid while its file exists.
struct NetcdfVariable
{
  struct Dimension
  {
    int id;
    std::string name;
    std::size_t length;
  };

  /// An attribute as a text, which is empty if there is no such attribute.
  std::string text_of(const char *attribute) const;

  /// The same for the variable of the `grid_mapping`, which describes the reference system.
  std::string text_of_mapping(const char *attribute) const;

  /// An attribute as numbers, of which there are none if there is no such attribute.
  std::vector<double> numbers_of(const char *attribute) const;

  /// The values of a block, with the last dimension fastest. They are unpacked as the CF
  /// conventions say, and NaN where they are missing.
  std::vector<double> read(const std::vector<std::size_t> &start,
                           const std::vector<std::size_t> &count, bool heeds_valid_range) const;

  /// The relative rounding error of its numbers.
  double precision() const;

  int group, id, type;
  std::string name;
  std::vector<Dimension> dimensions;
};

class NetcdfFile
{
public:
  /// Takes the bytes of the file.
  explicit NetcdfFile(std::string content);
  NetcdfFile(const NetcdfFile &) = delete;
  NetcdfFile &operator=(const NetcdfFile &) = delete;
  ~NetcdfFile();

  std::vector<NetcdfVariable> variables; ///< Of all groups.

private:
  void list_variables(int group);
  std::vector<double> last_values() const;

  std::string bytes;
  int id = 0;
};
} // namespace ActiveFlux::internal
