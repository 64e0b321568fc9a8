// Line plots in SVG. An axis has `ticks` of [value, text], and gives each value's `share` of it.

function linearAxis(values) {
  let [low, high] = rangeOf(values);
  // Differences below the solver's tolerance must not look like a trend.
  if (high - low <= 1e-6 * Math.abs(high)) {
    const margin = 0.1 * Math.abs(high) || 1;
    [low, high] = [low - margin, high + margin];
  }
  const step = Math.max(roundDown((high - low) / 2.5), values.every(Number.isInteger) ? 1 : 0);
  const [first, last] = [Math.floor(low / step + 1e-6), Math.ceil(high / step - 1e-6)];
  const ticks = [];
  for (let k = first; k <= last; ++k) ticks.push([k * step, numberText(k * step, 8)]);
  return { ticks, share: (value) => (value / step - first) / (last - first) };
}

function logarithmicAxis(values) {
  const [low, high] = rangeOf(values.map(Math.log10));
  const first = Math.floor(low);
  const last = Math.max(Math.ceil(high), first + 1);
  const ticks = [];
  for (let k = last; k >= first; k -= Math.ceil((last - first) / 7))
    ticks.push([10 ** k, numberText(10 ** k)]);
  return { ticks, share: (value) => (Math.log10(value) - first) / (last - first) };
}

/** Logarithmic for positive values that span more than two decades. */
function fittingAxis(values) {
  const [low, high] = rangeOf(values);
  return low > 0 && high > 100 * low ? logarithmicAxis(values) : linearAxis(values);
}

/** For the values 0, 1, 2 and so on, which stand for names. */
function namedAxis(names) {
  const step = Math.ceil(names.length / 8);
  const ticks = names.map((name, k) => [k, name]).filter(([k]) => k % step === 0);
  return { ticks, share: (value) => (value + 0.5) / names.length };
}

/** Each series has a `colour`, and `points` of [x, y]. It may turn off `hasLine` or `hasDots`. */
function plot({ title, xTitle, xAxis, yAxis, series, width, height }) {
  const [left, right, top, bottom] = [72, width - 24, 28, height - 42];
  const xOf = (value) => left + (right - left) * xAxis.share(value);
  const yOf = (value) => bottom + (top - bottom) * yAxis.share(value);
  const text = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "img" });
  picture.append(svg("text", { x: 4, y: 14, class: "title" }, title));
  picture.append(text((left + right) / 2, height - 6, "middle", xTitle));
  for (const [value, label] of xAxis.ticks) {
    const x = xOf(value);
    picture.append(svg("line", { class: "grid", x1: x, x2: x, y1: top, y2: bottom }));
    picture.append(text(x, bottom + 17, "middle", label));
  }
  for (const [value, label] of yAxis.ticks) {
    const y = yOf(value);
    picture.append(svg("line", { class: "grid", x1: left, x2: right, y1: y, y2: y }));
    picture.append(text(left - 8, y + 4, "end", label));
  }
  const mostDots = 100;
  for (const { colour, points, hasLine = true, hasDots = true } of series) {
    const corners = points.map(([x, y]) => `${xOf(x)},${yOf(y)}`).join(" ");
    if (hasLine) picture.append(svg("polyline", { class: "curve", stroke: css(colour), points: corners }));
    for (const [x, y] of hasDots && points.length <= mostDots ? points : []) {
      const tip = svg("title", {}, numberText(y, 6));
      picture.append(svg("circle", { cx: xOf(x), cy: yOf(y), r: 3, fill: css(colour) }, tip));
    }
  }
  return picture;
}

function legend(series) {
  const entries = series.map(({ name, colour }) => html("label", {}, swatch(colour), name));
  return html("div", { class: "controls" }, ...(series.length > 1 ? entries : []));
}

function drawConvergence(figure, histories) {
  const series = histories.map(({ name, residuals }, k) => ({
    name,
    colour: distinctColour(k),
    points: residuals.map((residual, i) => [i, residual]).filter(([, residual]) => residual > 0),
  }));
  const points = series.flatMap((one) => one.points);
  if (points.length === 0) return;
  const xAxis = linearAxis([0, 1, ...points.map(([x]) => x)]);
  const yAxis = logarithmicAxis(points.map(([, y]) => y));
  const layout = { title: "Residual", xTitle: "Iteration", width: 620, height: 280 };
  figure.append(plot({ ...layout, xAxis, yAxis, series }), legend(series));
}
