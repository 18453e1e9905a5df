#pragma once

#include <string>
#include <string_view>
#include <vector>

// A case file is held as a tree of values that remember where they were written. No other part of Billow
// reads TOML.

namespace billow {

struct Value {
  /// `other` is a boolean, date or time. `unreadable` has been reported already, as bad syntax.
  enum class Type { table, list, number, text, other, unreadable };

  Type type{Type::table};
  double number{0};
  std::string text;          ///< A number on the command line also has this, as it was typed.
  std::string literal;       ///< This is a boolean, date or time as TOML writes it.
  std::vector<Value> items;  ///< These are the members of a list or table.

  std::string key;   ///< This is the value's key in its table.
  std::string path;  ///< This is the dotted key from the root, as in time.end.
  int line{0};       ///< The file has the key on this line. It is 0 if the file lacks the key.
  std::string flag;  ///< This is the KEY=VALUE that set it, if one did.

  /// Returns the member of a table, or null. `dotted_key` may lead through several tables.
  [[nodiscard]] const Value* find(std::string_view dotted_key) const;
  [[nodiscard]] Value* find(std::string_view dotted_key);
  /// Returns the member at `dotted_key`, or else the innermost table on the way to it, where a missing key is
  /// reported.
  [[nodiscard]] const Value& nearest(std::string_view dotted_key) const;

  [[nodiscard]] bool is_override() const { return !flag.empty(); }
  /// Returns the value as a message shows it, or else what kind of thing it is.
  [[nodiscard]] std::string shown() const;
};

/// Gathers everything that is wrong with one case, so that the user can mend it all in one go.
class Faults {
 public:
  explicit Faults(std::string origin);

  void add(const Value& where, const std::string& message);
  /// Adds a fault of a key that the case may lack.
  void add(const Value& root, std::string_view dotted_key, const std::string& message);
  void add(int line, const std::string& message);

  /// Notes what had to be guessed of the whole file, if anything. It may explain the faults.
  void set_encoding_warning(const std::string& guess) {
    encoding_warning_ = guess.empty() ? "" : origin_ + ": " + guess;
  }
  [[nodiscard]] const std::string& encoding_warning() const { return encoding_warning_; }

  /// Returns the file and line of a value, or the flag that set it.
  [[nodiscard]] std::string place(const Value& where) const { return place(where.line, where.flag); }

  [[nodiscard]] bool empty() const { return faults_.empty(); }
  /// Throws InputError, unless there are no faults.
  void throw_if_any() const;

 private:
  struct Fault {
    int line;
    std::string text;
  };
  void add(int line, const std::string& flag, std::string_view path, const std::string& message);
  [[nodiscard]] std::string place(int line, const std::string& flag) const;

  std::string origin_, encoding_warning_;
  std::vector<Fault> faults_;
};

/// Reads the bytes of a file. Where a line has bad syntax it goes on if it can, and else throws the faults.
Value read_document(std::string_view bytes, Faults& faults);

/// Applies one KEY=VALUE.
void apply_override(Value& root, std::string_view assignment, Faults& faults);

}  // namespace billow
