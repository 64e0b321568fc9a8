// The view of the deformed part, with its controls. Lengths on the canvas are in units of a
// thousandth of its width, whatever its resolution.

const viewSize = [1000, 600];
const partFrame = { middle: [0.44, 0.3], sides: [0.74, 0.52] };

/** Twelve bands, from blue through yellow to red. */
const fieldPalette = [
  [44, 66, 160], [52, 104, 196], [66, 146, 214], [92, 184, 214], [132, 208, 190], [178, 224, 156],
  [226, 234, 128], [252, 216, 98], [250, 174, 72], [240, 126, 54], [218, 74, 44], [176, 28, 40],
];

const obstacleColour = [70, 78, 92];

class PartView {
  constructor(figure, { dimension, cases }) {
    Object.assign(this, { dimension, cases });
    this.hiddenMaterials = new Set();
    this.hiddenMarks = new Set();
    this.hiddenObstacles = new Set();
    this.showsMesh = true;
    this.colouring = "von_mises";
    /** For each field, the ends of its scale that the reader has set, and else NaN. */
    this.limits = new Map();
    this.renderers = new Map();
    this.canvas = html("canvas", { role: "img", "aria-label": "The solved part" });
    this.controls = html("div");
    this.readout = html("p", { class: "readout" });
    this.hint = html("p", { class: "hint" });
    figure.append(this.controls, this.canvas, this.readout, this.hint);
    this.followPointer();
    this.showCase(0);
    this.resetCamera();
  }

  showCase(number) {
    this.caseNumber = number;
    const surface = (this.surface = new Surface(this.cases[number].surface));
    if (surface.fields[0].name === "velocity" && !this.camera) this.colouring = "velocity";
    // At first, the largest displacement is shown as about a twentieth of the part's size.
    const largest = surface.displacement.length > 0 ? rangeOf(surface.fields[0].values)[1] : 0;
    const size = Math.hypot(...boxAround(surface.offsets).sides);
    const fitting = largest > 0 ? Math.max(roundDown((0.07 * size) / largest), 1) : 1;
    const choices = [0, 1, ...[0.2, 0.5, 1, 2, 5].map((factor) => factor * fitting).filter((one) => one > 1)];
    this.magnifications = largest > 0 ? choices : [];
    this.magnify(surface.needsTrueScale ? 1 : fitting);
    this.hint.textContent =
      (this.dimension === 3 ? "Drag to turn, drag with Shift to move" : "Drag to move") +
      ", scroll to zoom, and point at the part to read a value." +
      (surface.isSimplified ? " The surface is simplified to keep this file small, and may miss the peaks that the tables give." : "");
    this.makeControls();
  }

  magnify(magnification) {
    this.magnification = magnification;
    this.coordinates = this.surface.deformed(magnification);
  }

  /** A flat part lies on its broad side. */
  resetCamera() {
    const [, depth, height] = boxAround(this.surface.offsets).sides;
    this.camera = new Camera(this.dimension, depth < 0.5 * height ? 1 : 2);
    this.camera.fit([this.coordinates, ...this.shownObstacles()].flatMap((points) => [...points]), partFrame);
    this.draw();
  }

