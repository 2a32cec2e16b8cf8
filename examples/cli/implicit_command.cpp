#include <batten/io/answer.hpp>
#include <batten/request.hpp>

#include "command.hpp"

namespace cli {
namespace {

/// Whether a word that starts with a dash is a formula or a number, such as -x^2+y, and no flag.
bool is_negated(std::string_view word) {
  const std::size_t dashes = word.find_first_not_of('-');
  if (dashes == 0 || dashes == std::string_view::npos || word[dashes] == 'o') return false;
  const std::string_view name =
      word.substr(dashes, word.find_first_not_of("abcdefghijklmnopqrstuvwxyz", dashes) - dashes);
  const std::size_t next = word.find_first_not_of(' ', dashes + name.size());
  return name.empty() || name == "x" || name == "y" || name == "pi" || (next < word.size() && word[next] == '(');
}

class ImplicitCommand : public Command {
 public:
  Usage usage() override {
    return {"implicit",
            "Fit curves to all the zeros of a formula in a box, and name the singular points",
            {zero_set_flags(), curve_flags()},
            "Examples:\n"
            "  batten implicit 'y^2 = x^3 + x^2' --box=-2,-2,2,2 --tolerance 0.001 -o node.svg\n"
            "  batten implicit 'sin(3*x)*cos(2*y) - 0.2' --box=-3,-3,3,3 -t 1e-4 -o waves.dxf",
            is_negated};
  }

  batten::Options& options() override { return request_.options; }

  batten::Document run() override {
    require(box_.size() == 4, "--box has ", box_.size(), " numbers: it needs four, as in --box=-1,-1,1,1");
    std::ranges::copy(box_, request_.box.begin());
    batten::Document document = batten::to_document(batten::fit(request_));
    document.title = request_.formula;
    return document;
  }

 private:
  Section zero_set_flags() {
    return {"Zero set",
            {{"FORMULA", "", into(request_.formula), "Of x and y, with + - * / ^ = ( ) pi sin cos tan exp log sqrt abs",
              true},
             {"--box", "X0,Y0,X1,Y1", into(box_), "Where to look: the lowest corner, then the highest", true}}};
  }

  Section curve_flags() {
    return {"Curves",
            {{"-t,--tolerance", "T", into(options().tolerance),
              "How far the zeros and the curves may be from each other", true},
             {"--degree", "K", into(request_.degree), "From 1 to 5 (default 3)"},
             effort_flag(options().effort),
             {"--method", "evolution|tracing", into(request_.method),
              "Evolve splines onto the zeros, or trace the zeros and fit them (default evolution)"},
             {"--as-published", "", into(request_.as_published), "Return the evolved splines, without our refit"}}};
  }

  batten::ImplicitRequest request_;
  std::vector<double> box_;
};

}  // namespace

std::unique_ptr<Command> implicit_command() { return std::make_unique<ImplicitCommand>(); }

}  // namespace cli
