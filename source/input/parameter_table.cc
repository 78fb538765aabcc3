#include <active_flux/input/expression.h>
#include <active_flux/input/parameter_table.h>
#include <active_flux/input/text.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string.hpp>
#include <boost/scope_exit.hpp>

#include <optional>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `action(key)` inside the subsections of `path`.
template <class Action>
void at(dealii::ParameterHandler &handler, const std::string &path, const Action &action)
{
  const std::size_t slash = path.find('/');
  if (slash == std::string::npos)
    return action(path);
  handler.enter_subsection(path.substr(0, slash));
  BOOST_SCOPE_EXIT_ALL(&handler)
  {
    handler.leave_subsection();
  };
  at(handler, path.substr(slash + 1), action);
}

/// The entries of a handler, which only its printed form reveals.
std::vector<ParameterTable::Entry> declared_entries(const dealii::ParameterHandler &handler)
{
  using Handler = dealii::ParameterHandler;
  std::stringstream printed;
  handler.print_parameters(printed, Handler::PRM | Handler::KeepDeclarationOrder);
  std::vector<ParameterTable::Entry> entries;
  std::vector<std::string> sections;
  std::string documentation;
  for (std::string line; std::getline(printed >> std::ws, line);)
    if (boost::starts_with(line, "#")) {
      documentation += line.substr(1);
    } else if (boost::starts_with(line, "subsection ")) {
      sections.push_back(line.substr(line.find(' ') + 1) + '/');
    } else if (boost::starts_with(line, "set ")) {
      const std::size_t equals = line.find('=');
      entries.push_back({boost::join(sections, "") + boost::trim_copy(line.substr(3, equals - 3)),
                         boost::trim_copy(line.substr(equals + 1)),
                         boost::trim_copy(std::exchange(documentation, {}))});
    } else if (line == "end") {
      sections.pop_back();
    }
  // The listing starts with a title.
  if (!entries.empty())
    boost::erase_first(entries[0].documentation, "Listing of Parameters ---------------------");
  return entries;
}

double bounded_number(const std::string &value, const ParameterTable::Bound bound,
                      const double lowest)
{
  const double x = to_number(value);
  const bool is_strict = bound == ParameterTable::Bound::above;
  if (is_strict ? x <= lowest : x < lowest)
    throw InputError(
        text("must be ", is_strict ? "greater than " : "at least ", lowest, ", but is ", value));
  return x;
}

/// A list of formulas without variables as one of numbers; nothing if it is no such list.
std::optional<std::string> evaluated(const std::string &list, std::string (*spell)(double))
{
  std::vector<std::string> items = split_list(list, ',');
  try {
    for (std::string &item : items)
      item = spell(to_number(item));
  } catch (const InputError &) {
    return std::nullopt;
  }
  return boost::join(items, ", ");
}

/// Like `exact_text`, but a whole number has no exponent, which Patterns::Integer would refuse.
std::string plain_text(const double x)
{
  return x == std::round(x) && std::abs(x) < 1e15 ? std::to_string(std::llround(x)) : exact_text(x);
}

/// Sets an entry of a user's handler, and returns the text that it has taken.
std::string set_adopted(dealii::ParameterHandler &handler, const std::string &path,
                        const std::string &value)
{
  try {
    at(handler, path, [&](const std::string &key) { handler.set(key, value); });
    return value;
  } catch (const dealii::ExceptionBase &error) {
    const std::optional<std::string> numbers = evaluated(value, plain_text);
    if (!numbers || *numbers == value)
      throw InputError(report_of(error));
    return set_adopted(handler, path, *numbers);
  }
}

/// A list such as `a = 1, b = a/2` with some changes. A changed constant keeps its place, so that
/// those after it follow it. New ones come before the next changed one, which may need them.
std::string merged_constants(const std::string &list, const std::string &changes)
{
  const auto name_of = [](const std::string &item) {
    return boost::trim_copy(item.substr(0, item.find('=')));
  };
  std::vector<std::string> items = split_list(list, ','), added;
  std::size_t n_kept = items.size();
  for (const std::string &change : split_list(changes, ',')) {
    const auto old = std::find_if(items.rbegin(), items.rend(), [&](const std::string &item) {
      return name_of(item) == name_of(change);
    });
    if (old == items.rend()) {
      added.push_back(change);
      continue;
    }
    *old = change;
    items.insert(std::prev(old.base()), added.begin(), added.end());
    added.clear();
    --n_kept;
  }
  items.insert(items.end(), added.begin(), added.end());
  return changes.empty() || n_kept == 0 ? changes : boost::join(items, ", ");
}
} // namespace

