// Trucks that share a road run side by side, each in its own lane to the right of its direction of travel.
// All trips of one truck use the same lane.

/** The pixels for all lanes of one direction. */
const WIDEST_BUNDLE = 17;

/**
 * Yield each step of a trip from one point to the next. Its key is the same for all trips that take the step.
 * @param {Trip} trip
 * @param {boolean} withHome
 */
function* stepsOf({ lines: { starts, xs, ys }, sections }, withHome) {
  for (const [line, section] of sections.entries()) {
    if (section.home && !withHome) continue;
    for (let at = starts[line]; at + 1 < starts[line + 1]; at++) {
      const from = { x: xs[at], y: ys[at] };
      const to = { x: xs[at + 1], y: ys[at + 1] };
      // One number is a much quicker key than text. These factors make it very unlikely that two steps share one.
      const key = from.x * 1e3 + from.y * Math.PI + to.x * Math.E + to.y * 17;
      if (from.x !== to.x || from.y !== to.y) yield { section, from, to, key };
    }
  }
}

/**
 * Give the trips their lanes.
 * @param {Trip[]} trips
 * @param {boolean} withHome
 * @returns {LaidOutTrip[]}
 */
export function layOut(trips, withHome) {
  /** @type {Map<number, Truck[]>} */
  const users = new Map();
  for (const trip of trips) {
    for (const { key } of stepsOf(trip, withHome)) {
      const trucks = users.get(key) ?? [];
      if (!trucks.includes(trip.truck)) users.set(key, [...trucks, trip.truck]);
    }
  }
  return trips.map((trip) => {
    /** @type {Run[]} */
    const runs = [];
    for (const { section, from, to, key } of stepsOf(trip, withHome)) {
      const trucks = users.get(key) ?? [];
      const [lane, lanes, last] = [trucks.indexOf(trip.truck), trucks.length, runs.at(-1)];
      if (last?.section === section && last.lane === lane && last.lanes === lanes) last.points.push(to);
      else runs.push({ section, lane, lanes, points: [from, to] });
    }
    return { trip, runs };
  });
}

/**
 * A trip's runs as one line in a view.
 * @param {Run[]} runs
 * @param {View} view
 * @param {number} laneWidth
 */
export function laneLine(runs, view, laneWidth) {
  /** @type {LanePoint[]} */
  const line = [];
  for (const { section, lane, lanes, points } of runs) {
    const width = Math.min(laneWidth, WIDEST_BUNDLE / lanes);
    const pixels = points.map(({ x, y }) => L.point(x * view.scale - view.left, y * view.scale - view.top));
    for (const { x, y } of L.LineUtil.simplify(pixels, 0.8)) {
      const last = line.at(-1);
      if (last && Math.hypot(x - last.x, y - last.y) < 2) continue;
      line.push({ x, y, section, lanes, width, shift: (lane + 0.5) * width });
    }
  }
  return line.flatMap((point, at) => corner(line[at - 1] ?? point, point, line[at + 1] ?? point));
}

/**
 * A point of a line, moved into its lane. A sharp bend or a change of lane makes two points of it.
 * @param {LanePoint} previous
 * @param {LanePoint} point
 * @param {LanePoint} next
 * @returns {LanePoint[]}
 */
function corner(previous, point, next) {
  const before = direction(previous, point);
  const after = direction(point, next);
  /** @type {(heading: XY, forward: number, right: number) => LanePoint} */
  const moved = ({ x, y }, forward, right) => ({
    ...point,
    x: point.x + x * forward - y * right,
    y: point.y + y * forward + x * right,
  });
  const mitre = 1 + before.x * after.x + before.y * after.y;
  if (previous === point) return [moved(after, 0, next.shift)];
  if (mitre > 0.7 && point.shift === next.shift) {
    return [moved({ x: before.x + after.x, y: before.y + after.y }, 0, point.shift / mitre)];
  }
  /** @type {(other: XY) => number} */
  const room = (other) => Math.min(Math.hypot(other.x - point.x, other.y - point.y) / 2, point.shift + 2);
  return [moved(before, -room(previous), point.shift), moved(after, room(next), next.shift)];
}

/**
 * The unit vector from one point to another. It is zero where they are the same.
 * @param {XY} from
 * @param {XY} to
 */
export function direction(from, to) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  return length ? { x: (to.x - from.x) / length, y: (to.y - from.y) / length } : { x: 0, y: 0 };
}
