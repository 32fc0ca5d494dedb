"use strict";
// A figure as an image, and its data as CSV.

const LONGEST_SCENARIO_IN_A_NAME = 60;
const CHARACTERS_A_LINE = 105;
const LINE_HEIGHT = 16;

// A name may be the user's own text, so only its letters, digits and decimal points are kept.
function fileName(figure) {
  const { stem, scenario, shortScenario } = read(figure);
  const words = (text) => text.toLowerCase().match(/[\p{L}\p{N}_]+(\.\d+)*/gu)?.join("-") ?? "";
  const named = [...words(shortScenario ?? scenario)].slice(0, LONGEST_SCENARIO_IN_A_NAME).join("");
  return [stem, words(figure.dataset.name), named].filter(Boolean).join("-");
}

function save(address, name) {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

// The image carries its own title, legend, scenario, edition, sources and any stamp.
async function saveImage(figure) {
  const plot = figure.querySelector(".plot");
  const { framing, scenario } = read(figure);
  const [footer] = framing.annotations;
  const lines = scenario ? `Scenario: ${scenario}`.match(new RegExp(`\\S.{0,${CHARACTERS_A_LINE}}(?=\\s|$)`, "g")) : [];
  footer.text = [...lines.map((line) => `<b>${plain(line)}</b>`), footer.text].join("<br>");
  const room = LINE_HEIGHT * lines.length;
  const margin = { ...framing.margin, r: 40, b: framing.margin.b + room };
  const annotations = [footer, ...plot.layout.annotations];
  // An image cannot use the page's typeface, and its labels must be measured in the one that it has.
  const font = { ...plot.layout.font, family: "Helvetica, Arial, sans-serif" };
  const layout = { ...plot.layout, ...framing, font, annotations, margin, height: framing.height + room };
  const options = { format: "png", width: 860, height: layout.height, scale: 2 };
  save(await Plotly.toImage({ data: plot.data, layout }, options), `${fileName(figure)}.png`);
}

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#36;": "$", "&#123;": "{" };

// Plotly would read tags, templates and TeX in a label.
const plain = (text) => text.replace(/[<>&${]/g, (sign) => Object.keys(ENTITIES).find((entity) => ENTITIES[entity] === sign));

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
  const { data, layout, vintage, edition, scenario, stamp } = read(figure);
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
  const labels = Object.fromEntries(Object.entries({ vintage, edition, scenario, warning: stamp }).filter(([, text]) => text));
  const rows = [
    [dated ? "period" : (layout.xaxis.title?.text ?? "label"), ...columns.keys(), ...Object.keys(labels)],
    ...positions.map((x) => [x, ...[...columns.values()].map((column) => column.get(x)), ...Object.values(labels)]),
  ];
  const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  // The byte order mark tells Excel that it is UTF-8.
  save(URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" })), `${fileName(figure)}.csv`);
}
