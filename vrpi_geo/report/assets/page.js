// What every page has: the panel that folds away, the legend, the roads and hazards, the scale and the credits.
//
// The document must hold the elements of `layout.html`. Leaflet is the global `L`.

import { CanvasLayer } from "./canvas.js";
import { applyColours, closest, element, one } from "./dom.js";
import { Hazards } from "./hazards.js";
import { Roads } from "./roads.js";
import { Switches } from "./switches.js";

const NARROW = matchMedia("screen and (max-width: 720px)");
/** The pixels that are left free around what the map goes to. */
const EDGE = 44;
/** The closest zoom that the page goes to by itself. */
export const CLOSEST_ZOOM = 16;

export class Page {
  #roadLayer;
  #areaLayer;
  #credit = "";
  /** @type {Roads | null} */
  roads = null;
  /** @type {Hazards | null} */
  hazards = null;
  /** @type {(pixel: L.Point, distance: number) => boolean} Whether a route passes that close to a pixel of a canvas. */
  nearRoute = () => false;

  /**
   * @param {L.Map} map A map that has a view already.
   * @param {TileSource | null} tiles An online base map.
   */
  constructor(map, tiles = null) {
    this.map = map;
    this.switches = new Switches(map);
    applyColours(document);
    map.attributionControl.setPrefix("vrpi-geo · Leaflet");
    L.control.scale({ imperial: false }).addTo(map);
    if (tiles) {
      const layer = L.tileLayer(tiles.url, { ...tiles, maxZoom: map.getMaxZoom() }).addTo(map);
      this.switches.onChange(["tiles"], () => (this.switches.isOn("tiles") ? layer.addTo(map) : layer.remove()));
    }
    this.#roadLayer = new CanvasLayer(map, "roads", 260, (pen, view) => {
      this.roads?.paint(pen, view, this.switches.choice("heat"));
    });
    this.#areaLayer = new CanvasLayer(map, "hazards", 250, (pen, view) => this.hazards?.paintAreas(pen, view));
    this.signLayer = new CanvasLayer(map, "spots", 395, (pen, view) =>
      this.hazards?.paintSigns(pen, view, this.nearRoute),
    );
    this.switches.onChange(["heat", "hazard"], () => this.redraw());
    one("#panel").addEventListener("click", (event) => {
      if (closest(event, "#fold")) this.unfold(!document.body.classList.contains("unfolded"));
    });
  }

  /** Whether the panel lies under the map, as on a phone. */
  get narrow() {
    return NARROW.matches;
  }

  /**
   * Take new roads. They show after the next move of the map, or after `redraw`.
   * @param {RoadGeometry} geometry
   */
  setRoads(geometry) {
    this.roads = new Roads(geometry);
  }

  /**
   * Take new hazards, with the colours that they give to the roads. They show as new roads do.
   * @param {HazardData} hazards
   * @param {RoadColours} colours
   */
  setHazards(hazards, colours) {
    this.hazards = new Hazards(hazards, (layer) => this.switches.isOn(`hazard-${layer}`));
    this.roads?.recolour(colours);
  }

  /** Paint the roads and the hazards again. */
  redraw() {
    for (const layer of [this.#roadLayer, this.#areaLayer, this.signLayer]) layer.redraw();
  }

  /**
   * Replace parts of the document. The HTML must come from the package's templates, which escape users' text.
   * @param {Record<string, string>} html The content of each element, by its id.
   */
  fill(html) {
    this.switches.keepAcross(() => {
      for (const [id, content] of Object.entries(html)) {
        const part = one(`#${id}`);
        part.innerHTML = content;
        applyColours(part);
      }
    });
    this.unfold(document.body.classList.contains("unfolded"));
  }

  /**
   * Name the source of the roads in the corner of the map.
   * @param {string} text
   */
  credit(text) {
    this.map.attributionControl.removeAttribution(this.#credit);
    this.#credit = element("span", "", text).innerHTML;
    this.map.attributionControl.addAttribution(this.#credit);
  }

  /**
   * On a phone, open or fold the panel.
   * @param {boolean} open
   */
  unfold(open) {
    document.body.classList.toggle("unfolded", open);
    document.getElementById("fold")?.setAttribute("aria-expanded", String(open));
  }

  /** The pixels of the map that the legend covers on the right, and a phone's open panel at the bottom. */
  covered() {
    const legend = this.switches.element;
    if (this.narrow) return L.point(0, Math.max(0, this.map.getSize().y - one("#panel").offsetTop));
    return L.point(legend.open ? legend.offsetWidth + 10 : 0, 0);
  }

  /**
   * Show these bounds in the part of the map that is not covered.
   * @param {L.LatLngBounds} bounds
   * @param {L.FitBoundsOptions} options
   */
  frame(bounds, options = {}) {
    const edge = this.narrow ? EDGE / 2 : EDGE;
    const padding = { paddingTopLeft: L.point(edge + 14, 56), paddingBottomRight: this.covered().add([edge, edge]) };
    if (bounds.isValid()) this.map.fitBounds(bounds, { maxZoom: CLOSEST_ZOOM, ...padding, ...options });
    else this.map.setView([0, 0], 2, options);
  }

  /**
   * Fold the legend if these bounds could then be shown much larger.
   * @param {L.LatLngBounds} bounds
   */
  makeRoomFor(bounds) {
    if (this.narrow || !bounds.isValid()) return;
    const edges = L.point(2 * EDGE, 2 * EDGE);
    const gain =
      this.map.getBoundsZoom(bounds, false, edges) - this.map.getBoundsZoom(bounds, false, edges.add(this.covered()));
    if (2 ** gain > 1.25) this.switches.element.open = false;
  }

  /**
   * Whether the sign of a hazard lies at a position.
   * @param {L.LatLng} position
   */
  hasSignAt(position) {
    return Boolean(this.hazards?.signsAt(position, this.map.getZoom()).length);
  }

  /**
   * Tell which hazards lie at a position, if any do.
   * @param {L.LatLng} position
   */
  explainHazards(position) {
    const zoom = this.map.getZoom();
    const found = this.hasSignAt(position)
      ? this.hazards?.signsAt(position, zoom)
      : this.hazards?.areasAt(position, zoom);
    if (!found?.length) return;
    const card = element("div", "card");
    for (const { name, words } of found) card.append(element("h3", "", name), element("p", "", words));
    this.map.openPopup(card, position);
  }
}
