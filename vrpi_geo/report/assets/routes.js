// Painting routes, and finding the one under the pointer.

const ARROW_SPACING = 130; // pixels

/** Paint the result of `runsOf`, and return each route with its line in the view. */
function paintRoutes(pen, view, laidOut, { width, byReach = false, colour = null }) {
  const drawn = laidOut.map(({ route, runs }) => ({ route, line: laneLine(runs, view, width) }));
  const strokes = drawn.flatMap(({ route, line }) =>
    strokesOf(line, (section) => colour ?? (byReach ? data.scale.colours[section.grade] : route.colour)),
  );
  strokes.sort((one, other) => other.home - one.home);
  for (const { path, width, home } of strokes) {
    stroke(pen, path, byReach && !home ? INK : "#fff", home ? width * 0.7 + 1.5 : width + (byReach ? 0.7 : 1.8));
  }
  for (const { path, colour, width, home } of strokes) {
    if (home) stroke(pen, path, colour, width * 0.55, [width * 1.3 + 1, width * 0.8 + 1]);
    else stroke(pen, path, colour, width * 0.8);
  }
  drawn.forEach(({ route, line }, order) => paintArrows(pen, line, colour ?? (byReach ? INK : route.colour), order));
  return drawn;
}

/** A line as paths that each have one colour and width. */
function strokesOf(line, colourOf) {
  const strokes = [];
  for (let at = 1; at < line.length; at++) {
    const { x, y, width, section } = line[at];
    const colour = colourOf(section), last = strokes.at(-1);
    if (last?.colour !== colour || last.width !== width || last.home !== section.home) {
      strokes.push({ path: new Path2D(), colour, width, home: section.home });
      strokes.at(-1).path.moveTo(line[at - 1].x, line[at - 1].y);
    }
    strokes.at(-1).path.lineTo(x, y);
  }
  return strokes;
}

/** Arrowheads along a line. Routes start them at different distances, so that those of a bundle do not pile up. */
function paintArrows(pen, line, colour, order) {
  let ahead = ARROW_SPACING * (0.3 + ((order * 0.382) % 1));
  pen.fillStyle = colour;
  for (let at = 1; at < line.length; at++) {
    const from = line[at - 1], to = line[at];
    const length = Math.hypot(to.x - from.x, to.y - from.y), { x, y } = direction(from, to);
    for (; ahead < length; ahead += ARROW_SPACING) {
      if (to.width < 2) continue;
      const size = 2 + to.width * (to.section.home ? 0.6 : 0.85);
      const head = new Path2D();
      for (const [along, across] of [[1.2, 0], [-0.9, 1], [-0.4, 0], [-0.9, -1]]) {
        const forward = ahead + along * size;
        head.lineTo(from.x + x * forward - y * across * size, from.y + y * forward + x * across * size);
      }
      head.closePath();
      stroke(pen, head, "#fff", 1.8);
      pen.fill(head);
    }
    ahead -= length;
  }
}

/** The drawn route that passes nearest to a pixel, with its section there; undefined if none is within `limit`. */
function routeNear(drawn, pixel, limit) {
  let nearest;
  for (const { route, line } of drawn) {
    for (let at = 1; at < line.length; at++) {
      const distance = L.LineUtil.pointToSegmentDistance(pixel, line[at - 1], line[at]);
      if (distance < limit) [limit, nearest] = [distance, { route, section: line[at].section }];
    }
  }
  return nearest;
}
