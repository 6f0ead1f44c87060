// Painting routes, and finding the one under the pointer.

import { clamp, stroke } from "./canvas.js";
import { INK, SCALE, WHITE } from "./colours.js";
import { direction, laneLine } from "./lanes.js";

/** With more trips than this, a map is crowded. */
export const MANY_TRIPS = 12;
/** The pixels from one arrowhead to the next. */
const ARROW_SPACING = 130;
/** The corners of an arrowhead, along the line and across it. */
const ARROW = [
  [1.2, 0],
  [-0.9, 1],
  [-0.4, 0],
  [-0.9, -1],
];

/**
 * The pixels for one lane. Lanes are narrower in a wide view, and where there are many trips.
 * @param {View} view
 * @param {number} trips
 */
export function laneWidth(view, trips) {
  return clamp(12 / view.metresPerPixel ** 0.33, trips > MANY_TRIPS ? 2.6 : 3.2, trips > MANY_TRIPS ? 4 : 5);
}

/**
 * Paint trips in the colours of their trucks, by the chance of arriving, or all in one `colour`.
 * A way home is dashed, and the way to a backup load is hollow.
 * @param {Pen} pen
 * @param {View} view
 * @param {LaidOutTrip[]} laidOut
 * @param {{ width: number, byReach?: boolean, colour?: string }} style
 * @returns {DrawnTrip[]}
 */
export function paintRoutes(pen, view, laidOut, { width: lane, byReach = false, colour: fixed }) {
  const drawn = laidOut.map(({ trip, runs }) => ({ trip, line: laneLine(runs, view, lane) }));
  const strokes = drawn.flatMap(({ trip, line }) =>
    strokesOf(line, (section) => fixed ?? (byReach ? SCALE[section.grade] : trip.truck.colour)),
  );
  // Where two trips of a truck share a road, the plain line lies on top.
  strokes.sort((one, other) => Number(other.home) - Number(one.home) || Number(other.backup) - Number(one.backup));
  for (const { path, width, home } of strokes) {
    stroke(pen, path, byReach && !home ? INK : WHITE, home ? width * 0.7 + 1.5 : width + (byReach ? 0.7 : 1.8));
  }
  for (const { path, colour, width, home, backup } of strokes) {
    if (home) stroke(pen, path, colour, width * 0.55, [width * 1.3 + 1, width * 0.8 + 1]);
    else stroke(pen, path, colour, backup ? width : width * 0.8);
    if (backup) stroke(pen, path, WHITE, width * 0.36);
  }
  for (const { trip, line } of drawn) {
    paintArrows(pen, line, fixed ?? (byReach ? INK : trip.truck.colour), trip.truck.index);
  }
  return drawn;
}

/**
 * A line as paths that each have one look.
 * @param {LanePoint[]} line
 * @param {(section: Section) => string} colourOf
 */
function strokesOf(line, colourOf) {
  /** @type {{ path: Path2D, colour: string, width: number, home: boolean, backup: boolean }[]} */
  const strokes = [];
  for (let at = 1; at < line.length; at++) {
    const { x, y, width, section } = line[at];
    const [colour, { home, backup }] = [colourOf(section), section];
    let last = strokes.at(-1);
    if (last?.colour !== colour || last.width !== width || last.home !== home || last.backup !== backup) {
      last = { path: new Path2D(), colour, width, home, backup };
      last.path.moveTo(line[at - 1].x, line[at - 1].y);
      strokes.push(last);
    }
    last.path.lineTo(x, y);
  }
  return strokes;
}

/**
 * Trucks start their arrowheads at different distances, so that those of a bundle do not pile up.
 * @param {Pen} pen
 * @param {LanePoint[]} line
 * @param {string} colour
 * @param {number} order
 */
function paintArrows(pen, line, colour, order) {
  let ahead = ARROW_SPACING * (0.3 + ((order * 0.382) % 1));
  pen.fillStyle = colour;
  for (let at = 1; at < line.length; at++) {
    const [from, to] = [line[at - 1], line[at]];
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    const { x, y } = direction(from, to);
    for (; ahead < length; ahead += ARROW_SPACING) {
      if (to.lanes > 4) continue;
      const size = 2 + to.width * (to.section.home ? 0.6 : 0.85);
      const head = new Path2D();
      for (const [along, across] of ARROW) {
        const forward = ahead + along * size;
        head.lineTo(from.x + x * forward - y * across * size, from.y + y * forward + x * across * size);
      }
      head.closePath();
      stroke(pen, head, WHITE, 1.8);
      pen.fill(head);
    }
    ahead -= length;
  }
}

/**
 * The trip that passes nearest to a pixel, with its section there. It is null if none is within `limit` pixels.
 * @param {DrawnTrip[]} drawn
 * @param {L.Point} pixel
 * @param {number} limit
 */
export function tripNear(drawn, pixel, limit) {
  let nearest = null;
  let least = limit;
  for (const { trip, line } of drawn) {
    for (let at = 1; at < line.length; at++) {
      const distance = L.LineUtil.pointToSegmentDistance(pixel, L.point(line[at - 1]), L.point(line[at]));
      if (distance >= least) continue;
      least = distance;
      nearest = { trip, section: line[at].section };
    }
  }
  return nearest;
}
