// A material's test data as dots, and its fitted law as lines.

function drawFit(figure, { material, tests }) {
  const coloured = tests.map((test, k) => ({ ...test, colour: distinctColour(k) }));
  const series = coloured.flatMap(({ colour, measured, fitted }) => [
    { colour, points: fitted, hasDots: false },
    { colour, points: measured, hasLine: false },
  ]);
  const points = series.flatMap((one) => one.points);
  const [xAxis, yAxis] = [0, 1].map((k) => linearAxis(points.map((point) => point[k])));
  const title = `Nominal stress of ${material}: test data (dots) and fitted law (lines)`;
  const names = coloured.map(({ name, colour }) => html("label", {}, swatch(colour), name));
  figure.append(
    plot({ title, xTitle: "Stretch", xAxis, yAxis, series, width: 620, height: 340 }),
    html("div", { class: "controls" }, ...names));
}
