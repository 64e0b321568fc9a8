// The curves of a sweep, from the columns of sweep.csv.

function numberIn(cell) {
  return cell.trim() === "" ? NaN : Number(cell);
}

class SweepCurves {
  constructor(columns) {
    const ofKind = (kind) => columns.filter((column) => column.kind === kind);
    const hasNumbers = (column) => this.range(column)[0] < Infinity;
    const statuses = ofKind("status")[0].cells;
    this.runs = [...statuses.keys()].filter((run) => statuses[run] === "converged");
    this.parameters = ofKind("parameter");
    this.results = ofKind("result").filter(hasNumbers);
    this.quantities = [...this.results, ...ofKind("figure").filter(hasNumbers)];
  }

  cellsOf(column, runs = this.runs) {
    return runs.map((run) => column.cells[run]);
  }

  range(column) {
    return rangeOf(this.cellsOf(column).map(numberIn));
  }

  isNumeric(column) {
    return this.cellsOf(column).every((cell) => Number.isFinite(numberIn(cell)));
  }

  /** The numeric parameter with the most values, and of several such the last. */
  defaultAbscissa() {
    const merit = (column) => new Set(column.cells).size + (this.isNumeric(column) ? 1e9 : 0);
    return this.parameters.reduce((best, column) => (merit(column) >= merit(best) ? column : best));
  }

  /** What changes over the sweep, but for components that are only the noise of a zero. */
  headlines() {
    const size = (column) => Math.max(...this.range(column).map(Math.abs));
    const parent = (column) => column.title.replace(/\/[xyz]{1,2}$/, "");
    const sizes = new Map();
    for (const column of this.results)
      sizes.set(parent(column), Math.max(sizes.get(parent(column)) ?? 0, size(column)));
    const changes = (column) => {
      const [low, high] = this.range(column);
      return high - low > 1e-4 * (sizes.get(parent(column)) ?? size(column));
    };
    const kinds = [
      /^stiffness_matrix\/(\d)\1$/,
      /(^|\/)(reactions|rigid)\//,
      /(^|\/)contacts\/.*\/(force\/.|area|max_pressure)$/,
      /(^|\/)probes\/\d+\/(displacement|velocity)\//,
      /(^|\/)extremes\//,
      /^(compliance|error_l2|error_h1)$/,
    ];
    const chosen = kinds.flatMap((kind) =>
      this.quantities.filter((column) => kind.test(column.title) && changes(column)));
    return [...new Set(chosen)].slice(0, 9).concat(this.quantities.filter(({ title }) => title === "iterations"));
  }

  /** The runs of each curve, by the values of the other parameters. */
  families(abscissa) {
    const leader = this.parameters.includes(abscissa) ? abscissa : this.defaultAbscissa();
    const nDistinct = (...columns) =>
      new Set(this.runs.map((run) => JSON.stringify(columns.map(({ cells }) => cells[run])))).size;
    // A parameter that moves in step with the leader does not tell curves apart.
    const others = this.parameters.filter((column) => nDistinct(column, leader) > nDistinct(leader));
    const families = new Map();
    for (const run of this.runs) {
      const name = others.map(({ title, cells }) => `${title} = ${cells[run]}`).join(", ");
      if (!families.has(name)) families.set(name, []);
      families.get(name).push(run);
    }
    return [...families].map(([name, runs], k) => ({ name, runs, colour: distinctColour(k) }));
  }

  plot(abscissa, ordinate, width, height) {
    const names = this.isNumeric(abscissa) ? null : [...new Set(this.cellsOf(abscissa))];
    const xOf = (cell) => (names ? names.indexOf(cell) : numberIn(cell));
    const series = this.families(abscissa).map(({ runs, colour }) => ({
      colour,
      points: runs
        .map((run) => [xOf(abscissa.cells[run]), numberIn(ordinate.cells[run])])
        .filter((point) => point.every(Number.isFinite))
        .sort((a, b) => a[0] - b[0]),
    }));
    const points = series.flatMap((one) => one.points);
    const xAxis = names ? namedAxis(names) : fittingAxis(points.map(([x]) => x));
    const yAxis = fittingAxis(points.map(([, y]) => y));
    return plot({ title: ordinate.title, xTitle: abscissa.title, xAxis, yAxis, series, width, height });
  }
}

function drawCurves(figure, data) {
  const sweep = new SweepCurves(data);
  if (sweep.runs.length === 0) return;
  const headlines = sweep.headlines();
  const abscissas = [...sweep.parameters, ...sweep.quantities.filter((one) => sweep.isNumeric(one))];
  let [abscissa, ordinate] = [sweep.defaultAbscissa(), headlines[0]];
  const plots = html("div");
  const draw = () =>
    plots.replaceChildren(
      sweep.plot(abscissa, ordinate, 760, 340),
      legend(sweep.families(abscissa)),
      html("div", { class: "plots" }, ...headlines.slice(1).map((one) => sweep.plot(abscissa, one, 320, 210))));
  const choice = (label, columns, chosen, set) =>
    chooser(label, columns.map(({ title }) => title), columns.indexOf(chosen), (k) => {
      set(columns[k]);
      draw();
    });
  figure.append(
    html("div", { class: "controls" },
      choice("Plot", sweep.quantities, ordinate, (column) => (ordinate = column)),
      choice("against", abscissas, abscissa, (column) => (abscissa = column))),
    plots);
  draw();
}
