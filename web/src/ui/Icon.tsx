const paths = {
  in: "M10 3v9m-4-4 4 4 4-4M3 13v4h14v-4",
  out: "M10 12V3M6 7l4-4 4 4M3 13v4h14v-4",
  contract: "M5 2h7l4 4v12H5zM12 2v4h4M8 10h5M8 14h5",
  people: "M8 9a3 3 0 1 0 0-6 3 3 0 0 0 0 6M2 17c0-6 12-6 12 0M14 4c2 1 2 4 0 5M16 12c1.500 1 2 3 2 5",
  truck: "M4 14H2V5h10v9H8M12 8h4l2 3v3h-2M6 16a2 2 0 1 0 0-4 2 2 0 0 0 0 4M14 16a2 2 0 1 0 0-4 2 2 0 0 0 0 4",
  gauge: "M4 16a8 8 0 1 1 12 0zM10 12l3-5",
  grid: "M3 3h14v14H3zM3 8h14M3 12.500h14M8 3v14",
  upload: "M5 2h7l4 4v12H5zM10.500 15V9M8 11l2.500-2.500L13 11",
  download: "M10 3v10M6 9l4 4 4-4M4 17h12",
  invoice: "M4 2h12v16l-3-2-3 2-3-2-3 2zM7 7h6M7 11h6",
  mail: "M2 4h16v12H2zM2 5l8 6 8-6",
  run: "M10 18a8 8 0 1 0 0-16 8 8 0 0 0 0 16M8 7l5 3-5 3z",
  chart: "M3 3v14h14M7 13V9M11 13V5M15 13v-3",
  dashboard: "M3 3h6v8H3zM12 3h5v4h-5zM12 10h5v7h-5zM3 14h6v3H3z",
  tag: "M3 3h7l8 8-7 7-8-8zM7 7h.01",
  layers: "m10 3 8 4-8 4-8-4zM2 11l8 4 8-4",
  box: "m10 2 7 4v8l-7 4-7-4V6zM3 6l7 4 7-4M10 10v8",
  settings: "M3 6h8M15 6h2M3 14h2M9 14h8M13 8a2 2 0 1 0 0-4 2 2 0 0 0 0 4M7 16a2 2 0 1 0 0-4 2 2 0 0 0 0 4",
  key: "M7 17a4 4 0 1 0 0-8 4 4 0 0 0 0 8M10 10l7-7M14 6l2 2",
  calendar: "M3 4h14v13H3zM3 8h14M7 2v4M13 2v4",
  clock: "M10 18a8 8 0 1 0 0-16 8 8 0 0 0 0 16M10 6v4l3 2",
  code: "m7 6-4 4 4 4M13 6l4 4-4 4",
  search: "M9 15A6 6 0 1 0 9 3a6 6 0 0 0 0 12M13.500 13.500 17 17",
  menu: "M3 5h14M3 10h14M3 15h14",
  leave: "M8 3H3v14h5M8 10h9M13 6l4 4-4 4",
  close: "m5 5 10 10M15 5 5 15",
  plus: "M10 4v12M4 10h12",
  check: "m4 10 4 5 8-10",
  warning: "M10 3 2 17h16zM10 8v4M10 14.500h.01",
  info: "M10 18a8 8 0 1 0 0-16 8 8 0 0 0 0 16M10 9v5M10 6.500h.01",
  back: "m12 5-5 5 5 5",
  down: "m6 8 4 4 4-4",
};

export type IconName = keyof typeof paths;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}
