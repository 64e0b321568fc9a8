// Draws triangles and lines into an image with a depth buffer. It needs no WebGL, which remote
// desktops often lack, and it knows afterwards which triangle each pixel shows.

class Renderer {
  constructor(width, height) {
    [this.width, this.height] = [width, height];
    this.image = new ImageData(width, height);
    this.depths = new Float32Array(width * height);
    this.shown = new Int32Array(width * height);
  }

  /** `points` has x and y in pixels, and z in pixels towards the viewer. */
  begin(points) {
    this.points = points;
    this.image.data.fill(255);
    this.depths.fill(-Infinity);
    this.shown.fill(-1);
  }

  /** The corners' values `va`, `vb` and `vc` are interpolated, and pick a colour of the palette.
      What is not opaque hides nothing, and must be drawn last. */
  triangle(number, a, b, c, palette, va, vb, vc, opacity = 1) {
    const { points, width, depths, shown } = this;
    const pixels = this.image.data;
    const ax = points[3 * a], ay = points[3 * a + 1], az = points[3 * a + 2];
    const ux = points[3 * b] - ax, uy = points[3 * b + 1] - ay, uz = points[3 * b + 2] - az;
    const vx = points[3 * c] - ax, vy = points[3 * c + 1] - ay, vz = points[3 * c + 2] - az;
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    if (nz === 0) return;
    // The light comes from a little above the viewer's left shoulder.
    const lit = (Math.sign(nz) * (0.94 * nz - 0.17 * nx - 0.3 * ny)) / Math.sqrt(nx * nx + ny * ny + nz * nz);
    const shade = Math.min(1, 0.6 + 0.43 * Math.max(lit, 0));

    const left = Math.max(Math.ceil(ax + Math.min(0, ux, vx)), 0);
    const right = Math.min(ax + Math.max(0, ux, vx), width - 1);
    const bottom = Math.min(ay + Math.max(0, uy, vy), this.height - 1);
    const slack = 1e-6; // leaves no pixel out between two triangles
    for (let y = Math.max(Math.ceil(ay + Math.min(0, uy, vy)), 0); y <= bottom; ++y)
      for (let x = left; x <= right; ++x) {
        const s = ((x - ax) * vy - (y - ay) * vx) / nz;
        const t = ((y - ay) * ux - (x - ax) * uy) / nz;
        if (s < -slack || t < -slack || s + t > 1 + slack) continue;
        const pixel = y * width + x;
        const depth = az + s * uz + t * vz;
        if (depth <= depths[pixel]) continue;
        if (opacity === 1) {
          depths[pixel] = depth;
          shown[pixel] = number;
        }
        const band = Math.min(Math.floor(va + s * (vb - va) + t * (vc - va)), palette.length - 1);
        const colour = palette[Math.max(band, 0)] ?? Renderer.grey;
        for (let k = 0; k < 3; ++k) pixels[4 * pixel + k] += opacity * (shade * colour[k] - pixels[4 * pixel + k]);
      }
  }

  /** Whether nothing hides this place. A line on a sloping face needs some margin. */
  isInSight(x, y, z, margin) {
    const [column, row] = [Math.round(x), Math.round(y)];
    if (column < 0 || row < 0 || column >= this.width || row >= this.height) return false;
    return z + margin >= this.depths[row * this.width + column];
  }

  line(a, b, colour, thickness, opacity = 1) {
    const [ax, ay, az] = this.points.subarray(3 * a);
    const [bx, by, bz] = this.points.subarray(3 * b);
    if (Math.max(ax, bx) < 0 || Math.min(ax, bx) > this.width) return;
    if (Math.max(ay, by) < 0 || Math.min(ay, by) > this.height) return;
    const nSteps = Math.ceil(Math.max(Math.abs(bx - ax), Math.abs(by - ay), 1));
    for (let step = 0; step < nSteps; ++step) {
      const s = step / nSteps;
      const x = ax + s * (bx - ax), y = ay + s * (by - ay);
      if (this.isInSight(x, y, az + s * (bz - az), 2 + thickness)) this.dot(x, y, colour, thickness, opacity);
    }
  }

  dot(x, y, colour, size, opacity) {
    const pixels = this.image.data;
    const left = Math.round(x - (size - 1) / 2), top = Math.round(y - (size - 1) / 2);
    for (let row = Math.max(top, 0); row < Math.min(top + size, this.height); ++row)
      for (let column = Math.max(left, 0); column < Math.min(left + size, this.width); ++column)
        for (let k = 0, i = 4 * (row * this.width + column); k < 3; ++k, ++i)
          pixels[i] += opacity * (colour[k] - pixels[i]);
  }

  /** The weights of a triangle's corners at a pixel. */
  weightsAt(x, y, corners) {
    const [a, b, c] = [...corners].map((point) => [this.points[3 * point] - x, this.points[3 * point + 1] - y]);
    const areas = [[b, c], [c, a], [a, b]].map(([u, v]) => u[0] * v[1] - u[1] * v[0]);
    return areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
  }
}
Renderer.grey = [205, 209, 215];

/** A parallel projection. The rows of `axes` are the screen's right, up and out, in the part. */
class Camera {
  constructor(dimension, upAxis) {
    this.axes = dimension === 3 && upAxis === 2 ? [[1, 0, 0], [0, 0, 1], [0, -1, 0]] : [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    if (dimension === 3) this.turn(-0.55, 0.45);
    this.zoom = 1;
    this.shift = [0, 0];
  }

  /** By angles about the screen's vertical and horizontal. */
  turn(sideways, downwards) {
    const mix = (i, angle) => {
      const [u, out] = [this.axes[i], this.axes[2]];
      this.axes[i] = u.map((_, k) => Math.cos(angle) * u[k] + Math.sin(angle) * out[k]);
      this.axes[2] = u.map((_, k) => Math.cos(angle) * out[k] - Math.sin(angle) * u[k]);
    };
    mix(0, sideways);
    mix(1, -downwards);
  }

  /** Fills the frame, whose middle and sides are in shares of the picture's width. */
  fit(coordinates, frame) {
    this.centre = boxAround(coordinates).centre;
    [this.scale, this.middle] = [1, [0, 0]];
    const { centre, sides } = boxAround(this.project(coordinates, 1));
    this.scale = Math.min(frame.sides[0] / sides[0], frame.sides[1] / sides[1]);
    this.middle = [0, 1].map((k) => frame.middle[k] - this.scale * centre[k]);
  }

  /** Keeps in its place what is seen at `place`. */
  magnify(factor, place) {
    const zoom = Math.min(Math.max(this.zoom * factor, 0.3), 300);
    this.shift = this.shift.map((shift, k) => {
      const arm = place[k] - this.middle[k];
      return arm + ((shift - arm) * zoom) / this.zoom;
    });
    this.zoom = zoom;
  }

  project(coordinates, width) {
    const projected = new Float64Array(coordinates.length);
    this.axes.forEach(([ux, uy, uz], k) => {
      const scale = (k === 1 ? -1 : 1) * width * this.scale * this.zoom;
      const start = k < 2 ? width * (this.middle[k] + this.shift[k]) : 0;
      const [cx, cy, cz] = this.centre;
      for (let i = 0; i < coordinates.length; i += 3)
        projected[i + k] = start + scale * (ux * (coordinates[i] - cx) + uy * (coordinates[i + 1] - cy) + uz * (coordinates[i + 2] - cz));
    });
    return projected;
  }
}
