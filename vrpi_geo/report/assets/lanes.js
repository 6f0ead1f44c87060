// Routes that share a road run side by side, each in its own lane to the right of its direction of travel.

const WIDEST_BUNDLE = 17; // pixels for all lanes of one direction

/** Routes from `map.route_data`, with their lines unpacked and each section as an object. */
function readRoutes(packed) {
  return packed.map((route) => ({
    ...route,
    lines: unpack(route.lines),
    sections: route.sections.map(([leg, grade, road, reach]) => ({ home: leg === route.stops.length, grade, road, reach })),
  }));
}

/** Call `visit(section, point, key)` for each step of a route. The key is the same for all routes that take the step. */
function eachStep({ lines: { starts, xs, ys }, sections }, withHome, visit) {
  sections.forEach((section, line) => {
    if (section.home && !withHome) return;
    for (let point = starts[line]; point + 1 < starts[line + 1]; point++) {
      const key = xs[point] * 1e3 + ys[point] * Math.PI + xs[point + 1] * Math.E + ys[point + 1] * 17;
      if (xs[point] !== xs[point + 1] || ys[point] !== ys[point + 1]) visit(section, point, key);
    }
  });
}

/** Cut routes into runs: stretches of one section on which a route keeps its lane, and the number of lanes. */
function runsOf(routes, withHome) {
  const users = new Map();
  for (const route of routes) {
    eachStep(route, withHome, (section, point, key) => users.set(key, (users.get(key) ?? new Set()).add(route)));
  }
  return routes.map((route) => {
    const runs = [];
    const { xs, ys } = route.lines;
    eachStep(route, withHome, (section, point, key) => {
      const lanes = users.get(key).size, lane = [...users.get(key)].indexOf(route);
      const last = runs.at(-1);
      if (last?.section !== section || last.lane !== lane || last.lanes !== lanes) {
        runs.push({ section, lane, lanes, points: [L.point(xs[point], ys[point])] });
      }
      runs.at(-1).points.push(L.point(xs[point + 1], ys[point + 1]));
    });
    return { route, runs };
  });
}

/** A route's runs as one line in a view. Each point has the `width` and `section` of the step that leads to it. */
function laneLine(runs, view, laneWidth) {
  const line = [];
  for (const { section, lane, lanes, points } of runs) {
    const width = Math.min(laneWidth, WIDEST_BUNDLE / lanes);
    const pixels = points.map(({ x, y }) => L.point(x * view.scale - view.left, y * view.scale - view.top));
    for (const { x, y } of L.LineUtil.simplify(pixels, 0.8)) {
      const last = line.at(-1);
      if (last && Math.hypot(x - last.x, y - last.y) < 2) continue;
      line.push({ x, y, section, width, shift: (lane + 0.5) * width });
    }
  }
  return line.flatMap((point, at) => corner(line[at - 1] ?? point, point, line[at + 1] ?? point));
}

/** A point of a line moved into its lane: one point at a gentle bend, two at a sharp one or a change of lane. */
function corner(previous, point, next) {
  const before = direction(previous, point), after = direction(point, next);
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
  const room = (other) => Math.min(Math.hypot(other.x - point.x, other.y - point.y) / 2, point.shift + 2);
  return [moved(before, -room(previous), point.shift), moved(after, room(next), next.shift)];
}

/** The unit vector from one point to another; zero where they coincide. */
function direction(from, to) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  return length ? { x: (to.x - from.x) / length, y: (to.y - from.y) / length } : { x: 0, y: 0 };
}
