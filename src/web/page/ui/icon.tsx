import type { VNode } from "preact";

const PATHS = {
  upload: "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
  download: "M12 4v12M7 11l5 5 5-5M4 17v3h16v-3",
  jobs: "M12 7v5l3 2M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0",
  key: "M11 13l9-9M16 8l3 3M12 16a4 4 0 1 1-8 0 4 4 0 0 1 8 0",
  book: "M5 19V6a2 2 0 0 1 2-2h12v13H7a2 2 0 0 0 0 4h12M9 8h6",
  close: "M6 6l12 12M18 6L6 18",
  chevron: "M9 6l6 6-6 6",
  keep: "M5 12.5l4.5 4.5L19 7",
  remove: "M7 12h10M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0",
  lock: "M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3",
  erase: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  section: "M4 8h12v12H4zM8 8V4h12v12h-4M4 14l6-6M4 20L16 8M10 20l6-6",
  flip: "M4 8h15l-4-4M20 16H5l4 4",
  warning: "M12 4L2.5 20h19zM12 10v4M12 17v.01",
  cube: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  "wing-section":
    "M2 13c0-4 9-5 20 1-9 2-20 3-20-1M8.5 12.7a1.3 1.3 0 1 1-2.6 0 1.3 1.3 0 0 1 2.6 0M11 10.2v5.2",
  actuator: "M2 9h11v7H2zM13 12.5h5M22 12.5a2 2 0 1 1-4 0 2 2 0 0 1 4 0M5 9V6h4v3",
  gear: "M10.4 4.9 10.8 2.1 13.2 2.1 13.6 4.9 15.3 5.5 17.4 3.6 19.3 5.2 17.8 7.6 18.7 9.1 21.6 9.1 22 11.5 19.3 12.4 19 14.1 21.2 15.9 20 18 17.3 17 16 18.1 16.5 20.9 14.2 21.7 12.9 19.2 11.1 19.2 9.8 21.7 7.5 20.9 8 18.1 6.7 17 4 18 2.8 15.9 5 14.1 4.7 12.4 2 11.5 2.4 9.1 5.3 9.1 6.2 7.6 4.7 5.2 6.6 3.6 8.7 5.5zM15 12a3 3 0 1 1-6 0 3 3 0 0 1 6 0",
};

/** A name that has no drawing gets a cube. */
export function Icon({ name }: { name: string }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name as keyof typeof PATHS] ?? PATHS.cube} />
    </svg>
  );
}
