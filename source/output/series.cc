#include <active_flux/input/text.h>
#include <active_flux/output/series.h>
#include <active_flux/output/snapshot_files.h>

#include <deal.II/base/data_out_base.h>

#include <cstring>
#include <fstream>
#include <iomanip>

namespace ActiveFlux::internal
{
namespace
{
/// deal.II's comment has the date, which would make the files of equal runs differ.
std::string pvd_text(const SnapshotList &list)
{
  std::ostringstream stream;
  dealii::DataOutBase::write_pvd_record(stream, list);
  const std::string xml = stream.str();
  return xml.substr(0, xml.find("<!--")) + xml.substr(xml.find("<VTKFile"));
}

std::size_t start_of_line(const std::string &xml, const std::size_t position)
{
  return xml.rfind('\n', position) + 1;
}
} // namespace

SeriesIndex::SeriesIndex(OutputDirectory &directory, std::string name, std::string first_tag,
                         std::string closing)
    : directory(directory), name(std::move(name)), first_tag(std::move(first_tag)),
      closing(std::move(closing))
{}

std::size_t SeriesIndex::end_in(const std::string &xml) const
{
  return start_of_line(xml, xml.rfind(closing));
}

void SeriesIndex::write(const std::string &xml)
{
  directory.write(name, [&](std::ostream &file) { file << xml; });
  end = end_in(xml);
}

void SeriesIndex::append(const std::string &xml)
{
  if (!end)
    return write(xml);

  const std::size_t start = start_of_line(xml, xml.find(first_tag));
  const std::filesystem::path path = directory.path / name;
  const auto write_from = [&](const std::size_t position) {
    std::fstream file(path, std::ios::binary | std::ios::in | std::ios::out);
    file.seekp(static_cast<std::streamoff>(*end)) << xml.substr(position) << std::flush;
    return file.good();
  };
  directory.ranks.on_root([&] {
    if (write_from(start))
      return;
    const std::string cause = std::strerror(errno);
    std::error_code ignored;
    write_from(end_in(xml));
    std::filesystem::resize_file(path, *end + xml.size() - end_in(xml), ignored);
    throw RunError("cannot write " + path.string() + ": " + cause);
  });
  *end += end_in(xml) - start;
}

void SeriesIndex::keep(const std::size_t n)
{
  std::string xml;
  directory.ranks.on_root([&] {
    if (std::error_code ignored; std::filesystem::exists(directory.path / name, ignored))
      xml = read_bytes(directory.path / name);
  });
  xml = directory.ranks.first(xml);
  if (xml.find(first_tag) == std::string::npos || xml.rfind(closing) == std::string::npos)
    return;

  std::size_t dropped = xml.find(first_tag);
  for (std::size_t i = 0; i < n && dropped != std::string::npos; ++i)
    dropped = xml.find(first_tag, dropped + 1);
  if (dropped < end_in(xml))
    xml = xml.substr(0, start_of_line(xml, dropped)) + xml.substr(end_in(xml));
  write(xml);
}

Series::Series(OutputDirectory &directory, SnapshotList &list)
    : directory(directory), list(list), pvd(directory, "solution.pvd", "<DataSet", "</Collection>"),
      xdmf(directory, "solution.xdmf", R"(<Grid Name="mesh")", "</Grid>")
{
  // A resumed run may have another format than its first part.
  SnapshotList vtu_files;
  std::copy_if(list.begin(), list.end(), std::back_inserter(vtu_files), [](const auto &entry) {
    return std::filesystem::path(entry.second).extension() != ".h5";
  });
  if (!vtu_files.empty())
    pvd.write(pvd_text(vtu_files));
  xdmf.keep(list.size() - vtu_files.size());
}

template <int dim>
void Series::add(const Snapshot<dim> &snapshot, const Format format, const double time)
{
  const std::size_t number = list.size();
  const std::string name = text("solution-", std::setfill('0'), std::setw(number < 100000 ? 5 : 10),
                                number, format == Format::vtu ? ".vtu" : ".h5");
  if (format == Format::vtu) {
    directory.write_together(name,
                             [&](SharedFile &file) { write_vtu(snapshot, number, time, file); });
    pvd.append(pvd_text({{time, name}}));
  } else {
    xdmf.append(write_hdf5(snapshot, time, name, directory));
  }
  list.emplace_back(time, name);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void Series::add(const Snapshot<dim> &, Format, double);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
