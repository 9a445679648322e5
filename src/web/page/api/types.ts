// What the page reads of the API's replies. The contract is /openapi.json.

export type Point = [number, number, number];

export interface Rule {
  match: string;
  lock?: boolean;
}

export interface Params {
  method?: string;
  group?: string;
  keep?: string[];
  remove?: string[];
  keep_connectors?: boolean;
  rules?: Rule[];
  alpha_sim?: { feature_size?: string | number; levels?: (string | number)[] };
  feature_lod?: { lod?: string | number; levels?: number | number[] };
  hidden?: object | null;
  input?: { root?: string | null; unit?: string | null };
  output?: { anonymise?: boolean };
}

/** Missing from the models of earlier versions. */
export interface Labels {
  part_number?: string | null;
  revision?: string | null;
  instance_name?: string | null;
}

export interface TreeNode extends Labels {
  name: string;
  path: string;
  faces: number;
  children: TreeNode[];
}

export interface Warning {
  code: string;
  component: string | null;
  message: string;
  /** Missing from the warnings of earlier versions. */
  count?: number;
}

export interface Model {
  id: string;
  name: string;
  bytes: number;
  faces: number;
  parts: number;
  size: Point;
  tree: TreeNode;
  warnings: Warning[];
}

export interface Metrics {
  faces_before: number;
  faces_after: number;
  bytes_before: number;
  bytes_after: number;
  parts_before: number;
  parts_after: number;
  volume_before: number;
  volume_after: number;
  contains_original: boolean | null;
  lod: number | null;
  seconds: number;
}

export interface Containment {
  verdict: "proven" | "escapes" | "unknown";
  tolerance: number;
  reason: string | null;
  at: [number, number, number] | null;
}

export type Status = "queued" | "running" | "succeeded" | "failed" | "cancelled";

export interface Job {
  id: string;
  model: string;
  name: string;
  status: Status;
  progress: { stage: string; done: number; total: number; fraction: number } | null;
  params: Params;
  created_at: string;
  metrics?: Metrics;
  /** Missing from the jobs of earlier versions. */
  containment?: Containment;
  warnings?: Warning[];
  error?: { code: string; detail: string; retryable: boolean };
}

export interface JobPage {
  jobs: Job[];
  next_cursor: string | null;
}

export interface ComponentReport {
  path: string;
  method: string;
  feature_size: number | null;
  abstraction?: { mid_surfaces: object[]; centre_lines: object[]; solids: number } | null;
  metrics: Metrics;
}

export interface Level {
  level: number;
  lod: number | null;
  feature_size: string | number | null;
  metrics: Metrics;
  containment?: Containment | null;
  warnings: Warning[];
}

export interface Connector {
  path: string;
  port: string;
  mating_point: Point;
  direction: Point;
  free_length: number | null;
}

export interface Report {
  /** Missing from the reports of earlier versions. */
  connectors?: Connector[];
  components: ComponentReport[];
  /** Missing from the reports of earlier versions. */
  levels?: Level[];
}

export interface Example {
  name: string;
  title: string;
  description: string;
  params: Params;
}

export interface Route {
  points: Point[];
  radius?: number;
  gap?: number;
}

export interface Clearance {
  clear: boolean;
  gap: number;
  at: Point;
  component: string;
  violations: { segment: number; at: Point }[];
}

export interface CheckedRoute {
  name: string;
  result: Clearance;
  original: Clearance | null;
}
