// What the server sends to the app. Only the type check reads this file.

/** Longitude, then latitude, as the server takes a position. */
type LonLat = [number, number];
/** What is typed into each field, by its key. */
type Texts = Record<string, string>;
type TabName = "files" | "hazards" | "sites" | "trucks" | "choices" | "plan" | "repairs" | "hand-out";
type Use = "roads" | "sites" | "hazard";
type MarkKind = "roads" | "areas";
type Child = Node | string | number | null | undefined | false | Child[];

/** From `forms.fields`. */
interface Field {
  key: string;
  kind: "text" | "number" | "percent" | "switch" | "choice" | "list";
  help: string;
  default: string;
  choices: string[];
}

/** From `forms.description`. */
interface Forms {
  fields: Record<"scenario" | "risk" | "fleet" | "goods", Record<string, Field>>;
  groups: Record<string, string[]>;
  uploadLimit: number;
}

/** The texts of a file's form. A hazard's classes and curve have a text for each number. */
interface FileValues {
  [key: string]: string | Texts | string[][] | undefined;
  classes?: Texts | "";
  curve?: string[][] | "";
}

interface Column {
  key: string;
  title: string;
  /** Its heading in the user's file. */
  header?: string;
  help?: string;
  numeric?: boolean;
  hint?: string;
}

interface Mark {
  name: string;
  chance: string;
  points: LonLat[];
}

interface ScenarioPlace {
  id: string;
  name: string;
  point: LonLat;
  depot: boolean;
  demand: number;
}

/** From `state.scenario_state`. */
interface State {
  revision: string;
  undo: string | null;
  redo: string | null;
  folder: string;
  started: boolean;
  values: Texts;
  fleet: Texts[];
  goods: Texts[];
  layers: { name: string; file: string; own: boolean; values: FileValues }[];
  needs: { tab: TabName; words: string; fault: boolean }[];
  roadFile: string | null;
  siteFile: string | null;
  sitesEdited?: boolean;
  sites: { columns: Column[]; rows: Texts[] } | null;
  siteNotes: string[];
  places: ScenarioPlace[];
  roads: Mark[];
  areas: Mark[];
  files: { file: string; used: boolean }[];
}

/** From `Shelf.view`. */
interface PlanNote {
  number: number;
  made: string;
  revision: string;
  since: number | null;
  edits: string[];
  handed_out: boolean;
  given_to: string[];
  headline: string;
  saved: boolean;
  fault: string | null;
}

interface RankedRoad {
  name: string;
  extent: string;
  changes: string[];
  sites: string[];
  points: L.LatLngTuple[];
}

/** From `Session.status`. */
interface Status {
  version: number;
  revision: string;
  job: { kind: string; step: string; share: number | null; stopping: boolean } | null;
  failure: string | null;
  compiling: boolean;
  ground: string;
  draft: string | null;
  plans: PlanNote[];
  ranking: { plan: number; lists: Record<string, RankedRoad[]> } | null;
}

/** From `Ground.view`. */
interface Ground {
  key: string;
  roadsKey: string;
  geometry: RoadGeometry | null;
  corners: LonLat[];
  centre: number | null;
  hazards: HazardData;
  colours: RoadColours;
  legend: string;
  attribution: string;
}

/** From `views.shown_plan`. */
interface ShownPlan extends PlanView {
  drivers: string[];
  others: string[];
  safer: Texts | null;
  /** For each truck: the name of its files, without a suffix. */
  stems: string[];
}

/** One way to read a file, from `intake.inspected`. */
interface Reading {
  use: Use;
  layer: string | null;
  values: FileValues;
  description: string;
  error: string | null;
}

interface Inspection {
  file: string;
  readings: Reading[];
  scenario: boolean;
}

/** From `previews.choices`. */
interface FileChoices {
  columns: string[];
  classes: Record<string, string[]>;
  sites: [string, string][];
  raster: boolean;
}

/** From `previews.preview`. */
interface Preview {
  words: string;
  notes: string[];
  bounds: L.LatLngTuple[] | null;
  roads?: RoadGeometry;
  points?: L.LatLngTuple[];
  depots?: number;
  hazards?: HazardData;
  outline?: L.LatLngTuple[] | null;
}

/** The parts of the app, as each tab is given them. */
interface App {
  store: import("./store.js").Store;
  scene: import("./scene.js").Scene;
  tools: import("./tools.js").Tools;
  intake: import("./intake.js").Intake;
  open(tab: TabName): void;
}
