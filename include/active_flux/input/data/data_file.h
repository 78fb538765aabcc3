#pragma once

#include <active_flux/equations/formula/data.h>

#include <filesystem>

/// The files of `Data/Files`; see doc/data.md. All errors are InputErrors.
namespace ActiveFlux::internal
{
/// Tells a raster from columns of text by the content.
std::shared_ptr<const DataSet> read_data_file(const std::filesystem::path &path);

/// `content` is that of the file, as `read_text_file` gives it.
std::shared_ptr<const DataSet> read_columns(const std::filesystem::path &path,
                                            std::string_view content);

/// The name and the number, from 1, of a column of values or of a band.
struct ColumnLabel
{
  std::string name;
  int number;
};

/// The position among `labels` of that which `wanted` names, or if it is empty, of the only one.
std::size_t choose_column(const std::vector<ColumnLabel> &labels, const std::string &set,
                          const std::string &wanted);

/// Adds numbers to a checksum.
std::uint64_t with_numbers(std::uint64_t checksum, const std::vector<double> &numbers);
} // namespace ActiveFlux::internal
