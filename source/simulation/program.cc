#include <active_flux/base/world.h>
#include <active_flux/equations/model.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/check_waves.h>
#include <active_flux/laws/instruction_set.h>
#include <active_flux/simulation/program.h>
#include <active_flux/simulation/setup.h>
#include <active_flux/simulation/studies.h>

#include <deal.II/base/exceptions.h>
#include <deal.II/base/multithread_info.h>

#include <boost/program_options.hpp>

#include <iostream>

namespace ActiveFlux
{
namespace
{
namespace po = boost::program_options;
using namespace internal;

po::options_description describe_options()
{
  po::options_description options("Options", 100);
  const auto add = [&](const char *name, auto *value, const char *value_name, const char *help) {
    options.add_options()(name, value->value_name(value_name), help);
  };
  add("set", po::value<std::vector<std::string>>(), "\"Mesh/Cells=400\"",
      "override one parameter, or some function constants; may be repeated");
  add("threads", po::value<int>(), "N", "threads per rank (default: the available cores)");
  add("convergence", po::value<int>(), "LEVELS",
      "run on this many successively halved meshes and print errors and orders");
  add("check-waves", po::value<std::string>(), "\"1; 0.3; 2\"",
      "check the eigenvectors of the equation at this primitive state, and do not run");
  options.add_options()("resume", "continue from the checkpoint in the output directory")(
      "overwrite", "start anew, although the output directory holds a checkpoint")(
      "print-parameters", "print all parameters, with the values of FILE if given")(
      "print-parts", "print the parts of the build that FILE needs, and do not run")(
      "help,h", "print this help")("version", "print the version");
  return options;
}

po::variables_map read_command_line(const int argc, char **argv)
{
  po::options_description options = describe_options();
  options.add_options()("file", po::value<std::string>());
  po::variables_map given;
  try {
    po::store(
        po::command_line_parser(argc, argv)
            .options(options)
            .positional(po::positional_options_description().add("file", 1))
            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
            .run(),
        given);
  } catch (const po::error &error) {
    throw InputError(text(error.what(), "; see --help"));
  }
  return given;
}

int count_of(const po::variables_map &given, const std::string &option, const int highest)
{
  if (given.count(option) == 0)
    return 0;
  const int count = given[option].as<int>();
  if (count < 1 || count > highest)
    throw InputError(text("--", option, " must be from 1 to ", highest, ", but is ", count));
  return count;
}

void read_parameters(const po::variables_map &given, Parameters &parameters)
{
  std::vector<std::vector<Assignment>> batches;
  if (given.count("file") > 0)
    world().together([&] {
      const auto &file = given["file"].as<std::string>();
      batches.push_back(read_assignments(file));
      // A file that has lost its content would replace its own results by those of the defaults.
      if (batches[0].empty() && given.count("set") + given.count("print-parameters") == 0)
        throw InputError(file + " sets no parameter; is it empty? --print-parameters lists them");
    });
  if (given.count("set") > 0)
    for (const std::string &argument : given["set"].as<std::vector<std::string>>())
      batches.push_back({read_override(argument)});

  // The libraries come first, since their equations may add parameters.
  for (const std::vector<Assignment> &batch : batches)
    for (const Assignment &a : batch)
      if (a.path.size() == 2 && canonical(a.path[0]) == "equation" &&
          canonical(a.path[1]) == "libraries")
        parameters.table.apply({a});
  world().together([&] { load_equations(parameters); });
  for (const std::vector<Assignment> &batch : batches)
    parameters.table.apply(batch);
}

/// Calls `f` with the law that the parameters describe.
template <class Function>
void with_law(const Parameters &parameters, const Function &f)
{
  if (parameters.dimension == 1)
    f(*find_law<1>(parameters).law);
  else if (parameters.dimension == 2)
    f(*find_law<2>(parameters).law);
  else
    f(*find_law<3>(parameters).law);
}

/// The equation cannot be read without its data, so a part that those lack is printed alone.
void print_parts(Parameters &parameters)
{
  try {
    parameters.load_data();
    with_law(parameters, [](const auto &law) {
      if (!law.model().part.empty())
        std::cout << law.model().part << '\n';
      for (int array = 0; array <= law.abilities().n_tracers; ++array)
        if (const auto *terms = law.diffusion(array); terms != nullptr && !terms->part.empty())
          std::cout << terms->part << '\n';
    });
  } catch (const MissingPart &error) {
    std::cout << error.part << '\n';
  }
}

void check_waves_at(const std::string &state, const Parameters &parameters)
{
  const Components primitive = Expression(state, {}, parameters.constants())({});
  with_law(parameters, [&](const auto &law) { check_waves(law, primitive); });
  std::cout << "The waves of '" << parameters.equation.name << "' agree with its Jacobian.\n";
}

void run(const po::variables_map &given, Parameters &parameters)
{
  if (given.count("help") > 0) {
    std::cout << "Usage: active-flux FILE [options]\n"
                 "Solves the conservation law that a .prm or .json parameter file describes.\n\n"
              << describe_options() << "\nExit status: 0 done, 1 the run failed, 2 bad input.\n";
    return;
  }
  if (given.count("version") > 0) {
    std::cout << "active-flux " ACTIVE_FLUX_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ")\n"
              << "Kernels: " << instruction_set() << '\n';
    return;
  }

  read_parameters(given, parameters);
  if (given.count("print-parameters") > 0) {
    std::cout << parameters.table.print(true);
    return;
  }
  if (given.count("file") == 0)
    throw InputError("no parameter file is given; see --help");

  if (given.count("print-parts") > 0)
    return print_parts(parameters);

  if (const int threads = count_of(given, "threads", 4096); threads > 0)
    dealii::MultithreadInfo::set_thread_limit(threads);
  const Request request = {count_of(given, "convergence", 30), given.count("resume") > 0,
                           given.count("overwrite") > 0};
  if (request.resumes && (request.overwrites || request.convergence_levels > 0))
    throw InputError("--resume goes with neither --overwrite nor --convergence");
  parameters.check_intervals();
  world().together([&] { parameters.load_data(); });
  if (given.count("check-waves") > 0)
    return check_waves_at(given["check-waves"].as<std::string>(), parameters);
  carry_out(parameters, request);
}

int fail(const int status, const std::string &message)
{
  leave_world("active-flux: error: " + message, status);
  return status;
}
} // namespace

int run_program(const int argc, char **argv)
{
  Parameters parameters;
  try {
    join_world();
    run(read_command_line(argc, argv), parameters);
    leave_world({}, 0);
    return 0;
  } catch (const InputError &error) {
    return fail(2, parameters.table.explain(error));
  } catch (const dealii::ExceptionBase &error) {
    return fail(1, report_of(error));
  } catch (const std::bad_alloc &) {
    return fail(1, "out of memory");
  } catch (const std::exception &error) {
    return fail(1, error.what());
  }
}
} // namespace ActiveFlux