  makeControls() {
    const { surface } = this;
    const redrawing = (change) => (value) => {
      change(value);
      this.draw();
    };
    const row = (...items) => html("div", { class: "controls" }, ...items);
    const switches = (title, names, hidden, colourOf) =>
      row(title, ...names.map((name, k) =>
        checkbox(name, !hidden.has(k), redrawing((on) => (on ? hidden.delete(k) : hidden.add(k))), colourOf(k))));

    const first = row();
    if (this.cases.length > 1)
      first.append(chooser("Load case", this.cases.map(({ name }) => name), this.caseNumber, redrawing((k) => this.showCase(k))));
    const colourings = [...surface.fields.map(({ name }) => name), "material", "boundaries"];
    if (!colourings.includes(this.colouring)) this.colouring = colourings[0];
    first.append(chooser("Colour", colourings, colourings.indexOf(this.colouring), redrawing((k) => {
      this.colouring = colourings[k];
      showLimits();
    })));
    const limitBoxes = row();
    const showLimits = () => {
      const limits = this.limitsOfScale();
      const hasScale = this.field && this.colouring !== "subdomain";
      limitBoxes.replaceChildren(...(hasScale ? ["Scale from", "to"] : []).map((label, end) =>
        numberBox(label, limits[end], redrawing((value) => (limits[end] = value)))));
    };
    showLimits();
    if (this.magnifications.length > 0) {
      const names = this.magnifications.map((one) => ["none", "true scale"][one] ?? `magnified ${numberText(one)} times`);
      first.append(chooser("Deformation", names, this.magnifications.indexOf(this.magnification), redrawing((k) => this.magnify(this.magnifications[k]))));
    }
    if (surface.meshLines.length > 0) first.append(checkbox("Mesh", this.showsMesh, redrawing((on) => (this.showsMesh = on))));
    const reset = html("button", {}, "Reset view");
    reset.addEventListener("click", () => this.resetCamera());
    first.append(reset);

    this.controls.replaceChildren(first, limitBoxes);
    if (surface.materialNames.length > 1)
      this.controls.append(switches("Materials:", surface.materialNames, this.hiddenMaterials, () => null));
    if (surface.marks.length > 0)
      this.controls.append(switches("Boundaries:", surface.marks.map(({ name }) => name), this.hiddenMarks, markColour));
    if (surface.obstacles.length > 0)
      this.controls.append(switches("Obstacles:", surface.obstacles.map(({ name }) => name), this.hiddenObstacles, () => obstacleColour));
  }

  followPointer() {
    const { canvas } = this;
    const placeOf = (event) => [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientWidth];
    let last = null;
    canvas.addEventListener("pointerdown", (event) => {
      last = placeOf(event);
      if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    });
    for (const type of ["pointerup", "pointercancel"]) canvas.addEventListener(type, () => (last = null));
    canvas.addEventListener("pointermove", (event) => {
      const place = placeOf(event);
      if (!last) return this.read(place);
      const step = [place[0] - last[0], place[1] - last[1]];
      last = place;
      if (this.dimension === 3 && !event.shiftKey) this.camera.turn(6 * step[0], 6 * step[1]);
      else this.camera.shift = this.camera.shift.map((shift, k) => shift + step[k]);
      this.drawInMotion();
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.camera.magnify(1.2 ** -Math.sign(event.deltaY), placeOf(event));
      this.drawInMotion();
    });
  }

  /** Draws at half the resolution until the pointer rests. */
  drawInMotion() {
    cancelAnimationFrame(this.nextFrame);
    clearTimeout(this.rest);
    this.nextFrame = requestAnimationFrame(() => this.draw(1));
    this.rest = setTimeout(() => this.draw(), 200);
  }

