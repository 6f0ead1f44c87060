// Signs for hazards that are too small to see at this zoom, such as a damaged bridge or a checkpoint.

const SMALLEST_AREA = 12; // pixels across
const MOST_SIGNS = 60; // for a layer. A speckled raster would be all signs.

const signed = hazards.filter(
  ({ layer }) => hazards.reduce((sum, other) => sum + (other.layer === layer) * other.lines.count, 0) <= MOST_SIGNS,
);

/** The small areas of the layers that are shown, each with its group and its centre in the view. */
function spotsIn({ scale, left, top }) {
  const spots = [];
  for (const group of signed.filter(({ layer }) => hazardShown(layer))) {
    for (let ring = 0; ring < group.lines.count; ring++) {
      const [west, north, east, south] = group.lines.boxes.subarray(4 * ring, 4 * ring + 4);
      if (isHole(group.lines, ring) || Math.max(east - west, south - north) * scale > SMALLEST_AREA) continue;
      spots.push({ group, centre: L.point(((west + east) / 2) * scale - left, ((north + south) / 2) * scale - top) });
    }
  }
  return spots;
}

/** Outlines run clockwise, and holes the other way. */
function isHole({ starts, xs, ys }, ring) {
  const first = starts[ring];
  let area = 0;
  for (let at = first + 1; at < starts[ring + 1]; at++) area += (xs[at - 1] - xs[at]) * (ys[at - 1] + ys[at] - 2 * ys[first]);
  return area < 0;
}

/** A no-entry sign for a closure, and a diamond in the colour of its probability for any other hazard. */
function paintSpots(pen, view) {
  for (const { group, centre } of spotsIn(view)) {
    const closed = group.grade === data.scale.closed;
    const placed = (outline) => new Path2D(`M${centre.x} ${centre.y}${outline}`);
    const sign = placed(closed ? "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0" : "m0-6l6 6-6 6-6-6z");
    stroke(pen, sign, "#fff", 4);
    stroke(pen, sign, INK, 1.6);
    pen.fillStyle = hazardColour(group);
    pen.fill(sign);
    if (closed) stroke(pen, placed("m-3.2 0h6.4"), "#fff", 2);
  }
}
