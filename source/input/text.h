#pragma once

// Text as people save and type it.

#include <string>
#include <string_view>
#include <vector>

namespace suture {

/// A file's bytes as UTF-8 with plain spaces and line feeds. Takes UTF-8, UTF-16, UTF-32 and
/// Windows-1252. Throws InputError, naming `file`, for what is not text.
std::string decode_text(const std::string &bytes, const std::string &file);
/// The same, for formats in which a tab is more than a space.
std::string decode_text_with_tabs(const std::string &bytes, const std::string &file);

std::string trimmed(std::string_view text);
std::string lowercase(std::string text);
std::string replaced(std::string text, std::string_view from, std::string_view to);
/// Without a pair of enclosing quotation marks.
std::string unquoted(const std::string &text);
/// In quotation marks for a message, and shortened if it is long.
std::string in_quotes(std::string_view text);
/// Typographic minus signs and dashes as '-'.
std::string with_plain_dashes(std::string text);

/// The trimmed pieces between those separators that stand outside brackets and quotation marks.
std::vector<std::string> split(std::string_view text, std::string_view separators);
std::string join(const std::vector<std::string> &pieces, std::string_view separator);

/// Whether a name, given in lower case, stands in an expression as a whole word in any letter case.
bool mentions(const std::string &expression, const std::string &name);

/// Equal for names that differ only in letter case, spacing, or the kind of apostrophe or dash.
std::string key_of(std::string_view name);

/// A sentence that offers the valid name nearest to a misspelt one, or else lists them all.
std::string suggestion(const std::string &misspelt, const std::vector<std::string> &valid);

} // namespace suture
