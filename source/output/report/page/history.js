// The curves of a nonlinear run: loads against deflections from the columns of history.csv, and
// the pressure along each contact.

/** For each load, the motions that it may work through. $1 is a name and $2 an axis. */
const conjugateColumns = [
  [/^reactions\/(.*)\/(.)$/, "given/$1/displacement/$2", "rigid/$1/displacement/$2", "given/$1/normal_displacement"],
  [/^moments\/(.*)\/(.)$/, "given/$1/rotation/$2"],
  [/^contacts\/(.*)\/force\/(.)$/, "given/$1/travel/$2"],
  [/^given\/(.*)\/force\/(.)$/, "rigid/$1/displacement/$2"],
  [/^given\/(.*)\/moment\/(.)$/, "rigid/$1/rotation/$2"],
];

/** The pairs of [abscissa, ordinate] that are shown at first. */
function leadingCurves(columns) {
  const size = ({ values }) => Math.max(...rangeOf(values).map(Math.abs));
  const matching = (pattern) => columns.filter(({ title }) => pattern.test(title)).sort((a, b) => size(b) - size(a));
  const forces = matching(/^(reactions\/|contacts\/.*\/force\/|given\/.*\/force\/)/);
  const isNoise = (column) => size(column) === 0 || (forces.includes(column) && size(column) < 1e-5 * size(forces[0]));
  const curves = conjugateColumns.flatMap(([pattern, ...partners]) =>
    matching(pattern).flatMap((load) => {
      const motion = partners
        .map((partner) => columns.find(({ title }) => title === load.title.replace(pattern, partner)))
        .find((column) => column && !isNoise(column));
      return motion && !isNoise(load) ? [[motion, load]] : [];
    }));
  const [time] = columns;
  const [probe] = matching(/^probes\/\d+\/displacement\//);
  for (const load of matching(/^given\/.*\/(pressure|(force|traction|moment)\/.)$/))
    if (probe && !curves.some(([, other]) => other === load)) curves.push([probe, load]);
  for (const force of forces)
    if (!isNoise(force) && force.title.startsWith("contacts/") && !curves.some(([, other]) => other === force)) curves.push([time, force]);
  return curves.length > 0 ? curves.slice(0, 7) : [[time, probe ?? forces[0] ?? columns[1]]];
}

function plotSeries(title, xTitle, series, width, height) {
  const points = series.flatMap((one) => one.points);
  const [xAxis, yAxis] = [0, 1].map((k) => linearAxis([0, ...points.map((point) => point[k])]));
  return plot({ title, xTitle, xAxis, yAxis, series, width, height });
}

function drawHistory(figure, table) {
  // The body starts at rest.
  const columns = table.map(([title, values]) => ({ title, values: [0, ...values] }));
  if (columns[0].values.length === 1) return;
  const [chosen, ...others] = leadingCurves(columns);
  const curve = ([x, y], width, height) =>
    plotSeries(y.title, x.title, [{ colour: distinctColour(0), points: x.values.map((value, k) => [value, y.values[k]]) }], width, height);
  const large = html("div", {}, curve(chosen, 760, 340));
  const choice = (label, k) =>
    chooser(label, columns.map(({ title }) => title), columns.indexOf(chosen[k]), (number) => {
      chosen[k] = columns[number];
      large.replaceChildren(curve(chosen, 760, 340));
    });
  figure.append(
    html("div", { class: "controls" }, choice("Plot", 1), choice("against", 0)),
    large,
    html("div", { class: "plots" }, ...others.map((pair) => curve(pair, 320, 210))));
}

function drawContactPressure(figure, profiles) {
  const series = profiles.map((profile, k) => ({ ...profile, colour: distinctColour(k) }));
  figure.append(
    plotSeries("Contact pressure", "Length along the deformed surface", series, 620, 300),
    html("div", { class: "controls" }, ...series.map(({ name, colour }) => html("label", {}, swatch(colour), name))));
}