struct ParameterTable::Data
{
  /// Checks a value, and returns it in the form in which it is kept.
  using Reader = std::function<std::string(const std::string &)>;

  dealii::ParameterHandler handler;
  std::vector<Entry> entries;
  std::map<std::string, Reader> readers;
  std::map<std::string, std::unique_ptr<dealii::Patterns::PatternBase>> patterns;
  std::map<std::string, std::string> origins;
  std::filesystem::path directory; ///< Of the assignment that is being applied.
  std::string file;                ///< The origin of the first assignment, without the line.

  void declare(const Entry &entry, const dealii::Patterns::PatternBase &pattern, Reader reader)
  {
    const std::string value = reader(entry.default_value);
    at(handler, entry.path, [&](const std::string &key) {
      handler.declare_entry(key, value, pattern, entry.documentation);
    });
    entries.push_back({entry.path, value, entry.documentation});
    patterns[entry.path] = pattern.clone();
    readers[entry.path] = std::move(reader);
  }

  /// The declared path that an assignment means; a subsection's ends in a slash.
  std::string find(const Assignment &assignment) const
  {
    std::string found;
    for (std::size_t level = 0; level < assignment.path.size(); ++level) {
      const bool is_key = level + 1 == assignment.path.size() && !assignment.is_subsection;
      const std::string &name = assignment.path[level];
      const std::vector<std::string> known = names_in(found, is_key);
      const auto match = std::find_if(known.begin(), known.end(), [&](const std::string &other) {
        return canonical(other) == canonical(name);
      });
      if (match != known.end())
        found += *match + (is_key ? "" : "/");
      else if (is_key && found.empty() && assignment.value.empty() && is_section(name))
        return name + '/'; // An empty JSON object.
      else
        throw InputError(is_key ? unknown_key(name, found, known) : unknown_section(name, found));
    }
    return found;
  }

  std::vector<std::string> names_in(const std::string &prefix, const bool keys) const
  {
    std::vector<std::string> names;
    for (const Entry &entry : entries)
      if (boost::starts_with(entry.path, prefix)) {
        const std::size_t slash = entry.path.find('/', prefix.size());
        const std::string name = entry.path.substr(prefix.size(), slash - prefix.size());
        if ((slash == std::string::npos) == keys && (names.empty() || names.back() != name))
          names.push_back(name);
      }
    return names;
  }

  bool is_section(const std::string &name) const
  {
    return std::any_of(entries.begin(), entries.end(), [&](const Entry &entry) {
      return boost::starts_with(canonical(entry.path), canonical(name) + '/');
    });
  }

  std::string unknown_key(const std::string &name, const std::string &prefix,
                          const std::vector<std::string> &known) const
  {
    std::vector<std::string> elsewhere;
    for (const Entry &entry : entries)
      if (boost::ends_with('/' + canonical(entry.path), '/' + canonical(name)))
        elsewhere.push_back(entry.path);
    return text("unknown parameter '", prefix, name, "'; ",
                elsewhere.empty() ? suggestion(name, known)
                                  : "did you mean '" + boost::join(elsewhere, "' or '") + "'?");
  }

  std::string unknown_section(const std::string &name, const std::string &prefix) const
  {
    return text("unknown subsection '", prefix, name, "'; ",
                names_in(prefix, false).empty() ? "is an 'end' missing?"
                                                : suggestion(name, names_in(prefix, false)));
  }
};

ParameterTable::ParameterTable() : data(std::make_unique<Data>()) {}

ParameterTable::~ParameterTable() = default;

void ParameterTable::add(const Entry &entry, const std::function<void(const std::string &)> &store)
{
  data->declare(entry, dealii::Patterns::Anything(), [store](const std::string &value) {
    store(value);
    return value;
  });
}

void ParameterTable::add_text(const Entry &entry, std::string &variable)
{
  add(entry, [&variable](const std::string &value) { variable = value; });
}

void ParameterTable::add_text(const Entry &entry)
{
  add(entry, [](const std::string &) {});
}

