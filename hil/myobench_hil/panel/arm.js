// Draws a robot's boxes, cylinders and spheres in parallel projection, from far to near.
const SIDES = 14;
const ELEVATION = 0.38;
const LIGHT = [0.35, -0.55, 0.76];
const OBJECT_COLOUR = [0.9, 0.55, 0.15];

const add = (a, b) => a.map((value, axis) => value + b[axis]);
const times = (a, factor) => a.map((value) => value * factor);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

// A pose is a position and then a quaternion.
function placed(point, pose) {
  const axis = pose.slice(3, 6);
  const turn = times(cross(axis, point), 2);
  return add(add(point, pose), add(times(turn, pose[6]), cross(axis, turn)));
}

// The faces of a solid made of stacked rings, each anticlockwise from outside.
function stacked(rings) {
  const sides = rings.slice(1).flatMap((upper, level) =>
    upper.map((_, corner) => {
      const [lower, next] = [rings[level], (corner + 1) % upper.length];
      return [lower[corner], lower[next], upper[next], upper[corner]];
    }),
  );
  return [...sides, [...rings[0]].reverse(), rings.at(-1)];
}

function circle(radius, z) {
  const angles = Array.from({ length: SIDES }, (_, side) => (2 * Math.PI * side) / SIDES);
  return angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle), z]);
}

const RINGS = {
  box: ([x, y, z]) =>
    [-z / 2, z / 2].map((height) =>
      [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([i, j]) => [(i * x) / 2, (j * y) / 2, height]),
    ),
  cylinder: ([length, radius]) => [circle(radius, -length / 2), circle(radius, length / 2)],
  sphere: ([radius]) =>
    [-1.3, -0.8, -0.3, 0.3, 0.8, 1.3].map((up) => circle(radius * Math.cos(up), radius * Math.sin(up))),
};

function facesOf({ kind, size, offset }) {
  const faces = RINGS[kind] ? stacked(RINGS[kind](size)) : [];
  return faces.map((face) => face.map((point) => placed(point, offset)));
}

export class ArmPicture {
  constructor(canvas) {
    this.azimuth = -1.1;
    canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      this.azimuth -= event.movementX / 150;
      this.bounds = null;
    };
  }

  reset(layout) {
    this.layout = layout;
    this.bounds = null;
    this.solids = layout?.shapes.map((shape) => ({ ...shape, faces: facesOf(shape) }));
  }

  draw(pen, state) {
    const solids = this.solids.map((solid) => ({ ...solid, at: state.poses[solid.pose] }));
    if (state.object) solids.push({ faces: facesOf(this.layout.object), colour: OBJECT_COLOUR, at: state.object });
    const faces = solids.flatMap(({ faces, colour, at }) =>
      faces.map((face) => ({ colour, points: face.map((point) => placed(point, at)) })),
    );
    const right = [-Math.sin(this.azimuth), Math.cos(this.azimuth), 0];
    const back = [...times([right[1], -right[0]], Math.cos(ELEVATION)), Math.sin(ELEVATION)];
    const up = cross(back, right);
    const seen = (point) => [dot(point, right), dot(point, up)];
    const everything = [...faces.flatMap((face) => face.points), ...state.poses];
    const { toCanvas, size } = this.fit(pen.canvas, everything.map(seen));
    const trace = (points) => {
      pen.beginPath();
      points.forEach((point) => pen.lineTo(...toCanvas(seen(point))));
    };
    this.drawTable(pen, trace, size);
    if (this.solids.some((solid) => !solid.faces.length)) this.drawBones(pen, trace, state.poses);
    this.drawFaces(pen, trace, faces, back);
  }

  // The view only ever widens, so that it does not swim as the arm moves.
  fit({ width, height }, points) {
    const all = [...points, ...(this.bounds ?? [])];
    this.bounds = [Math.min, Math.max].map((pick) => [0, 1].map((axis) => pick(...all.map((p) => p[axis]))));
    const [[left, bottom], [right, top]] = this.bounds;
    const scale = 0.88 * Math.min(width / (right - left), height / (top - bottom));
    const toCanvas = ([x, y]) => [
      width / 2 + (x - (left + right) / 2) * scale,
      height / 2 - (y - (bottom + top) / 2) * scale,
    ];
    return { toCanvas, size: Math.max(right - left, top - bottom) };
  }

  drawTable(pen, trace, size) {
    const pitch = size < 0.5 ? 0.05 : 0.1;
    const lines = Math.ceil(size / pitch);
    pen.lineWidth = 1;
    for (let line = -lines; line <= lines; line++) {
      const [at, end] = [line * pitch, lines * pitch];
      for (const ends of [[[at, -end, 0], [at, end, 0]], [[-end, at, 0], [end, at, 0]]]) {
        trace(ends);
        pen.stroke();
      }
    }
  }

  // Meshes are not sent, so a robot made of them shows as lines from joint to joint.
  drawBones(pen, trace, poses) {
    Object.assign(pen, { strokeStyle: "#7d8aa0", lineWidth: 6, lineCap: "round" });
    this.layout.parents.forEach((parent, link) => {
      trace([poses[parent], poses[link + 1]]);
      pen.stroke();
    });
  }

  drawFaces(pen, trace, faces, back) {
    for (const face of faces) {
      const [a, b, c] = face.points;
      const normal = cross(add(b, times(a, -1)), add(c, times(a, -1)));
      face.normal = times(normal, 1 / (Math.hypot(...normal) || 1));
      face.depth = dot(face.points.reduce(add), back) / face.points.length;
    }
    pen.lineWidth = 0.6;
    const visible = faces.filter((face) => dot(face.normal, back) > 0);
    for (const { points, normal, colour } of visible.sort((a, b) => a.depth - b.depth)) {
      const light = 0.75 + 0.3 * dot(normal, LIGHT);
      pen.fillStyle = pen.strokeStyle = `rgb(${colour.map((part) => 25 + 230 * part * light)})`;
      trace(points);
      pen.closePath();
      pen.fill();
      pen.stroke();
    }
  }
}
