#pragma once

#include "output/report/summary_json.h"

#include <string>
#include <vector>

namespace suture {

/// Builds one self-contained HTML file. Everything that it is given is shown as text, so no name of
/// the user's can become markup.
class HtmlPage {
public:
  using Row = std::vector<std::string>;
  enum class Tone { plain, good, note, warning, error };

  HtmlPage(std::string page_title, const std::string &subtitle);

  void heading(const std::string &text);
  void paragraph(const std::string &text, Tone tone = Tone::plain);
  /// Columns that are empty in every row are left out, and so is a table without rows. The first
  /// cell of each row links to `links[row]`, if there is one.
  void table(const std::string &caption, const Row &titles, const std::vector<Row> &rows,
             const std::vector<std::string> &links = {});
  /// Text that is folded away until the reader asks for it.
  void listing(const std::string &title, const std::string &text);
  /// What the function `kind` of page/figures.js draws from the data.
  void figure(const std::string &kind, const Json &data);

  std::string text() const;

private:
  std::string title;
  std::string body;
};

} // namespace suture
