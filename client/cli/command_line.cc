#include "client/cli/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <map>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

constexpr size_t kHelpIndent = 30;
constexpr size_t kHelpWidth = 100;

class HelpFormatter final : public CLI::Formatter {
 public:
  HelpFormatter() {
    column_width(kHelpIndent);
    label("SUBCOMMAND", "COMMAND");
    label("Positionals", "Arguments");
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    return " " + option->get_type_name();
  }

  std::string make_option_desc(const CLI::Option* option) const override {
    std::istringstream words(option->get_description());
    std::string text;
    size_t column = kHelpIndent;
    for (std::string word; words >> word; column += word.size() + 1) {
      const bool wraps = column + word.size() > kHelpWidth;
      if (wraps) column = kHelpIndent;
      if (!text.empty()) text += wraps ? '\n' : ' ';
      text += word;
    }
    return text;
  }
};

bool IsPositional(const Option& option) { return !option.name.starts_with('-'); }

void Declare(const Option& option, CLI::App& app) {
  CLI::Option* declared = nullptr;
  if (IsPositional(option) || !option.value.empty()) {
    declared = app.add_option(option.name)->type_name(option.value);
  } else {
    declared = app.add_flag(option.name)->disable_flag_override();
  }
  declared->description(option.help)->required(option.required)->group(option.group);
  if (option.repeats) declared->take_all();
  if (option.repeats && IsPositional(option)) declared->expected(1, -1)->allow_extra_args();
  for (const std::string& other : option.excludes) declared->excludes(other);
}

// Values go to their parsers in the order in which they were typed.
absl::Status ReadValues(const Usage& usage, const CLI::App& app) {
  struct Reading {
    const Option* option;
    std::string name;
    size_t values_read = 0;
  };
  std::map<const CLI::Option*, Reading> readings;
  for (const Option& option : usage.options) {
    const std::string name = option.name.substr(0, option.name.find(','));
    const CLI::Option* declared = app.get_option(name);
    if (declared->results().size() > 1 && !option.repeats && !option.value.empty()) {
      return absl::InvalidArgumentError(absl::StrCat(name, " may be given only once"));
    }
    readings.emplace(declared, Reading{&option, name});
  }
  const auto read_next = [](const CLI::Option& declared, Reading& reading) {
    const std::string& value = declared.results()[reading.values_read++];
    absl::Status status = reading.option->parse(value);
    if (status.ok()) return status;
    return absl::InvalidArgumentError(
        absl::StrCat(reading.name, " needs ", status.message(), ", not \"", value, "\""));
  };
  for (const CLI::Option* declared : app.parse_order()) {
    const auto entry = readings.find(declared);
    if (entry == readings.end() || entry->second.values_read == declared->results().size())
      continue;
    RETURN_IF_ERROR(read_next(*declared, entry->second));
  }
  // The library makes several values of an argument such as "[a,b]", and lists it only once.
  for (auto& [declared, reading] : readings) {
    while (reading.values_read < declared->results().size()) {
      RETURN_IF_ERROR(read_next(*declared, reading));
    }
  }
  return absl::OkStatus();
}

// Unknown words are looked for first, since a misspelt option is also a missing one.
absl::Status CheckKnown(const CLI::App& app) {
  const std::vector<std::string> unknown = app.remaining(/*recurse=*/true);
  for (const std::string& word : unknown) {
    if (word == "--") continue;
    const char* kind = app.get_subcommands().empty() ? "unknown command" : "unexpected argument";
    return absl::InvalidArgumentError(
        absl::StrCat(word.starts_with('-') ? "unknown option" : kind, " \"", word, "\""));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::optional<size_t>> Parse(std::span<char*> arguments, const Usage& program,
                                            std::span<const Usage> commands, CLI::App& app) {
  try {
    app.parse(static_cast<int>(arguments.size()), arguments.data());
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    RETURN_IF_ERROR(CheckKnown(app));
    return absl::InvalidArgumentError(error.what());
  }
  RETURN_IF_ERROR(ReadValues(program, app));
  for (size_t i = 0; i < commands.size(); ++i) {
    const CLI::App& command = *app.get_subcommand(commands[i].name);
    if (!command.parsed()) continue;
    RETURN_IF_ERROR(ReadValues(program, command));
    RETURN_IF_ERROR(ReadValues(commands[i], command));
    return i;
  }
  return absl::InvalidArgumentError("no command was given");
}

}  // namespace

absl::StatusOr<std::optional<size_t>> ParseCommandLine(std::span<char*> arguments,
                                                       const Usage& program,
                                                       std::span<const Usage> commands) {
  CLI::App app(program.summary, program.name);
  app.formatter(std::make_shared<HelpFormatter>());
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", program.name + " " WAYPOST_VERSION, "Print the version");
  app.require_subcommand(0, 1);
  app.footer(program.examples);
  for (const Option& option : program.options) Declare(option, app);
  for (const Usage& usage : commands) {
    CLI::App& command = *app.add_subcommand(usage.name, usage.summary);
    command.group("Commands")->footer(usage.examples);
    for (const Option& option : usage.options) Declare(option, command);
    for (const Option& option : program.options) Declare(option, command);
  }

  auto chosen = Parse(arguments, program, commands, app);
  if (chosen.ok()) return chosen;
  std::string help = program.name;
  for (const CLI::App* command : app.get_subcommands()) help += " " + command->get_name();
  return absl::InvalidArgumentError(
      absl::StrCat(chosen.status().message(), "\nSee \"", help, " --help\"."));
}

}  // namespace waypost::cli
