// The map of a plan: showing a plan, picking a truck or a trip, and keeping the drawing in step.

import { CanvasLayer, pixelOf } from "./canvas.js";
import { INK } from "./colours.js";
import { installControls } from "./controls.js";
import { Labels } from "./labels.js";
import { layOut } from "./lanes.js";
import { CLOSEST_ZOOM } from "./page.js";
import { Places } from "./places.js";
import { installPrinting } from "./print.js";
import { laneWidth, MANY_TRIPS, paintRoutes, tripNear } from "./routes.js";
import { boundsOf, extentOf, readTrucks, tripsOf } from "./trucks.js";

export class PlanMap {
  #labels;
  #layers;
  #showPicked;
  /** @type {Record<"routes" | "blind" | "picked", LaidOutTrip[]>} */
  #laidOut = { routes: [], blind: [], picked: [] };
  /** @type {Record<"routes" | "picked", DrawnTrip[]>} */
  #drawn = { routes: [], picked: [] };
  /** @type {Truck[]} */
  trucks = [];
  /** @type {Trip[]} The trips that stand out: all trips of one truck, one of them, or none. */
  picked = [];
  /** Whether a click on the map picks a truck or explains a hazard. An editor turns it off while it draws. */
  takesClicks = true;

  /** @param {import("./page.js").Page} page */
  constructor(page) {
    const { map, switches } = page;
    this.page = page;
    this.places = new Places(page);
    this.#labels = new Labels(map);
    this.#layers = {
      routes: new CanvasLayer(map, "routes", 380, (pen, view) => {
        const trips = switches.isOn("routes") ? this.#laidOut.routes : [];
        const style = { width: laneWidth(view, trips.length), byReach: switches.isOn("by-reach") };
        this.#drawn.routes = paintRoutes(pen, view, trips, style);
      }),
      blind: new CanvasLayer(map, "blind", 385, (pen, view) => {
        map.getContainer().classList.toggle("comparing", switches.isOn("blind"));
        if (switches.isOn("blind")) paintRoutes(pen, view, this.#laidOut.blind, { width: 2.8, colour: INK });
      }),
      picked: new CanvasLayer(map, "picked", 390, (pen, view) => {
        const style = { width: 5, byReach: switches.isOn("by-reach") };
        this.#drawn.picked = paintRoutes(pen, view, this.#laidOut.picked, style);
      }),
    };
    page.nearRoute = (pixel, distance) => tripNear(this.#inFront, pixel, distance) !== null;
    map.on("moveend", () => this.#arrangePlaces());
    switches.element.addEventListener("toggle", () => this.#arrangePlaces());
    switches.onChange(["home"], () => this.#layOutRoutes());
    switches.onChange(["routes", "home", "by-reach", "blind", "names"], () => this.#redraw());
    this.#showPicked = installControls(this);
    installPrinting(this);
  }

  /** The truck whose trips are picked, or null. */
  get pickedTruck() {
    return this.picked[0]?.truck ?? null;
  }

  /** The bounds that the map opens on. */
  get extent() {
    return extentOf(tripsOf(this.trucks), this.places.list);
  }

  /**
   * Show a plan in place of the one before. The switches stay as they are set, and a picked truck stays picked.
   * @param {PlanView} view
   * @param {{ keepView?: boolean }} options `keepView` leaves the map where it is. Otherwise it goes to the routes.
   */
  show(view, { keepView = false } = {}) {
    const { page } = this;
    const pickedName = this.pickedTruck?.name;
    page.map.closePopup();
    page.fill(view.html ?? {});
    page.credit(view.attribution);
    this.trucks = readTrucks(view.trucks);
    this.places.set(view.places, tripsOf(this.trucks));
    this.#layOutRoutes();
    this.#laidOut.blind = tripsOf(readTrucks(view.blind)).flatMap((trip) => layOut([trip], false));
    this.#setPicked(this.trucks.find(({ name }) => name === pickedName)?.trips ?? []);
    if (!keepView && tripsOf(this.trucks).length > MANY_TRIPS) page.makeRoomFor(this.extent);
    // Each layer paints itself at the end of a move.
    if (keepView) page.map.fire("moveend");
    else page.frame(this.extent, { animate: false });
  }

  /**
   * Let these trips of one truck stand out, and dim the rest. With none, all are shown alike.
   * @param {Trip[]} trips
   */
  pick(trips) {
    this.#setPicked(trips);
    this.#layers.picked.redraw();
    this.#arrangePlaces();
  }

  /**
   * Pick these trips and move the map to them.
   * @param {Trip[]} trips
   */
  goToTrips(trips) {
    this.page.map.closePopup();
    this.pick(trips);
    this.page.frame(trips.length ? boundsOf(trips, this.places.list) : this.extent);
  }

  /**
   * Move the map to a place and open its card.
   * @param {Place} place
   */
  goToPlace(place) {
    const { map } = this.page;
    this.page.unfold(false);
    if (place.dimmed) this.pick([]);
    const closer = Math.min(map.getBoundsZoom(this.extent) + 1, CLOSEST_ZOOM);
    map.setView(place.at, Math.max(map.getZoom(), closer), { animate: false });
    this.places.open(place);
  }

  /**
   * The trip that is drawn at a position, with its section there, or null.
   * @param {L.LatLng} position
   */
  tripAt(position) {
    const pixel = pixelOf(position, this.#layers.routes.view);
    const limit = this.page.narrow ? 16 : 7;
    return tripNear(this.#drawn.picked, pixel, limit) ?? tripNear(this.#drawn.routes, pixel, limit);
  }

  /** @param {Trip[]} trips */
  #setPicked(trips) {
    this.picked = trips;
    this.#laidOut.picked = layOut(trips, true);
    this.#showPicked();
  }

  /** The trips that are drawn in full colour. */
  get #inFront() {
    return this.#drawn[this.picked.length ? "picked" : "routes"];
  }

  #layOutRoutes() {
    this.#laidOut.routes = layOut(tripsOf(this.trucks), this.page.switches.isOn("home"));
  }

  #redraw() {
    for (const layer of Object.values(this.#layers)) layer.redraw();
    this.#arrangePlaces();
  }

  /** Place the signs, marks and labels, which all keep clear of the routes or of each other. */
  #arrangePlaces() {
    const picking = this.picked.length > 0;
    const wanted = { sites: this.page.switches.isOn("names"), trucks: !picking && this.trucks.length > 1 };
    this.page.signLayer.redraw();
    this.places.arrange(this.picked);
    this.#labels.arrange(this.places.list, this.#inFront, this.#layers.routes.origin, wanted);
  }
}
