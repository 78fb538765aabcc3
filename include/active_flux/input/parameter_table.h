#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/input/assignments.h>

#include <functional>
#include <map>
#include <memory>

namespace dealii
{
class ParameterHandler;
} // namespace dealii

namespace ActiveFlux::internal
{
/// A ParameterHandler that knows where each value came from. Parameters are named by their path,
/// such as "Mesh/Cells". Most are bound to a variable, which must outlive the table.
class ParameterTable
{
public:
  ParameterTable();
  ~ParameterTable();

  /// What every parameter has.
  struct Entry
  {
    std::string path, default_value, documentation;
  };

  /// `store` may throw an InputError.
  void add(const Entry &entry, const std::function<void(const std::string &)> &store);

  void add_text(const Entry &entry, std::string &variable);
  void add_flag(const Entry &entry, bool &variable);
  void add_integer(const Entry &entry, int &variable, int lowest, int highest);

  enum class Bound
  {
    above,
    at_least
  };

  void add_number(const Entry &entry, double &variable, Bound bound, double lowest);
  void add_numbers(const Entry &entry, std::vector<double> &variable);

  // These four have no variable; `get` gives their values.

  void add_text(const Entry &entry);
  void add_number(const Entry &entry, Bound bound, double lowest);

  /// A list of numbers is spelled as `add_numbers` does, so that equal lists compare equal.
  void add_numbers_or_formulas(const Entry &entry);

  /// One of some names. `store`, unless it is empty, gets the position of that name.
  void add_selection(const Entry &entry, const std::vector<std::string> &names,
                     const std::function<void(std::size_t)> &store = {});

  /// File names, separated by commas if `many`. They are relative to the file that sets them.
  void add_files(const Entry &entry, std::vector<std::filesystem::path> &variable, bool many);

  /// A list such as `ground: terrain.asc, wave: inflow.txt`, with files as above.
  void add_named_files(const Entry &entry, std::map<std::string, std::filesystem::path> &variable);

  template <class Value>
  using Choices = std::vector<std::pair<std::string, Value>>;

  template <class Value>
  void add_choice(const Entry &entry, Value &variable, const Choices<Value> &choices)
  {
    add_selection(entry, names_of(choices),
                  [&variable, choices](const std::size_t i) { variable = choices[i].second; });
  }

  template <class Value>
  static std::vector<std::string> names_of(const Choices<Value> &choices)
  {
    std::vector<std::string> names;
    for (const auto &choice : choices)
      names.push_back(choice.first);
    return names;
  }

  /// The position of `name` among `names`, in any letter case; else an InputError.
  static std::size_t choose(const std::string &name, const std::vector<std::string> &names);

  /// Adds, in a subsection, the parameters that `declare` declares on a handler. Returns that
  /// handler, which gets all values that the table is given for them. Where one of its patterns
  /// asks for numbers, it gets the values of formulas such as `5/3`.
  std::shared_ptr<dealii::ParameterHandler>
  adopt(const std::string &section, const std::function<void(dealii::ParameterHandler &)> &declare);

  /// The other way round: declare the table's parameters on a user's handler, and take their
  /// values.
  void declare_on(dealii::ParameterHandler &handler) const;
  void read_from(dealii::ParameterHandler &handler);

  /// Applies assignments in their order. Those of one file must not contradict each other. An
  /// override of `Function constants` keeps the constants that it does not name.
  void apply(const std::vector<Assignment> &assignments);

  /// Replaces a value.
  void set(const std::string &path, const std::string &value);

  std::string get(const std::string &path) const;
  bool was_given(const std::string &path) const;

  /// The message of an error, led by the file and line of the parameter that it blames.
  std::string explain(const InputError &error) const;

  /// All parameters as a `.prm` file, with or without their documentation.
  std::string print(bool documented) const;

  const std::vector<Entry> &entries() const;

private:
  struct Data;
  std::unique_ptr<Data> data;
};

/// Calls `action`, and blames the parameter at `path` for any InputError that names none.
template <class Action>
auto blaming(const std::string &path, const Action &action)
{
  try {
    return action();
  } catch (InputError &error) {
    if (error.parameter.empty())
      error.parameter = path;
    throw;
  }
}

/// Reads a whole number in a range.
int to_integer(const std::string &value, int lowest, int highest);
} // namespace ActiveFlux::internal
