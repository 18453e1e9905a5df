#pragma once

#include <string>
#include <string_view>
#include <vector>

// A case file as a tree of values that remember where they were written. TOML is read here alone.

namespace billow {

struct Value {
  /// `other` is a boolean, date or time. `unreadable` has been reported already, as bad syntax.
  enum class Type { table, list, number, text, other, unreadable };

  Type type{Type::table};
  double number{0};
  std::string text;          ///< Also set for a number on the command line, as it was typed.
  std::string literal;       ///< Of a boolean, date or time.
  std::vector<Value> items;  ///< Of a list or table.

  std::string key;   ///< In its table.
  std::string path;  ///< From the root, as in time.end.
  int line{0};       ///< Where the file has this key; 0 if it has not.
  std::string flag;  ///< The KEY=VALUE that set it, if one did.

  /// The member of a table, or null. `dotted_key` may lead through several tables.
  [[nodiscard]] const Value* find(std::string_view dotted_key) const;
  [[nodiscard]] Value* find(std::string_view dotted_key);
  /// The same, or else the innermost table on the way: the place at which to report a missing key.
  [[nodiscard]] const Value& nearest(std::string_view dotted_key) const;

  [[nodiscard]] bool is_override() const { return !flag.empty(); }
  /// For messages: the value, or what kind of thing it is.
  [[nodiscard]] std::string shown() const;
};

/// Everything that is wrong with one case, gathered so that the user can mend it all in one go.
class Faults {
 public:
  explicit Faults(std::string origin);

  void add(const Value& where, const std::string& message);
  /// For a key that may not be there.
  void add(const Value& root, std::string_view dotted_key, const std::string& message);
  void add(int line, const std::string& message);

  /// Notes what had to be guessed of the whole file, if anything. It may explain the faults.
  void set_encoding_warning(const std::string& guess) {
    encoding_warning_ = guess.empty() ? "" : origin_ + ": " + guess;
  }
  [[nodiscard]] const std::string& encoding_warning() const { return encoding_warning_; }

  /// The file and line of a value, or the flag that set it.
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
