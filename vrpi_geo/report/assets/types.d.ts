// The data that Python sends to a page, and the shapes that the modules pass to each other.
// Only the type check reads this file. A position is latitude, then longitude, as Leaflet wants it.

/** Lines from `packing.pack`. */
type PackedLines = string;
/** One small number for each line, from `packing.pack_bytes`. */
type PackedBytes = string;

/** From `RoadDrawing.geometry`. It stays the same while hazards and sites change. */
interface RoadGeometry {
  lines: PackedLines;
  /** How boldly each line is drawn, from 0 to 2. */
  ranks: PackedBytes;
}

/** From `RoadDrawing.colours`. Hazards cut some lines into pieces, and each piece has its own grades. */
interface RoadColours {
  /** For each line that is cut: the shares of its length at which it is cut, in rising order. */
  cuts: Record<number, number[]>;
  /** The grade of each piece by the best chance of arriving there. */
  reach: PackedBytes;
  /** The grade of each piece by the chance of being stopped on it. */
  own: PackedBytes;
}

interface Hazard {
  /** The index of its layer. */
  layer: number;
  name: string;
  grade: number;
  words: string;
}

/** From `hazard_areas.hazard_data`. */
interface HazardData {
  areas: (Hazard & { lines: PackedLines })[];
  spots: (Hazard & { at: L.LatLngTuple; metres: number })[];
}

/** From `map_data.place_data`. */
interface PlaceData {
  id: string;
  name: string;
  at: L.LatLngTuple;
  status: "depot" | "met" | "short" | "unreachable";
  demand: number;
  /** For a site whose load may not arrive: the grade of that risk. */
  doubt: number | null;
  /** The nearest point that a truck can get to safely, for a site that is set aside. */
  handOver: L.LatLngTuple | null;
}

interface TripData {
  /** Places are given by their index. It is null for a place with no position. */
  depot: number | null;
  stops: { place: number | null; backup: boolean }[];
  lines: PackedLines;
  /** For each line: the index of the stop that it leads to, its grade, its road, and the chance of arriving. */
  sections: [number, number, string, string][];
}

/** From `map_data.truck_data`. */
interface TruckData {
  name: string;
  /** A short form of the name, to stand on the route. */
  tag: string;
  colour: string;
  trips: TripData[];
}

/** From `map.plan_view`: all that `PlanMap.show` needs. */
interface PlanView {
  places: PlaceData[];
  trucks: TruckData[];
  /** The trucks of the risk-blind plan. */
  blind: TruckData[];
  attribution: string;
  /** HTML from the templates, by the id of the element that it fills. An exported page has it in place already. */
  html?: Record<string, string>;
}

interface TileSource extends L.TileLayerOptions {
  url: string;
}

/** What every exported page is given. */
interface PageData {
  tiles: TileSource | null;
  pin: { iconUrl: string; shadowUrl: string };
  ground?: { geometry: RoadGeometry; colours: RoadColours; hazards: HazardData };
}

/** Lines in pixels at zoom 0. Line i has the points from starts[i] up to starts[i + 1]. */
interface Lines {
  count: number;
  starts: Int32Array;
  xs: Float64Array;
  ys: Float64Array;
  /** The left, top, right and bottom of each line. */
  boxes: Float64Array;
}

/** The part of the world that a canvas shows. `left` and `top` are pixels at this zoom. */
interface View {
  zoom: number;
  scale: number;
  left: number;
  top: number;
  width: number;
  height: number;
  metresPerPixel: number;
}

type Pen = CanvasRenderingContext2D;

interface XY {
  x: number;
  y: number;
}

/** A stretch of a trip with one road name and one chance of arriving. */
interface Section {
  home: boolean;
  /** Whether it leads to a stop with a backup load. */
  backup: boolean;
  grade: number;
  road: string;
  reach: string;
}

interface Trip extends Pick<TripData, "depot" | "stops"> {
  truck: Truck;
  /** Its place in the truck's day, from 1. */
  number: number;
  lines: Lines;
  sections: Section[];
}

interface Truck extends Omit<TruckData, "trips"> {
  index: number;
  trips: Trip[];
}

/** A stretch of one section on which a trip keeps its lane. */
interface Run {
  section: Section;
  lane: number;
  lanes: number;
  points: XY[];
}

interface LaidOutTrip {
  trip: Trip;
  runs: Run[];
}

/** A point of a trip's line in a view. Its other members describe the step that leads to it. */
interface LanePoint extends XY {
  section: Section;
  lanes: number;
  width: number;
  /** Pixels to the right of the middle of the road. */
  shift: number;
}

interface DrawnTrip {
  trip: Trip;
  line: LanePoint[];
}

interface Visit {
  trip: Trip;
  /** The place of the stop in its trip, from 1. */
  number: number;
  backup: boolean;
}

/** A depot or a site on the map. */
interface Place extends PlaceData {
  index: number;
  visits: Visit[];
  /** Its position in pixels at zoom 0. */
  pixel: L.Point;
  marker: L.Marker;
  mark: HTMLElement;
  label: HTMLElement;
  /** Shown where the place gets a backup load. */
  badge: HTMLElement;
  /** The width of its mark, in pixels. */
  size: number;
  /** How much it matters. A place with more weight lies on top, and is named first. */
  weight: number;
  dimmed: boolean;
  /** The pixels by which its mark is moved aside, so that it covers no other. */
  offset: L.Point;
}
