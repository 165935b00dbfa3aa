// The shapes that several modules share, and the data that Python writes into the page.

/** A row of a store. */
type Subject = { store: string; row: number };
/** Values for keys of the address. A key that is null is removed. */
type Keys = Record<string, string | number | null>;
/** What changed the state: an address from elsewhere, Back or a reload, or a part of the page. */
type Source = "link" | "history" | "control" | "finder" | "sheet" | "map" | "map card" | "island" | "timeline";
/** A column of numbers, with NaN for null. */
type Numbers = Int32Array | Float32Array | Float64Array;
type Box = { left: number; right: number; top: number; bottom: number };
type Point = [x: number, y: number];

// Plotly's script is inside the page, and is started by `page.plotly`. Its settings are plain JSON.
declare const Plotly: any;
type PlotlySettings = Record<string, any>;
type Chart = HTMLElement & {
  data: PlotlySettings[];
  layout: PlotlySettings;
  on(event: string, listener: (event: any) => void): void;
};

// report/cards.py
type CardChain = { title: string; link: string };
type CardMembers = { title: string; store: string; link: string; line: string[]; of: string | null; under: string | null };
type Card = { sentences: string[]; chains: CardChain[]; members: CardMembers[] };

// report/store.py
type IntegerForm = { kind: "integer"; base: number; bytes: number; hasNull: boolean; isSmall: boolean };
type ColumnForm =
  | IntegerForm
  | { kind: "text" }
  | { kind: "float"; bytes: number; isWhole: boolean }
  | { kind: "list"; items: ColumnForm };
type StoreData = {
  length: number;
  chunkRows: number;
  columns: [string, ColumnForm][];
  links: Record<string, string>;
  card: Card | null;
  noun: string;
  lacks: number;
};

// report/page.py
type FigureData = { store: string | null; data: PlotlySettings[]; layout: PlotlySettings };
type ListingData = {
  store: string;
  fields: string[];
  order: string | null;
  tree: { parent: string; value: string } | null;
  total: number;
  nameColumn: number;
  sliderColumn: number | null;
};
type PageData = {
  stores: [string, StoreData][];
  figures: FigureData[];
  listings: ListingData[];
  panels: { map: MapData; timeline: TimelineData; island: { mostVertices: number; lines: string } };
};

// report/map/figure.py
type AreaKind = "continent" | "region" | "subregion";
type Layer = { name: string; key: string; kind: "category" | "number"; classes: number; missing: number; isMulti: boolean; isYears: boolean };
type Weighing = { floor: number; bend: number; top: number };
type MapData = {
  nouns: [one: string, several: string];
  heightIs: string;
  areNamesPaths: boolean;
  areNamesCapitals: boolean;
  leaders: number[];
  layers: Layer[];
  looseBorders: string | null;
  weighing: Weighing;
  units: { left: number; top: number; step: number };
  columns: number;
  rows: number;
  shores: Box;
  plain: number;
  stepsPerCell: number;
  stepsPerLevel: number;
  ownerColumns: number;
  cellsPerOwner: number;
  spacing: number;
  hillSpacing: number;
  subregionWidth: number;
};
/** A raster over part of the map: its corner and its step in cells, and its size in points. */
type Frame = { left: number; top: number; step: number; width: number; height: number };
/** A picture of the map, with its corner and its size in cells. */
type Painted = { picture: HTMLCanvasElement; left: number; top: number; across: number; down: number };
/** Places in an order, and by place its rank in that order. */
type Ranking = { order: Int32Array; rank: Int32Array };
/** One period's heights by node, for the map. `counts` are what the cards show. */
type PeriodHeights = { heights: Numbers; top: number; counts: Numbers; noun: string; period: string };
/** What another panel may do with the map. */
type MapHandle = {
  dock: HTMLElement;
  regionName(number: number): Promise<string | undefined>;
  addToCard(addition: (node: number) => Promise<HTMLElement>): Promise<void>;
  setHeights(given: PeriodHeights | null): Promise<void>;
};

// methods/landscape/over_time/timeline_data.py and timeline_page.py
type Move = [node: number, was: number, now: number, oldShare: number, newShare: number];
type Period = {
  name: string;
  followers: number;
  total?: number;
  highest: number;
  isNew: boolean;
  before: number | null;
  covers: [string, string] | null;
  risers: Move[];
  fallers: Move[];
  moved: [risers: number, fallers: number];
  leaders: number[];
};
type Reign = [node: number, firstPeriod: number, lastPeriod: number];
type RegionHistory = { number: number; name: string; shares: number[]; reigns: Reign[] };
type TimelineData = {
  every: string;
  isCumulative: boolean;
  account: string;
  followers: string;
  quantity?: string;
  absent: string | null;
  periods: Period[];
  lines: number[];
  layout: PlotlySettings;
  regions: RegionHistory[];
};