void ParameterTable::add_flag(const Entry &entry, bool &variable)
{
  data->declare(entry, dealii::Patterns::Bool(), [&variable](const std::string &value) {
    variable = choose(value, {"true", "false", "yes", "no", "on", "off"}) % 2 == 0;
    return variable ? "true" : "false";
  });
}

void ParameterTable::add_integer(const Entry &entry, int &variable, const int lowest,
                                 const int highest)
{
  data->declare(entry, dealii::Patterns::Integer(lowest, highest),
                [=, &variable](const std::string &value) {
                  variable = to_integer(value, lowest, highest);
                  return std::to_string(variable);
                });
}

void ParameterTable::add_number(const Entry &entry, double &variable, const Bound bound,
                                const double lowest)
{
  data->declare(entry, dealii::Patterns::Anything(), [=, &variable](const std::string &value) {
    return exact_text(variable = bounded_number(value, bound, lowest));
  });
}

void ParameterTable::add_number(const Entry &entry, const Bound bound, const double lowest)
{
  data->declare(entry, dealii::Patterns::Anything(), [=](const std::string &value) {
    return exact_text(bounded_number(value, bound, lowest));
  });
}

void ParameterTable::add_numbers(const Entry &entry, std::vector<double> &variable)
{
  data->declare(entry, dealii::Patterns::Anything(), [&variable](const std::string &value) {
    std::vector<std::string> items = split_list(value, ',');
    variable.clear();
    for (std::string &item : items)
      item = exact_text(variable.emplace_back(to_number(item)));
    return boost::join(items, ", ");
  });
}

void ParameterTable::add_numbers_or_formulas(const Entry &entry)
{
  // Whoever knows the variables of the formulas judges them.
  data->declare(entry, dealii::Patterns::Anything(), [](const std::string &value) {
    return evaluated(value, exact_text).value_or(value);
  });
}

void ParameterTable::add_files(const Entry &entry, std::vector<std::filesystem::path> &variable,
                               const bool many)
{
  const auto read = [this, many, &variable](const std::string &value) {
    std::vector<std::string> names = split_list(value, many ? ',' : '\n');
    variable.clear();
    for (std::string &name : names)
      name = variable.emplace_back(std::filesystem::absolute(data->directory / name)).string();
    return boost::join(names, ", ");
  };
  data->declare(entry, dealii::Patterns::Anything(), read);
}

void ParameterTable::add_named_files(const Entry &entry,
                                     std::map<std::string, std::filesystem::path> &variable)
{
  const auto read = [this, &variable](const std::string &value) {
    std::vector<std::string> items = split_list(value, ',');
    variable.clear();
    for (std::string &item : items) {
      const std::size_t colon = item.find(':');
      const std::string name = boost::trim_copy(item.substr(0, colon));
      if (colon == std::string::npos || colon + 1 == item.size() || !is_name(name))
        throw InputError("expected 'name: file', such as 'ground: terrain.asc', with letters, "
                         "digits and '_' in the name, but found '" +
                         item + "'");
      const auto file =
          std::filesystem::absolute(data->directory / boost::trim_copy(item.substr(colon + 1)));
      if (!variable.emplace(name, file).second)
        throw InputError("the name '" + name + "' is given twice");
      item = name + ": " + file.string();
    }
    return boost::join(items, ", ");
  };
  data->declare(entry, dealii::Patterns::Anything(), read);
}

void ParameterTable::add_selection(const Entry &entry, const std::vector<std::string> &names,
                                   const std::function<void(std::size_t)> &store)
{
  const Entry documented = {entry.path, entry.default_value,
                            entry.documentation + " One of: " + boost::join(names, ", ") + '.'};
  data->declare(documented, dealii::Patterns::Selection(boost::join(names, "|")),
                [=](const std::string &value) {
                  const std::size_t i = choose(value, names);
                  if (store)
                    store(i);
                  return names[i];
                });
}

std::size_t ParameterTable::choose(const std::string &name, const std::vector<std::string> &names)
{
  for (std::size_t i = 0; i < names.size(); ++i)
    if (canonical(names[i]) == canonical(name))
      return i;
  throw InputError("unknown choice '" + name + "'; " + suggestion(name, names));
}

