// Draws each figure that HtmlPage::figure() has left, from the data inside it.

const figureKinds = {
  part: (figure, data) => new PartView(figure, data),
  convergence: drawConvergence,
  curves: drawCurves,
  fit: drawFit,
  history: drawHistory,
  contact: drawContactPressure,
};

for (const figure of document.querySelectorAll("figure"))
  try {
    figureKinds[figure.dataset.kind](figure, JSON.parse(figure.firstChild.textContent));
  } catch (error) {
    figure.append(html("p", { class: "error" }, `This figure could not be drawn: ${error}`));
  }
