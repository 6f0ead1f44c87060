// The page of a ranking: numbered marks, the stretches that they stand for, and the plan in grey beneath.

import { CanvasLayer, stroke } from "../../../report/assets/canvas.js";
import { WHITE } from "../../../report/assets/colours.js";
import { copyOf, element, one } from "../../../report/assets/dom.js";
import { Labels } from "../../../report/assets/labels.js";
import { laneLine, layOut } from "../../../report/assets/lanes.js";
import { CLOSEST_ZOOM } from "../../../report/assets/page.js";
import { Places } from "../../../report/assets/places.js";
import { extentOf, readTrucks, tripsOf } from "../../../report/assets/trucks.js";
import { analysisPage, onPick, showPicked } from "../../assets/view.js";

const ROUTE_GREY = "#66758a";

/**
 * @typedef {object} Entry A zone or a stretch of road in the ranking.
 * @property {string} group
 * @property {number} rank
 * @property {string} name
 * @property {boolean} estimate
 * @property {L.LatLngTuple} at
 * @property {L.LatLngTuple[]} path
 * @property {number[]} sites The indices of the sites that depend on it.
 */

/**
 * @param {L.Map} map
 * @param {PageData & Pick<PlanView, "places" | "trucks" | "attribution"> & { marks: Entry[] }} data
 */
export function start(map, data) {
  const page = analysisPage(map, data);
  const { switches } = page;
  const trips = tripsOf(readTrucks(data.trucks.map((truck) => ({ ...truck, colour: ROUTE_GREY }))));
  const extent = extentOf(trips, data.places);
  for (const { at } of data.marks) extent.extend(at);
  const places = addPlan(page, data.places, trips);
  const layers = data.marks.map((entry, index) =>
    layerOf(entry, index).on("click", (event) => {
      L.DomEvent.stop(event);
      openCard(index);
    }),
  );

  function showGroups() {
    for (const [index, layer] of layers.entries()) {
      if (switches.isOn(`group-${data.marks[index].group}`)) layer.addTo(map);
      else layer.remove();
    }
  }

  /**
   * Mark an entry's row, and ring the sites that depend on it.
   * @param {number | null} index
   */
  function highlight(index) {
    showPicked("mark", index);
    const ringed = index === null ? [] : data.marks[index].sites;
    for (const place of places.list) place.mark.classList.toggle("ringed", ringed.includes(place.index));
  }

  /** @param {number} index */
  function openCard(index) {
    const options = { offset: L.point(0, -22), minWidth: 230, maxWidth: 280, autoPanPaddingTopLeft: L.point(8, 56) };
    map.openPopup(one(".card", copyOf(`entry-${index}`)), data.marks[index].at, options);
    highlight(index);
  }

  onPick("mark", (index) => {
    const { at, path, sites } = data.marks[index];
    const around = L.latLngBounds([at, ...path, ...sites.map((site) => data.places[site].at)]);
    page.unfold(false);
    layers[index].addTo(map);
    page.frame(around, { maxZoom: Math.min(map.getBoundsZoom(extent) + 2, CLOSEST_ZOOM), animate: false });
    openCard(index);
  });
  switches.onChange(["group"], showGroups);
  map.on("popupclose", () => highlight(null));
  page.frame(extent, { animate: false });
  showGroups();
}

/**
 * Draw the plan's routes and places, with no lanes and no numbers.
 * @param {import("../../../report/assets/page.js").Page} page
 * @param {PlaceData[]} data
 * @param {Trip[]} trips
 */
function addPlan(page, data, trips) {
  const [places, labels] = [new Places(page), new Labels(page.map)];
  const laidOut = trips.flatMap((trip) => layOut([trip], true));
  places.set(data, trips);
  const routes = new CanvasLayer(page.map, "routes", 380, (pen, view) => {
    const drawn = laidOut.map(({ trip, runs }) => ({ trip, line: laneLine(runs, view, 0) }));
    const path = new Path2D();
    for (const { line } of drawn) {
      for (const [at, { x, y }] of line.entries()) path[at ? "lineTo" : "moveTo"](x, y);
    }
    stroke(pen, path, WHITE, 4);
    stroke(pen, path, ROUTE_GREY, 2);
    places.arrange([], false);
    // The roads out of a depot tend to rank high, and their marks would cover its name.
    const names = page.switches.isOn("names");
    labels.arrange(places.list, drawn, routes.origin, { depots: names, sites: names, trucks: false });
  });
  page.switches.onChange(["names"], () => routes.redraw());
  page.switches.element.addEventListener("toggle", () => routes.redraw());
  return places;
}

/**
 * An entry's stretch of road and its numbered mark.
 * @param {Entry} entry
 * @param {number} index
 */
function layerOf({ group, rank, name, estimate, at, path }, index) {
  const badge = element("span", `badge ${group}${estimate ? " estimate" : ""}`, String(rank));
  badge.dataset.mark = String(index);
  const icon = L.divIcon({ html: badge, className: "flag", iconSize: [0, 0] });
  return L.featureGroup([
    L.polyline(path, { color: WHITE, weight: 9 }),
    L.polyline(path, { className: `stretch ${group}`, weight: 6 }),
    L.marker(at, { icon, title: name, keyboard: false, zIndexOffset: 9000 - 10 * rank }),
  ]);
}
