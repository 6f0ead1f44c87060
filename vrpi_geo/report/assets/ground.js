// What lies under the routes: hazard areas, and the roads as a base map or a heatmap.

const INK = "#1b2733";
const PLAIN = ["#d3d9df", "#bfc7cf", "#a9b3bd"]; // by the road's rank
const CUT_OFF = "#7d6b9e";
const HAZARD_OPACITY = 0.22;

const roads = (data.roads ?? []).map((group) => ({ ...group, lines: unpack(group.lines) }));
const hazards = (data.hazards ?? []).map((group) => ({ ...group, lines: unpack(group.lines) }));
// A sparse network needs bolder lines than a city, which they would blot.
const THINNEST = clamp(90 / Math.sqrt(roads.reduce((sum, { lines }) => sum + lines.count, 0)), 0.45, 1.15);

/** Paint the roads, coloured by `heat`: "reach", "own" or "plain". */
function paintRoads(pen, view, heat) {
  const thickness = clamp(3.4 / Math.sqrt(view.metresPerPixel), THINNEST, 4);
  const gradeOf = (group) => (heat === "plain" && group.own !== data.scale.closed ? -1 : (group[heat] ?? group.own));
  for (const group of [...roads].sort((one, other) => gradeOf(one) - gradeOf(other) || one.rank - other.rank)) {
    const grade = gradeOf(group);
    const width = thickness * [0.72, 1.35, 2][group.rank];
    // Browsers stroke many small paths much faster than one large one.
    eachPath(group.lines, view, 200, (path) => {
      if (grade === data.scale.closed) {
        stroke(pen, path, INK, Math.max(width, 1.2));
        if (group.rank || thickness > 1.2) stroke(pen, path, INK, width + 4, [1.2, 4]);
      } else if (grade === data.scale.cutOff) stroke(pen, path, CUT_OFF, Math.max(width, 1.2), [2, 2]);
      else if (grade < 0) stroke(pen, path, PLAIN[group.rank], width);
      else stroke(pen, path, data.scale.colours[grade], grade ? width + 0.25 : width);
    });
  }
}

function hazardColour({ grade }) {
  return data.scale.colours[Math.max(grade, 1)] ?? INK;
}

/** Paint the layers that are shown. Within a layer the highest probability shows; layers darken one another. */
function paintHazards(pen, view) {
  const scratch = document.createElement("canvas");
  for (const layer of [...new Set(hazards.map(({ layer }) => layer))].filter(hazardShown)) {
    const brush = penFor(scratch, view, pen.canvas.width / view.width);
    for (const group of hazards.filter((group) => group.layer === layer)) {
      brush.fillStyle = hazardColour(group);
      eachPath(group.lines, view, Infinity, (path) => {
        brush.fill(path);
        stroke(brush, path, brush.fillStyle, 1); // closes the seams between neighbours
      });
    }
    pen.globalAlpha = HAZARD_OPACITY;
    pen.drawImage(scratch, 0, 0, view.width, view.height);
    pen.globalAlpha = 1;
  }
}

/** For each layer with an area at this place: its group of the highest probability there. */
function hazardsAt(latLng) {
  const view = viewAtPoint(latLng);
  const pen = document.createElement("canvas").getContext("2d");
  const found = new Map();
  for (const group of hazards) {
    eachPath(group.lines, view, Infinity, (path) => pen.isPointInPath(path, 0, 0) && found.set(group.layer, group));
  }
  return [...found.values()];
}
