#include <array>
#include <exception>
#include <new>

#include "command.hpp"
#include "console.hpp"
#include "output.hpp"
#include "simplify_command.hpp"
#include "wording.hpp"

namespace cli {
namespace {

Section running_flags(batten::Options& options) {
  return {"Running",
          {{"--threads", "N", into(options.threads), "The most threads to use (default: one for each core)"},
           {"--time-limit", "SECONDS", into(options.time_limit), "Settle for the best result by then"},
           {"-q,--quiet", "", [](const std::string&) { be_quiet(); }, "Print only what goes wrong"}}};
}

int execute(Command& command, const Output& output) {
  output.check(command.inputs(), command.makes_paths());
  command.options().observer = progress();
  command.options().cancel = catch_interrupt();
  batten::Document document = command.run();
  document.tolerance = command.options().tolerance;
  batten::reword(document.report, as_flag);
  output.write(document);
  for (const std::string& note : document.report.notes) tell("note: " + note);
  const bool ok = document.report.status == batten::Status::ok;
  (ok ? tell : warn)(summary(document));
  return ok ? 0 : 1;
}

int run(int argc, const char* const* argv) {
  const std::array commands{
      fit_command(), arcs_command(), graph_command(), algebraic_command(), implicit_command(),
  };

  Output output;
  std::vector<Usage> usages;
  for (const std::unique_ptr<Command>& command : commands) {
    Usage& usage = usages.emplace_back(command->usage());
    usage.sections.push_back(output.flags(command->makes_paths()));
    if (command->makes_paths()) usage.sections.push_back(output.gcode_flags());
    usage.sections.push_back(running_flags(command->options()));
    command->options().threads = 0;
  }
  SimplifyCommand simplify;
  usages.emplace_back(simplify.usage()).sections.push_back(running_flags(simplify.options()));
  simplify.options().threads = 0;
  const Parsed parsed = parse(argc, argv, usages);
  if (parsed.command == commands.size()) return simplify.run();
  return parsed.command ? execute(*commands[*parsed.command], output) : parsed.status;
}

}  // namespace
}  // namespace cli

int main(int argc, char** argv) {
  try {
    return cli::run(argc, argv);
  } catch (const std::bad_alloc&) {
    cli::warn("batten: there is not enough memory for this input");
  } catch (const batten::InvalidInput& error) {
    cli::warn("batten: " + cli::in_flags(error.remark()));
  } catch (const std::exception& error) {
    cli::warn(cli::text("batten: ", error.what()));
  }
  return 2;
}
