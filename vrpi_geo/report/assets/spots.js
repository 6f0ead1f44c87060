// Signs for zones that are too small to see at this zoom, such as a damaged bridge or a checkpoint.

const LONGEST_SPOT = 60; // pixels of road in the zone

/** The spots of the layers that are shown, each with its centre in the view. */
function spotsIn(view) {
  return (data.spots ?? [])
    .filter(({ layer, metres }) => hazardShown(layer) && metres < LONGEST_SPOT * view.metresPerPixel)
    .map((spot) => ({ ...spot, centre: pixelOf(spot.at, view) }));
}

/** The spots whose signs lie at a place. */
function spotsAt(latLng) {
  return spotsIn(viewAtPoint(latLng)).filter(({ centre }) => centre.distanceTo([0, 0]) < 9);
}

/** A no-entry sign for a closure, and a diamond in the colour of its probability for any other zone. */
function paintSpots(pen, view) {
  for (const spot of spotsIn(view)) {
    const closed = spot.grade === data.scale.closed;
    const placed = (outline) => new Path2D(`M${spot.centre.x} ${spot.centre.y}${outline}`);
    const sign = placed(closed ? "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0" : "m0-6l6 6-6 6-6-6z");
    stroke(pen, sign, "#fff", 4);
    stroke(pen, sign, INK, 1.6);
    pen.fillStyle = hazardColour(spot);
    pen.fill(sign);
    if (closed) stroke(pen, placed("m-3.2 0h6.4"), "#fff", 2);
  }
}
