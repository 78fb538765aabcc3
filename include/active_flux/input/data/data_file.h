#pragma once

#include <active_flux/equations/formula/data.h>
#include <active_flux/input/data/dates.h>

#include <filesystem>

/// The files of `Data/Files`; see doc/data.md. All errors are InputErrors.
namespace ActiveFlux::internal
{
/// What the subsection `Data` says about one file.
struct DataOptions
{
  std::vector<std::string> columns, missing_values;
  std::shared_ptr<Calendar> calendar = std::make_shared<Calendar>(); ///< Of all files of a run.
};

/// Tells the format by the content.
std::shared_ptr<const DataSet> read_data_file(const std::filesystem::path &path,
                                              const DataOptions &options = {});

/// `content` is that of the file, as `read_text_file` gives it.
std::shared_ptr<const DataSet> read_columns(const std::filesystem::path &path,
                                            std::string_view content,
                                            const DataOptions &options = {});

/// `content` holds the bytes of the file.
std::shared_ptr<const DataSet> read_netcdf(const std::filesystem::path &path, std::string content,
                                           const DataOptions &options);

/// The names and the number, from 1, of a column of values or of a band.
struct ColumnLabel
{
  std::vector<std::string> names; ///< Messages give the first, which may be empty.
  int number;
  bool is_auxiliary = false; ///< If so, it must be asked for by its name or number.
};

/// The position among `labels` of that which `wanted` names, or if it is empty, of the only one.
std::size_t choose_column(const std::vector<ColumnLabel> &labels, const std::string &set,
                          const std::string &wanted);

/// Adds numbers to a checksum.
std::uint64_t with_numbers(std::uint64_t checksum, const std::vector<double> &numbers);

/// Adds the positions along some axes to a checksum.
std::uint64_t with_axes(std::uint64_t checksum, const std::vector<DataAxis> &axes);
} // namespace ActiveFlux::internal
