// Unpacks the surface that surface_json.cc has written.

function unpacked({ width, bytes }) {
  const text = atob(bytes);
  const numbers = new Uint32Array(text.length / width);
  for (let i = 0; i < text.length; ++i)
    numbers[Math.floor(i / width)] |= text.charCodeAt(i) << (8 * (i % width));
  return numbers;
}

class Surface {
  constructor(data) {
    this.isSimplified = data.simplified;
    this.needsTrueScale = data.needsTrueScale;
    this.obstacles = data.obstacles.map(({ name, corners }) => ({ name, corners: new Float32Array(unpacked(corners).buffer) }));
    this.origin = data.origin;
    this.offsets = new Float32Array(unpacked(data.offsets).buffer);
    this.triangles = unpacked(data.triangles);
    this.meshLines = unpacked(data.meshLines);
    this.materialNames = data.materialNames;
    this.materials = unpacked(data.materials);
    this.triangleMaterials = this.triangles.filter((_, k) => k % 3 === 0).map((point) => this.materials[point]);
    this.marks = data.marks.map((mark) => this.unpackedMark(mark));

    const unpack = (field, materials, isNodal) => ({
      name: field.name,
      isNodal,
      materials,
      values: Float32Array.from(unpacked(field.codes), (code, i) => {
        const [low, high] = field.ranges[materials[i]];
        return code > field.steps ? NaN : low + ((high - low) * code) / field.steps;
      }),
    });
    this.fields = [
      ...data.pointFields.map((field) => unpack(field, this.materials, true)),
      ...data.triangleFields.map((field) => unpack(field, this.triangleMaterials, false)),
    ];
    this.displacement = this.addLengthOf("displacement");
    this.addLengthOf("velocity");
  }

  /** Adds a vector's length to the fields, and returns its components. */
  addLengthOf(name) {
    const parts = [..."xyz"].flatMap((axis) => this.fields.filter((field) => field.name === `${name} ${axis}`));
    if (parts.length > 0) {
      const values = parts[0].values.map((_, i) => Math.hypot(...parts.map((part) => part.values[i])));
      this.fields.unshift({ ...parts[0], name, values });
    }
    return parts.map((part) => part.values);
  }

  /** The `lines` of a mark are its segments, and the sides that only one of its triangles has. */
  unpackedMark(mark) {
    const triangles = unpacked(mark.triangles);
    const nPoints = this.materials.length;
    const sides = new Set();
    for (const t of triangles)
      for (let k = 0; k < 3; ++k) {
        const [a, b] = [this.triangles[3 * t + k], this.triangles[3 * t + ((k + 1) % 3)]];
        const side = Math.min(a, b) * nPoints + Math.max(a, b);
        if (!sides.delete(side)) sides.add(side);
      }
    const outline = [...sides].flatMap((side) => [Math.floor(side / nPoints), side % nPoints]);
    const lines = [...unpacked(mark.segments), ...outline];
    return { name: mark.name, triangles, lines, points: unpacked(mark.points) };
  }

  /** The offsets of the points, with their displacements magnified. */
  deformed(magnification) {
    return this.offsets.map((offset, i) => {
      const displacement = this.displacement[i % 3]?.[Math.floor(i / 3)] || 0;
      return offset + magnification * displacement;
    });
  }
}

/** The centre and the sides of the box around some points. */
function boxAround(coordinates) {
  const ranges = [0, 1, 2].map((axis) => rangeOf(coordinates.filter((_, i) => i % 3 === axis)));
  return {
    centre: ranges.map(([low, high]) => (low + high) / 2),
    sides: ranges.map(([low, high]) => high - low),
  };
}