  draw(resolution = 2) {
    const [width, height] = viewSize.map((side) => resolution * side);
    if (!this.renderers.has(resolution)) this.renderers.set(resolution, new Renderer(width, height));
    this.renderer = this.renderers.get(resolution);
    this.renderer.begin(this.camera.project(this.coordinates, width));
    const colours = this.colours();
    this.drawTriangles(colours);
    this.drawLines(resolution);
    this.drawObstacles(resolution);

    Object.assign(this.canvas, { width, height });
    const pen = this.canvas.getContext("2d");
    pen.putImageData(this.renderer.image, 0, 0);
    pen.scale(resolution, resolution);
    Object.assign(pen, { font: "14px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
    this.labelMarks(pen, resolution);
    drawTriad(pen, this.camera.axes, this.dimension);
    if (colours.range) drawScale(pen, this.colouring, colours.range, colours.isExceeded);
    if (colours.names) drawKey(pen, colours.names, colours.palette);
  }

  get field() {
    return this.surface.fields.find(({ name }) => name === this.colouring);
  }

  limitsOfScale() {
    if (!this.limits.has(this.colouring)) this.limits.set(this.colouring, [NaN, NaN]);
    return this.limits.get(this.colouring);
  }

  /** A palette, and the place in it of each triangle or each point. */
  colours() {
    const { surface, field } = this;
    const pastels = (count) => Array.from({ length: count }, (_, k) => distinctColour(k, 0.7));
    if (this.colouring === "material") {
      const names = surface.materialNames;
      return { palette: pastels(names.length), places: surface.triangleMaterials, names };
    }
    if (this.colouring === "boundaries") {
      const places = new Float32Array(surface.triangleMaterials.length).fill(NaN);
      surface.marks.forEach(({ triangles }, k) => {
        if (!this.hiddenMarks.has(k)) for (const t of triangles) places[t] = k;
      });
      return { palette: surface.marks.map((_, k) => markColour(k, 0.68)), places };
    }
    if (this.colouring === "subdomain") return { palette: pastels(61), places: field.values.map((value) => Math.round(value) % 61) };
    const whole = rangeOf(field.values.filter((_, i) => !this.hiddenMaterials.has(field.materials[i])));
    const wanted = this.limitsOfScale().map((limit, end) => (Number.isFinite(limit) ? limit : whole[end]));
    const [low, high] = wanted[0] < wanted[1] ? wanted : whole;
    const isExceeded = [whole[0] < low, whole[1] > high];
    // A field that is constant but for rounding gets one colour.
    const varies = high - low > 1e-5 * Math.abs(high);
    const places = field.values.map((value) => fieldPalette.length * (varies ? (value - low) / (high - low) : 0.55));
    return { palette: fieldPalette, places, isNodal: field.isNodal, isExceeded, range: low <= high && [varies ? low : high, high] };
  }

  drawTriangles({ palette, places, isNodal }) {
    const { triangles, triangleMaterials } = this.surface;
    for (let t = 0; t < triangleMaterials.length; ++t) {
      if (this.hiddenMaterials.has(triangleMaterials[t])) continue;
      const a = triangles[3 * t], b = triangles[3 * t + 1], c = triangles[3 * t + 2];
      this.renderer.triangle(t, a, b, c, palette, places[isNodal ? a : t], places[isNodal ? b : t], places[isNodal ? c : t]);
    }
  }

  isShown(point) {
    return !this.hiddenMaterials.has(this.surface.materials[point]);
  }

  drawLines(resolution) {
    const { renderer, surface } = this;
    const draw = (ends, ...style) => {
      for (let i = 0; i < ends.length; i += 2) if (this.isShown(ends[i])) renderer.line(ends[i], ends[i + 1], ...style);
    };
    if (this.showsMesh) draw(surface.meshLines, [0, 0, 0], resolution, 0.2);
    surface.marks.forEach(({ lines, points }, k) => {
      if (this.hiddenMarks.has(k)) return;
      draw(lines, markColour(k), 3 * resolution);
      for (const point of points)
        if (this.isShown(point)) renderer.dot(renderer.points[3 * point], renderer.points[3 * point + 1], markColour(k), 9 * resolution, 1);
    });
  }

  /** Their corners. They fit the body only at true scale. */
  shownObstacles() {
    return this.surface.obstacles.filter((_, k) => this.magnification === 1 && !this.hiddenObstacles.has(k)).map(({ corners }) => corners);
  }

  /** In 3D the body shows through them. */
  drawObstacles(resolution) {
    const { renderer, dimension } = this;
    const { points } = renderer;
    for (const corners of this.shownObstacles()) {
      // A little further away, so that the faces that touch it keep their colours.
      renderer.points = this.camera.project(corners, renderer.width).map((value, i) => (i % 3 === 2 ? value - resolution : value));
      for (let k = 0; 3 * k < corners.length; k += dimension)
        if (dimension === 2) renderer.line(k, k + 1, obstacleColour, 2 * resolution);
        else renderer.triangle(-1, k, k + 1, k + 2, [obstacleColour], 0, 0, 0, 0.25);
    }
    renderer.points = points;
  }

  /** Names each boundary that is in sight, at the point nearest to the middle of what is seen. */
  labelMarks(pen, resolution) {
    const { renderer, surface } = this;
    const taken = [];
    surface.marks.forEach(({ name, triangles, lines, points }, k) => {
      if (this.hiddenMarks.has(k)) return;
      const corners = Array.from(triangles, (t) => surface.triangles[3 * t]);
      const places = [...corners, ...lines, ...points]
        .filter((point) => this.isShown(point))
        .map((point) => renderer.points.subarray(3 * point, 3 * point + 3))
        .filter(([x, y, z]) => renderer.isInSight(x, y, z, 2 * resolution))
        .map(([x, y]) => [x / resolution, y / resolution]);
      if (places.length === 0) return;
      const middle = [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
      const width = pen.measureText(name).width + 10;
      const overlaps = ([x, y]) => taken.some((other) => Math.abs(other.x - x) < (other.width + width) / 2 && Math.abs(other.y - y) < 22);
      const cost = (place) => Math.hypot(place[0] - middle[0], place[1] - middle[1]) + (overlaps(place) ? viewSize[0] : 0);
      const [x, y] = places.reduce((best, place) => (cost(place) < cost(best) ? place : best));
      taken.push({ x, y, width });
      pen.fillStyle = css(markColour(k));
      pen.fillRect(x - width / 2, y - 10, width, 20);
      pen.fillStyle = "white";
      pen.fillText(name, x - width / 2 + 5, y + 1);
    });
  }

  read(place) {
    const { renderer, surface, field } = this;
    const [x, y] = place.map((share) => Math.round(share * renderer.width));
    const t = renderer.shown[y * renderer.width + x] ?? -1;
    this.readout.textContent = "";
    if (t < 0) return;
    const corners = surface.triangles.subarray(3 * t, 3 * t + 3);
    const weights = renderer.weightsAt(x, y, corners);
    const mean = (valueAt) => weights.reduce((sum, weight, k) => sum + weight * valueAt(corners[k]), 0);
    const position = surface.origin.slice(0, this.dimension).map((origin, axis) => numberText(origin + mean((point) => surface.offsets[3 * point + axis])));
    const value = field && (field.isNodal ? mean((point) => field.values[point]) : field.values[t]);
    const reading = field ? `${field.name} ${field.name === "subdomain" ? Math.round(value) : numberText(value)} in ` : "";
    this.readout.textContent = `${reading}${surface.materialNames[surface.triangleMaterials[t]]} at (${position.join(", ")})`;
  }
}

/** Dark enough to stand out on any colour of a field. */
function markColour(index, lightness = 0.3) {
  return distinctColour(index + 3, lightness);
}

function drawPanel(pen) {
  pen.fillStyle = "rgba(255, 255, 255, 0.85)";
  pen.fillRect(860, 0, 140, viewSize[1]);
  pen.fillStyle = "black";
}

function drawScale(pen, title, [low, high], isExceeded) {
  const [left, bottom, bandHeight] = [875, 510, 36];
  const nBands = fieldPalette.length;
  const signs = { 0: isExceeded[0] ? "\u2264 " : "", [nBands]: isExceeded[1] ? "\u2265 " : "" };
  drawPanel(pen);
  pen.fillText(title, left - 7, 50, 126);
  for (let k = 0; k <= nBands; ++k)
    if (high > low ? k % 2 === 0 : k === nBands / 2)
      pen.fillText((signs[k] ?? "") + numberText(low + ((high - low) * k) / nBands), left + 30, bottom - k * bandHeight);
  fieldPalette.forEach((colour, k) => {
    pen.fillStyle = css(colour);
    pen.fillRect(left, bottom - (k + 1) * bandHeight, 22, bandHeight);
  });
}

function drawKey(pen, names, palette) {
  drawPanel(pen);
  names.forEach((name, k) => {
    pen.fillStyle = css(palette[k]);
    pen.fillRect(868, 43 + 22 * k, 14, 14);
    pen.fillStyle = "black";
    pen.fillText(name, 888, 50 + 22 * k, 106);
  });
}

function drawTriad(pen, axes, dimension) {
  const [x, y] = [50, viewSize[1] - 50];
  pen.fillStyle = pen.strokeStyle = "#5b6675";
  for (let axis = 0; axis < dimension; ++axis) {
    const [right, up] = [axes[0][axis], axes[1][axis]];
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x + 28 * right, y - 28 * up);
    pen.stroke();
    pen.fillText("xyz"[axis], x + 38 * right - 4, y - 38 * up);
  }
}