std::shared_ptr<dealii::ParameterHandler>
ParameterTable::adopt(const std::string &section,
                      const std::function<void(dealii::ParameterHandler &)> &declare)
{
  auto handler = std::make_shared<dealii::ParameterHandler>();
  declare(*handler);
  for (const Entry &entry : declared_entries(*handler))
    data->declare(
        {section + '/' + entry.path, entry.default_value, boost::trim_copy(entry.documentation)},
        dealii::Patterns::Anything(), [handler, path = entry.path](const std::string &value) {
          return set_adopted(*handler, path, value);
        });
  return handler;
}

void ParameterTable::declare_on(dealii::ParameterHandler &handler) const
{
  for (const Entry &entry : data->entries)
    at(handler, entry.path, [&](const std::string &key) {
      handler.declare_entry(key, entry.default_value, *data->patterns.at(entry.path),
                            entry.documentation);
    });
}

void ParameterTable::read_from(dealii::ParameterHandler &handler)
{
  for (const Entry &entry : data->entries)
    try {
      at(handler, entry.path, [&](const std::string &key) { set(entry.path, handler.get(key)); });
    } catch (const InputError &error) {
      throw InputError(entry.path + ": " + error.what(), entry.path);
    }
}

void ParameterTable::apply(const std::vector<Assignment> &assignments)
{
  std::map<std::pair<std::string, int>, std::pair<std::string, std::string>> first_settings;
  for (const Assignment &assignment : assignments) {
    if (data->file.empty())
      data->file = assignment.origin.substr(0, assignment.origin.rfind(':'));
    std::string path;
    try {
      path = data->find(assignment);
      if (path.back() == '/') {
        data->origins.emplace(path.substr(0, path.size() - 1), assignment.origin);
        continue;
      }
      data->directory = assignment.directory;
      const bool merges = assignment.is_override && boost::ends_with(path, "/Function constants");
      set(path, merges ? merged_constants(get(path), assignment.value) : assignment.value);
      const auto &[value, origin] =
          first_settings.try_emplace({path, assignment.reading}, get(path), assignment.origin)
              .first->second;
      if (value != get(path))
        throw InputError(
            text("set twice: to '", get(path), "' here, and to '", value, "' at ", origin));
      data->origins[path] = assignment.origin;
    } catch (const InputError &error) {
      throw InputError(assignment.origin + ": " + (path.empty() ? "" : path + ": ") + error.what());
    }
  }
}

void ParameterTable::set(const std::string &path, const std::string &value)
{
  const std::string checked = data->readers.at(path)(boost::replace_all_copy(value, "\n", " "));
  at(data->handler, path, [&](const std::string &key) { data->handler.set(key, checked); });
}

std::string ParameterTable::get(const std::string &path) const
{
  std::string value;
  at(data->handler, path, [&](const std::string &key) { value = data->handler.get(key); });
  return value;
}

bool ParameterTable::was_given(const std::string &path) const
{
  return data->origins.count(path) > 0;
}

std::string ParameterTable::explain(const InputError &error) const
{
  const std::string &path = error.parameter;
  if (path.empty())
    return error.what();

  // A subsection, or a parameter left at its default, is found by a neighbour that was given.
  const std::string section = path.substr(0, path.find('/'));
  auto origin = data->origins.find(path);
  if (origin == data->origins.end() || path == section)
    origin = data->origins.lower_bound(section + '/');
  const bool is_near = origin != data->origins.end() && boost::starts_with(origin->first, section);
  const std::string where = was_given(path) && !is_near ? data->origins[path]
                            : is_near                   ? origin->second
                                                        : data->file;
  return text(where, where.empty() ? "" : ": ", path, ": ", error.what());
}

std::string ParameterTable::print(const bool documented) const
{
  using Handler = dealii::ParameterHandler;
  Handler printed;
  declare_on(printed);
  for (const Entry &entry : data->entries)
    at(printed, entry.path,
       [&](const std::string &key) { printed.set(key, escaped(get(entry.path))); });
  std::ostringstream stream;
  printed.print_parameters(stream, (documented ? Handler::PRM : Handler::ShortPRM) |
                                       Handler::KeepDeclarationOrder);
  return stream.str();
}

const std::vector<ParameterTable::Entry> &ParameterTable::entries() const
{
  return data->entries;
}

int to_integer(const std::string &value, const int lowest, const int highest)
{
  const double x = to_number(value);
  if (x != std::round(x) || x < lowest || x > highest)
    throw InputError(
        text("must be a whole number from ", lowest, " to ", highest, ", but is ", value));
  return static_cast<int>(x);
}
} // namespace ActiveFlux::internal
