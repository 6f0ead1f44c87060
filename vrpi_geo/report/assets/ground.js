// What lies under the routes: hazard areas, and the roads as a base map or a heatmap.

const INK = "#1b2733";
const PLAIN = ["#d3d9df", "#bfc7cf", "#a9b3bd"]; // by the road's rank
const CUT_OFF = "#7d6b9e";
const HAZARD_OPACITY = 0.22;

const roads = (data.roads ?? []).map((group) => ({ ...group, lines: unpack(group.lines) }));
const hazards = (data.hazards ?? []).map((group) => ({ ...group, lines: unpack(group.lines) }));

/** Paint the roads, coloured by `heat`: "reach", "own" or "plain". */
function paintRoads(pen, view, heat) {
  const thickness = clamp(3.4 / Math.sqrt(view.metresPerPixel), 0.45, 4);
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

/** Paint the areas of the layers that are shown. Where they overlap, the highest probability shows. */
function paintHazards(pen, view) {
  for (const group of hazards.filter(({ layer }) => hazardShown(layer))) {
    pen.fillStyle = hazardColour(group);
    eachPath(group.lines, view, Infinity, (path) => pen.fill(path));
  }
  pen.globalCompositeOperation = "destination-in";
  pen.fillStyle = `rgb(0 0 0 / ${HAZARD_OPACITY})`;
  pen.fillRect(0, 0, view.width, view.height);
  pen.globalCompositeOperation = "source-over";
}

/** For each layer with an area at this place: its group of the highest probability there. A sign counts too. */
function hazardsAt(latLng) {
  const view = viewAt(map.getZoom(), map.project(latLng), L.point(1, 1));
  const pen = document.createElement("canvas").getContext("2d");
  const found = new Map();
  for (const group of hazards) {
    eachPath(group.lines, view, Infinity, (path) => pen.isPointInPath(path, 0, 0) && found.set(group.layer, group));
  }
  for (const { group, centre } of spotsIn(view)) if (centre.distanceTo([0, 0]) < 9) found.set(group.layer, group);
  return [...found.values()];
}
