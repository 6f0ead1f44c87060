// What the map shows: the roads and hazards, and on them a plan or only the scenario's places.

import { one } from "../../report/assets/dom.js";
import { Page } from "../../report/assets/page.js";
import { PlanMap } from "../../report/assets/plan.js";
import { button, h, own } from "./build.js";
import { ask, refusalIn } from "./server.js";

const NO_SHEETS = '<section id="overview"><p>To print the sheets, use the tab Hand out.</p><canvas></canvas></section>';
const HIGHLIGHT = { color: "#d4009b", weight: 9, opacity: 0.6, interactive: false };

export class Scene {
  map = L.map("map", { zoomSnap: 0, zoomDelta: 0.75, wheelPxPerZoomLevel: 40, minZoom: 1, maxZoom: 19 });
  /** @type {ShownPlan | null} */
  view = null;
  /** @type {number | null} The number of the plan in `view`. It is null for the best plan so far. */
  number = null;
  /** @type {number | null} An earlier plan that the user has asked to see. */
  earlier = null;
  /** @type {Ground | null} */
  #ground = null;
  #store;
  #shownKey = "";
  #loading = false;
  #framed = "";
  #highlight = L.layerGroup();

  /** @param {App["store"]} store */
  constructor(store) {
    this.#store = store;
    this.map.setView([0, 0], 2);
    this.page = new Page(this.map);
    this.plan = new PlanMap(this.page);
    this.#highlight.addTo(this.map);
    new ResizeObserver(() => this.map.invalidateSize()).observe(this.map.getContainer());
  }

  /** The note of the plan that is shown. */
  get note() {
    return this.#store.status.plans.find(({ number }) => number === this.number) ?? null;
  }

  /** Whether the plan that is shown is finished, and was made from the scenario as it is now. */
  get isCurrent() {
    const { status, state, planning } = this.#store;
    return !planning && this.note === status.plans[0] && this.note?.revision === state.revision;
  }

  /**
   * A position as the map draws it, which may be beyond 180 degrees.
   * @param {LonLat} point
   * @returns {L.LatLngTuple}
   */
  onMap([lon, lat]) {
    const centre = this.#ground?.centre ?? this.#store.state.places[0]?.point[0] ?? lon;
    return [lat, lon - 360 * Math.round((lon - centre) / 360)];
  }

  /**
   * Let a road or an outline stand out. With no points, nothing does.
   * @param {L.LatLngTuple[]} points
   */
  highlight(points, goThere = false) {
    this.#highlight.clearLayers();
    if (!points.length) return;
    this.#highlight.addLayer(points.length > 1 ? L.polyline(points, HIGHLIGHT) : L.circleMarker(points[0], HIGHLIGHT));
    if (goThere) this.page.frame(L.latLngBounds(points));
  }

  /** Fetch and draw whatever has changed. */
  async update() {
    if (this.#loading) return;
    this.#loading = true;
    try {
      while (await this.#step()) this.#store.changed();
    } catch (error) {
      const { message, status } = refusalIn(error);
      if (status) this.#store.say(message, true);
    } finally {
      this.#loading = false;
    }
  }

  /** One step towards what should be shown. It resolves to false once that is shown. */
  async #step() {
    const { status, state } = this.#store;
    if (status.revision !== state.revision || this.#store.silence) return false;
    if (this.#ground?.key !== status.ground && !(await this.#loadGround())) return false;
    const wanted = this.#wanted();
    const key = wanted === null ? `places ${state.revision} ${status.ground}` : `${wanted} ${this.#ground?.roadsKey}`;
    if (key === this.#shownKey) return false;
    this.#shownKey = key;
    try {
      const view = wanted === null ? null : await ask(typeof wanted === "number" ? `plans/${wanted}` : "draft");
      if (view || wanted === null) this.#show(view, typeof wanted === "number" ? wanted : null);
    } catch (error) {
      this.#show(null, null); // The plan before must not pass for this one.
      throw error;
    }
    return true;
  }

  /** The number of a plan, the key of the best plan so far, or null. An outdated plan stays only while it is repaired. */
  #wanted() {
    const { status, state, planning } = this.#store;
    const newest = status.plans[0];
    if (this.earlier !== null) return this.earlier;
    if (status.draft) return status.draft;
    if (planning) return this.view && !state.needs.length ? (this.number ?? this.#shownKey.split(" ")[0]) : null;
    return newest?.revision === state.revision ? newest.number : null;
  }

  /** It resolves to whether it got the version that the status names. */
  async #loadGround() {
    /** @type {Ground} */
    const ground = await ask(`ground?roads=${this.#ground?.roadsKey ?? "none"}`);
    if (ground.geometry) this.page.setRoads(ground.geometry);
    else if (!ground.roadsKey) this.page.roads = null;
    this.page.setHazards(ground.hazards, ground.colours);
    this.page.redraw();
    this.#ground = ground;
    return ground.key === this.#store.status.ground;
  }

  /**
   * @param {ShownPlan | null} view
   * @param {number | null} number
   */
  #show(view, number) {
    [this.view, this.number] = [view, number];
    const { places } = this.#store.state;
    const corners = this.#ground?.corners ?? [];
    const subject = places.length > 1 ? `places ${this.#ground?.roadsKey}` : (this.#ground?.roadsKey ?? "");
    const keepView = subject === this.#framed;
    this.#framed = subject;
    this.page.switches.element.hidden = !corners.length;
    const shown = view ?? this.#withoutPlan();
    this.plan.show({ ...shown, html: { ...shown.html, sheets: NO_SHEETS } }, { keepView });
    if (!keepView && places.length < 2 && corners.length) {
      this.page.frame(L.latLngBounds(corners.map((corner) => this.onMap(corner))), { animate: false });
    }
    if (!view) one("#cards").replaceChildren(...places.map(cardOf));
    const values = view?.safer;
    if (values) {
      const use = () => this.#store.edit({ do: "set", values });
      one("#panel .safer .how").replaceChildren(button("Use the safer plan", use, { class: "main" }));
    }
  }

  /** @returns {PlanView} */
  #withoutPlan() {
    const places = this.#store.state.places.map(({ id, name, point, depot, demand }) => {
      const status = /** @type {PlaceData["status"]} */ (depot ? "depot" : "met");
      return { id, name, demand, status, at: this.onMap(point), doubt: null, handOver: null };
    });
    const html = { panel: "", legend: this.#ground?.legend ?? "" };
    return { places, trucks: [], blind: [], attribution: this.#ground?.attribution ?? "", html };
  }
}

/**
 * @param {ScenarioPlace} place
 * @param {number} index
 */
function cardOf({ name, depot }, index) {
  const template = /** @type {HTMLTemplateElement} */ (h("template", { id: `card-${index}` }));
  const words = depot ? "Trucks start here." : "There is no plan for this site yet.";
  template.content.append(h("div", { class: "card" }, h("h3", {}, own(name)), h("p", {}, words)));
  return template;
}
