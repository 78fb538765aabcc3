#include <active_flux/base/exceptions.h>
#include <active_flux/input/data/column_names.h>
#include <active_flux/input/data/fields.h>
#include <active_flux/input/data/raster.h>
#include <active_flux/input/data/records.h>
#include <active_flux/input/text.h>

#include <cmath>
#include <limits>
#include <map>

// GDAL reads this format too, but takes a word for zero, a first value of NaN for a line of the
// header, and passes over values that are too many. Checking the text is as much work as reading
// it.
namespace ActiveFlux::internal
{
namespace
{
bool is_grid_header(const TextFields &fields)
{
  return fields.size() == 2 &&
         is_one_of(std::string(fields[0]), {"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter",
                                            "yllcenter", "cellsize", "dx", "dy", "nodata_value"});
}

Raster placed_grid(std::map<std::string, double> header, std::vector<double> values)
{
  const auto has = [&](const char *a, const char *b) {
    return header.count(a) + header.count(b) == 2;
  };
  const bool has_corner = has("xllcorner", "yllcorner");
  const double dx = header[header.count("cellsize") > 0 ? "cellsize" : "dx"];
  const double dy = header[header.count("cellsize") > 0 ? "cellsize" : "dy"];
  if (!has("ncols", "nrows") || has_corner == has("xllcenter", "yllcenter") || dx <= 0. || dy <= 0.)
    throw InputError("the header needs ncols, nrows, xllcorner and yllcorner or else xllcenter and "
                     "yllcenter, and a positive cellsize");
  const double nx = header["ncols"], ny = header["nrows"];
  if (nx < 1. || ny < 1. || nx != std::round(nx) || ny != std::round(ny) ||
      nx * ny != static_cast<double>(values.size()))
    throw InputError(text("the header promises ", exact_text(nx), " by ", exact_text(ny),
                          " values, but there are ", values.size()));

  // The lowest float is a common mark, and the header may give it with more digits than the rows.
  if (const auto mark = header.find("nodata_value"); mark != header.end())
    for (double &x : values)
      if (std::abs(x - mark->second) <=
          4. * std::numeric_limits<float>::epsilon() * std::abs(mark->second))
        x = std::nan("");
  orient(values, static_cast<int>(nx), dx, -dy);

  const double west = has_corner ? header["xllcorner"] : header["xllcenter"] - 0.5 * dx;
  const double south = has_corner ? header["yllcorner"] : header["yllcenter"] - 0.5 * dy;
  return {{raster_axis(west, dx, static_cast<int>(nx)),
           raster_axis(south + ny * dy, -dy, static_cast<int>(ny))},
          {{std::make_shared<const std::vector<double>>(std::move(values))}}};
}
} // namespace

bool is_ascii_grid(const std::string_view content)
{
  TextRecords records(content, ' ');
  while (records.next() && records.fields.empty()) {
  }
  return is_grid_header(records.fields) && DataField(records.fields[1]).kind == DataField::number;
}

Raster read_ascii_grid(const std::string_view content)
{
  std::map<std::string, double> header;
  std::vector<double> values;
  DecimalMarks marks;
  for (TextRecords records(content, ' '); records.next();) {
    const TextFields &fields = records.fields;
    const bool is_header = values.empty() && is_grid_header(fields);
    const std::string key = is_header ? canonical(std::string(fields[0])) : "";
    for (std::size_t i = is_header ? 1 : 0; i < fields.size(); ++i) {
      const DataField field(fields[i]);
      if (field.kind == DataField::number)
        marks.note(fields[i], field.is_plain, records.line);
      else if (field.kind == DataField::other || (is_header && key != "nodata_value"))
        throw InputError(text("line ", records.line, " has ", quoted_field(fields[i]),
                              ", which is not a finite number"));
      if (!is_header)
        values.push_back(field.value);
      else if (!header.emplace(key, field.value).second)
        throw InputError(text("line ", records.line, " repeats ", key));
    }
  }
  marks.require_certainty();
  return placed_grid(std::move(header), std::move(values));
}
} // namespace ActiveFlux::internal
