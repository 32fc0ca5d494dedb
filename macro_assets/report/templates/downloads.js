"use strict";
// A figure as an image, and its data as CSV.

// The image carries its own title, legend, sources and any stamp.
function saveImage(figure) {
  const plot = figure.querySelector(".plot");
  const { framing } = read(figure);
  const annotations = [...framing.annotations, ...plot.layout.annotations];
  const layout = { ...plot.layout, ...framing, annotations, margin: { ...framing.margin, r: 40 } };
  const options = { format: "png", width: 860, height: layout.height, scale: 2 };
  Plotly.downloadImage({ data: plot.data, layout }, { ...options, filename: figure.dataset.name });
}

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#36;": "$", "&#123;": "{" };

function position(trace, x) {
  if (typeof x !== "string") return x;
  if (trace.xperiod === "M3") return `${x.slice(0, 4)}Q${x.slice(5) / 3}`;
  if (trace.xperiod === "M12" && x.endsWith("-12")) return x.slice(0, 4);
  return x.replace(/&(lt|gt|amp|#36|#123);/g, (entity) => ENTITIES[entity]);
}

function* points(trace) {
  for (const [n, x] of trace.x.entries()) {
    if (trace.error_x) {
      const label = position(trace, trace.y[n]);
      yield [trace.meta, label, x];
      yield [`${trace.meta}, low`, label, x - trace.error_x.arrayminus[n]];
      yield [`${trace.meta}, high`, label, x + trace.error_x.array[n]];
    } else if (trace.y[n] !== null) yield [trace.meta, position(trace, x), trace.y[n]];
  }
}

// An apostrophe stops a spreadsheet from running text as a formula.
function cell(value) {
  if (typeof value === "number") return Number(value.toFixed(5));
  const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : (value ?? "");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// One column a series. A name that repeats, as hairs do, is numbered.
function saveData(figure) {
  const { data, layout, vintage, stamp } = read(figure);
  const columns = new Map();
  const uses = new Map();
  for (const trace of data) {
    uses.set(trace.meta, (uses.get(trace.meta) ?? 0) + 1);
    for (const [name, x, y] of points(trace)) {
      const heading = uses.get(trace.meta) > 1 ? `${name} (${uses.get(trace.meta)})` : name;
      if (!columns.has(heading)) columns.set(heading, new Map());
      columns.get(heading).set(x, y);
    }
  }
  const dated = layout.xaxis.type === "date";
  const positions = [...new Set([...columns.values()].flatMap((column) => [...column.keys()]))];
  if (dated) positions.sort();
  const labels = stamp ? { vintage, warning: stamp } : { vintage };
  const rows = [
    [dated ? "period" : (layout.xaxis.title?.text ?? "label"), ...columns.keys(), ...Object.keys(labels)],
    ...positions.map((x) => [x, ...[...columns.values()].map((column) => column.get(x)), ...Object.values(labels)]),
  ];
  const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  const link = document.createElement("a");
  // The byte order mark tells Excel that it is UTF-8.
  link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  link.download = `${figure.dataset.name}.csv`;
  link.click();
}
