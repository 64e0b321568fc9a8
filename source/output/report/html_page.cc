#include "output/report/html_page.h"

#include "input/text.h"
#include "page_assets.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace suture {

namespace {

/// A vector stays on one line of its table.
constexpr std::size_t max_unbroken_length = 48;

std::string escaped(const std::string &text) {
  return replaced(replaced(replaced(text, "&", "&amp;"), "<", "&lt;"), "\"", "&quot;");
}

std::string element(const std::string &tag, const std::string &text) {
  return fmt::format("<{0}>{1}</{0}>", tag, escaped(text));
}

} // namespace

HtmlPage::HtmlPage(std::string page_title, const std::string &subtitle)
    : title(std::move(page_title)),
      body(fmt::format("<header>{}{}</header>\n", element("h1", title), element("p", subtitle))) {}

void HtmlPage::heading(const std::string &text) { body += element("h2", text) + '\n'; }

void HtmlPage::paragraph(const std::string &text, Tone tone) {
  constexpr const char *classes[] = {"plain", "good", "note", "warning", "error"};
  body += fmt::format("<p class=\"{}\">{}</p>\n", classes[static_cast<int>(tone)], escaped(text));
}

void HtmlPage::table(const std::string &caption, const Row &titles, const std::vector<Row> &rows,
                     const std::vector<std::string> &links) {
  if (rows.empty())
    return;
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < rows[0].size(); ++k)
    if (std::any_of(rows.begin(), rows.end(), [k](const Row &row) { return !row[k].empty(); }))
      columns.push_back(k);
  body += "<div class=\"table\"><table>" + (caption.empty() ? "" : element("caption", caption));
  if (!titles.empty()) {
    body += "<tr>";
    for (const std::size_t k : columns)
      body += element("th", titles[k]);
    body += "</tr>\n";
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    body += "<tr>";
    for (const std::size_t k : columns)
      if (k == 0 && i < links.size() && !links[i].empty())
        body +=
            fmt::format("<td><a href=\"{}\">{}</a></td>", escaped(links[i]), escaped(rows[i][k]));
      else
        body += fmt::format("<td{}>{}</td>",
                            rows[i][k].size() <= max_unbroken_length ? " class=\"short\"" : "",
                            escaped(rows[i][k]));
    body += "</tr>\n";
  }
  body += "</table></div>\n";
}

void HtmlPage::listing(const std::string &listing_title, const std::string &text) {
  body += fmt::format("<details>{}{}</details>\n", element("summary", listing_title),
                      element("pre", text));
}

void HtmlPage::figure(const std::string &kind, const Json &data) {
  // In JSON, "<" occurs only within strings, where it could close the element.
  const std::string json =
      replaced(data.dump(-1, ' ', false, Json::error_handler_t::replace), "<", "\\u003c");
  body += fmt::format("<figure data-kind=\"{}\"><script type=\"application/json\">{}</script>"
                      "<noscript>This figure needs JavaScript.</noscript></figure>\n",
                      kind, json);
}

std::string HtmlPage::text() const {
  // The policy keeps the page from loading or sending anything.
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
{}
<style>
{}</style>
</head>
<body>
{}<script>
"use strict";
{}</script>
</body>
</html>
)",
                     element("title", title), page_style, body, page_script);
}

} // namespace suture
