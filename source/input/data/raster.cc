#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/gdal.h>
#include <active_flux/input/data/raster.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string/case_conv.hpp>

#include <map>
#include <set>

namespace ActiveFlux::internal
{
namespace
{
class RasterData : public DataSet
{
public:
  RasterData(const std::filesystem::path &path, std::vector<RasterBand> bands)
      : origin(path.string()), bands(std::move(bands))
  {}

  std::shared_ptr<const DataFunction> function(const std::string &name, const std::string &column,
                                               const int n_arguments) const override
  try {
    if (n_arguments != 2)
      throw InputError(
          text("a raster takes 2 arguments, as in ", name, "(x, y), not ", n_arguments));
    std::vector<ColumnLabel> labels;
    for (const RasterBand &band : bands)
      labels.push_back({band.name, static_cast<int>(labels.size()) + 1});
    const RasterBand &band = bands[choose_column(labels, name, column)];
    if (!band.values)
      throw InputError(band.fault);
    return std::make_shared<DataFunction>(name + (column.empty() ? "" : "_") + column, origin,
                                          band.axes, band.values);
  } catch (const InputError &error) {
    throw InputError(text("in ", origin, ": ", error.what()), "Data/Files");
  }

  std::uint64_t checksum() const override
  {
    std::uint64_t sum = 0;
    for (const RasterBand &band : bands) {
      sum = with_numbers(sum, {band.name.begin(), band.name.end()});
      for (const DataAxis &axis : band.axes)
        sum = with_numbers(with_numbers(sum, axis.nodes), {axis.lower, axis.upper});
      if (band.values)
        sum = with_numbers(sum, *band.values);
    }
    return sum;
  }

private:
  std::string origin;
  std::vector<RasterBand> bands;
};

bool is_keyword(const std::string_view word)
{
  static const std::set<std::string> keywords = {
      "ncols",     "nrows",    "xllcorner", "yllcorner", "xllcenter",
      "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};
  return word.size() < 20 && keywords.count(boost::to_lower_copy(std::string(word))) > 0;
}

/// GDAL would read a word as zero and pass over values that are too many, so the text is checked
/// here. It is returned in its plainest form.
std::string checked_grid(std::string_view content)
{
  std::map<std::string, double> header;
  std::string plain;
  plain.reserve(content.size());
  double n_values = 0.;
  DecimalMarks marks;
  std::vector<std::string_view> fields;
  for (std::size_t line = 1; !content.empty(); ++line) {
    split_fields(take_line(content), ' ', fields);
    const bool is_header = n_values == 0. && fields.size() == 2 && is_keyword(fields[0]);
    const std::string key = is_header ? boost::to_lower_copy(std::string(fields[0])) : "";
    plain += is_header ? key + ' ' : "";
    for (std::size_t i = is_header ? 1 : 0; i < fields.size(); ++i) {
      const DataField field(fields[i]);
      if (field.kind == DataField::number)
        marks.note(fields[i], field.is_plain, line);
      else if (field.kind == DataField::other || (is_header && key != "nodata_value"))
        throw InputError(text("line ", line, " has ", quoted_field(fields[i]),
                              ", which is not a finite number"));
      if (is_header && !header.emplace(key, field.value).second)
        throw InputError(text("line ", line, " repeats ", key));
      n_values += is_header ? 0. : 1.;
      if (field.is_plain)
        plain += fields[i];
      else
        plain += field.kind == DataField::number ? exact_text(field.value) : "nan";
      plain += ' ';
    }
    plain += fields.empty() ? "" : "\n";
  }
  marks.require_certainty();

  const auto has = [&](const char *a, const char *b) {
    return header.count(a) + header.count(b) == 2;
  };
  if (!has("ncols", "nrows") || has("xllcorner", "yllcorner") == has("xllcenter", "yllcenter") ||
      !(header["cellsize"] > 0. || (header["dx"] > 0. && header["dy"] > 0.)))
    throw InputError("the header needs ncols, nrows, xllcorner and yllcorner or else xllcenter and "
                     "yllcenter, and a positive cellsize");
  if (n_values != header["ncols"] * header["nrows"])
    throw InputError(text("the header promises ", exact_text(header["ncols"]), " by ",
                          exact_text(header["nrows"]), " values, but there are ",
                          static_cast<std::size_t>(n_values)));
  return plain;
}
} // namespace

std::shared_ptr<const DataSet> read_raster(const std::filesystem::path &path)
{
  return std::make_shared<RasterData>(path, bands_of_file(path));
}

bool is_ascii_raster(std::string_view content)
{
  content.remove_prefix(std::min(content.size(), content.find_first_not_of(" \t\n")));
  std::vector<std::string_view> fields;
  split_fields(take_line(content), ' ', fields);
  return fields.size() == 2 && is_keyword(fields[0]) &&
         DataField(fields[1]).kind == DataField::number;
}

std::shared_ptr<const DataSet> read_ascii_raster(const std::filesystem::path &path,
                                                 const std::string &content)
{
  return std::make_shared<RasterData>(path, bands_of_bytes(checked_grid(content)));
}
} // namespace ActiveFlux::internal
